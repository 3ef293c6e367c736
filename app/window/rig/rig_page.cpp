#include "app/window/rig/rig_page.h"

#include "app/window/rig/link_questions.h"
#include "app/window/rig/port_rows.h"
#include "app/window/rig/rig_bar.h"
#include "app/window/rig/rig_form.h"
#include "core/rig/fmu/chosen_variables.h"
#include "core/verdict/outcome.h"
#include "widgets/forms/buttons.h"
#include "widgets/look/symbol_text.h"
#include "widgets/panels/banner.h"
#include "widgets/panels/measures_text.h"
#include "widgets/panels/verdict_panel.h"
#include "widgets/plots/overlay_lanes.h"

#include <QLabel>
#include <QMainWindow>
#include <QMessageBox>

namespace dl {
namespace {

std::vector<TraceLane> rigReadingLanes(const RigConnection& connection) {
    const Trace* trace = &connection.readings();
    const PortChoice& choice = connection.choice();
    const bool named = choice.protocol->port != PortKind::Serial;
    const Texts sources = named ? fmi::withWholeIndices(choice.settings.texts(Key::RigReadings)) : Texts();
    std::vector<TraceLane> lanes;
    for (const std::string& name : connection.channelNames()) {
        lanes.push_back(
            {.title = qText(name + (lanes.size() < sources.size() ? " = " + sources[lanes.size()] : "")),
             .curves = {{trace, {Series::State, lanes.size()}, {"measured", Hue::Blue}}},
             .height = 1.5});
    }
    if (connection.hasOnBoardController() && lanes.size() > 2) {
        const auto target = lanes.end() - 2;
        target->curves[0].stroke = {"target", Hue::Orange, Qt::DashLine, 1.7};
        lanes.back().curves[0].stroke = {"input", Hue::Green};
        target->curves[0].joining = lanes.back().curves[0].joining = Joining::Held;
        // The board does not say which of several readings it tracks.
        if (lanes.size() == 3) {
            lanes.front().curves.push_back(target->curves[0]);
            lanes.erase(target);
        }
    } else if (connection.inputLimits().width() > 0) {
        lanes.push_back({.title = qText(choice.protocol->inputName) +
                                  (named ? " = " + qText(choice.settings.text(Key::RigInput)) : ""),
                         .curves = {{trace, {Series::Input}, {"input", Hue::Green}, Joining::Held}},
                         .expected = connection.inputLimits(),
                         .keepsExpected = true});
    }
    return lanes;
}

} // namespace

RigPage::RigPage(const Context& context)
    : Page(context), form_(new RigForm(context)), message_(new Banner("rig message")),
      verdict_(new ConditionList), measures_(wrappingLabel()),
      guide_(
          wrappingLabel("Connect a serial device, a PLC or an FMU to see its readings here. Nothing is sent "
                        "until you arm it. "
                        "With no hardware at hand, keep the port demo:50, a built-in heater in fast time.")),
      plot_(new TracePlot("Rig")), remark_(new QLabel),
      bar_(new RigBar(dynamic_cast<QMainWindow&>(context.window))) {
    verdict_->setObjectName("rig verdict");
    measures_->setObjectName("rig measures");
    measures_->setContentsMargins(8, 2, 8, 2);
    measures_->hide();
    guide_->setAlignment(Qt::AlignCenter);
    guide_->setMargin(24);
    remark_->setObjectName("rig remark");
    remark_->setTextFormat(Qt::PlainText);
    remark_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    auto* views = new QWidget;
    stack(views, {guide_, plot_});
    QToolButton* fold = makeFold("Rig controls");
    fold->setToolTip("Fold the controls away to give the plots their room. STOP stays in view.");
    fold->setChecked(true);
    auto* right = new QWidget;
    stack(right, {message_, verdict_, measures_, scrolling(views), inRow({fold, remark_})})->setStretch(3, 1);
    QScrollArea* controls = scrollingColumn(form_, 27 * fontMetrics().height() / 2);
    stack(this, {inRow({controls, right})});
    connect(fold, &QToolButton::toggled, controls, &QWidget::setVisible);
    plot_->hide();
    // On two cores, the kernel's thread that carries serial bytes may else wait for a whole frame.
    plot_->setYielding(true);
    context.watch(checking_);

    connect(form_, &RigForm::connectWanted, this, [this] { attempt([this] { toggleConnection(); }); });
    connect(&form_->ports(), &PortRows::signalsWanted, this,
            [this] { attempt([this] { chooseSignals(); }); });
    connect(form_, &RigForm::armWanted, this,
            [this] { attempt([this] { connection_->arm(form_->rigSettings()); }); });
    connect(form_, &RigForm::recordWanted, this,
            [this](const Settings& settings) { attempt([&] { connection_->record(settings); }); });
    connect(form_, &RigForm::runWanted, this, [this] { attempt([this] { askAndRun(); }); });
    connect(form_, &RigForm::boardStartWanted, this,
            [this] { attempt([this] { connection_->startOnBoardController(); }); });
    connect(form_, &RigForm::inputMoved, this,
            [this](double input) { attempt([&] { connection_->moveInput(input); }); });
    connect(verdict_, &ConditionList::fixWanted, this, context.mend);
    connect(bar_, &RigBar::stopWanted, this, [this] {
        checking_.abandon();
        if (!connection_->canBeStopped() && !connection_->latest()) {
            tell(Hue::Orange,
                 "Nothing was sent, since the rig is not armed and the device has not spoken yet. If it "
                 "turns out to run its own controller, that is stopped at once.");
        }
        connection_->stop({StopCause::User, "Stopped by you."});
    });
    connect(bar_, &RigBar::windowClosing, this, &RigPage::stopBeforeClosing);
    connect(&document(), &Document::settingsChanged, form_, &RigForm::presentSettings);
    connect(&document(), &Document::settingsChanged, this, [this] {
        // The verdict on a run that has ended says nothing of the new settings.
        if (!open_ || connection_->activity() != Activity::Running) {
            this->context().checks.setRigReport(std::nullopt);
        }
    });
    connect(&document(), &Document::rigRunChanged, this, &RigPage::presentKeptRun);
    // A remembered layout may bring the bar back.
    connect(&document(), &Document::sessionReplaced, this, &RigPage::presentConnection);
}

RigPage::~RigPage() {
    // Before the connection, into which it points.
    delete plot_;
}

void RigPage::showEvent(QShowEvent* event) {
    if (!open_) {
        form_->ports().listPorts();
    }
    context().checks.setRigInView(true);
    withdrawMessageAbove();
    Page::showEvent(event);
}

void RigPage::hideEvent(QHideEvent* /*event*/) {
    context().checks.setRigInView(false);
}

void RigPage::attempt(const std::function<void()>& action) {
    try {
        form_->clearFault();
        message_->hide();
        withdrawMessageAbove();
        action();
    } catch (const InputError& fault) {
        if (form_->showFault(fault) == nullptr) {
            tell(Hue::Red, withLabels(fault.what()));
        }
    }
}

void RigPage::tell(Hue hue, const QString& text) {
    message_->present(hue, text);
    if (!isVisible()) {
        context().tell(hue, text);
        toldAbove_ = true;
    }
}

void RigPage::withdrawMessageAbove() {
    // "The safe input was sent" must not outlast the next arming.
    if (std::exchange(toldAbove_, false)) {
        context().tell(Hue::Grey, {});
    }
}

void RigPage::offerFmu(const QString& file) {
    attempt([&] {
        if (open_) {
            throw InputError("Disconnect the rig before you open an FMU.");
        }
        form_->ports().choose(kFmuProtocol, file);
        chooseSignals();
    });
}

void RigPage::chooseSignals() {
    askForSignals(context(), form_->portChoice(), [this] {
        if (!open_) {
            attempt([this] { toggleConnection(); });
        }
    });
}

void RigPage::toggleConnection() {
    if (open_) {
        connection_->close();
        return;
    }
    const PortChoice choice = form_->portChoice();
    if (!hasSignals(choice)) {
        chooseSignals();
        return;
    }
    if (!mayRunForeignCode(context().window, choice)) {
        return;
    }
    auto opened = std::make_unique<RigConnection>(context(), choice);
    dropConnection();
    connection_ = std::move(opened);
    open_ = true;
    RigConnection* connection = connection_.get();
    connect(connection, &RigConnection::tracesReplaced, this, &RigPage::presentLanes);
    connect(connection, &RigConnection::advanced, this, &RigPage::presentConnection);
    connect(connection, &RigConnection::told, this, &RigPage::tell);
    connect(connection, &RigConnection::judged, this, &RigPage::presentVerdict);
    connect(connection, &RigConnection::remarked, this, [this](const QString& line) {
        remark_->setText(
            (connection_->choice().protocol->port == PortKind::Serial ? "The device said: " : "") + line);
        remark_->setToolTip(tooltipHtml(line));
    });
    connect(connection, &RigConnection::closed, this, [this] {
        open_ = false;
        presentConnection();
    });
    if (const std::string_view warning = connection->choice().protocol->warning; !warning.empty()) {
        tell(Hue::Orange, qText(warning));
    }
    presentConnection();
}

void RigPage::stopBeforeClosing() {
    if (!open_ || (!connection_->isArmed() && !leftRigUnsafe())) {
        return;
    }
    checking_.abandon();
    connection_->close();
    if (leftRigUnsafe()) {
        // The banner goes with the window, so this must be read first.
        QMessageBox warning(QMessageBox::Critical, "The rig may still be on",
                            qText(connection_->unsafeStop()->reason), QMessageBox::Ok, this);
        warning.setTextFormat(Qt::PlainText);
        warning.exec();
    }
}

bool RigPage::leftRigUnsafe() const {
    return connection_ && connection_->unsafeStop();
}

void RigPage::dropConnection() {
    checking_.abandon();
    plot_->setLanes({}, {});
    keptShown_.clear();
    measures_->hide();
    plot_->hide();
    guide_->show();
    forgetVerdict();
    remark_->clear();
    connection_.reset();
    open_ = false;
    presentConnection();
}

void RigPage::askAndRun() {
    if (document().isTraining()) {
        throw InputError("The controller is still being trained. Run it when that is done.");
    }
    const auto runIfStillWanted = [this, judged = document().settings()] {
        attempt([&] {
            // What was judged is what runs, and a stop in the meantime stands.
            if (!open_ || !connection_->isArmed() || document().settings() != judged) {
                throw InputError(
                    "The run did not start, since the rig was stopped or the settings changed meanwhile.");
            }
            connection_->run(form_->rigSettings());
        });
    };
    checking_.start(
        "Checking the controller",
        [simulation = document().simulation(), end = document().session().runLength()](Progress& progress) {
            return reportAhead(simulation, end, progress);
        },
        [this, runIfStillWanted](const Report& report) {
            const std::optional<std::string> otherRate = open_ ? connection_->otherRate() : std::nullopt;
            if (report.verdict != Verdict::Violated && !otherRate) {
                runIfStillWanted();
                return;
            }
            auto* question = new QMessageBox(
                QMessageBox::Warning, "Run on the rig?",
                qText(report.verdict == Verdict::Violated ? "The verdict is violated. " + report.summary + " "
                                                          : "") +
                    qText(otherRate.value_or("")) + "\n\nThe controller may drive the rig to its limits.",
                QMessageBox::Cancel, this);
            question->setTextFormat(Qt::PlainText);
            question->setAttribute(Qt::WA_DeleteOnClose);
            connect(question->addButton("Run anyway", QMessageBox::DestructiveRole), &QPushButton::clicked,
                    this, runIfStillWanted);
            question->setDefaultButton(QMessageBox::Cancel);
            question->open();
        });
}

void RigPage::presentConnection() {
    const RigConnection* connection = open_ ? connection_.get() : nullptr;
    form_->presentConnection(connection);
    bar_->present(connection);
    context().checks.setRigAtWork(connection != nullptr && (connection->activity() == Activity::Running ||
                                                            connection->activity() == Activity::Recording));
    invalidate();
}

void RigPage::presentLanes() {
    const Session* run = connection_->runShown();
    forgetVerdict();
    plot_->setMarkers({});
    plot_->setPlannedEnd(run != nullptr && !run->settings.flag(Key::RunEndless) ? run->runLength() : 0);
    plot_->setPeriod(run != nullptr ? run->simulation.study().data->sampleTime : 0);
    std::vector<TraceLane> lanes =
        run != nullptr ? runLanes(*run, HiddenStates::Hidden) : rigReadingLanes(*connection_);
    if (run != nullptr) {
        addForecast(lanes, connection_->forecast(), run->simulation.study().tracked, "forecast", Hue::Grey);
    }
    plot_->setLanes(std::move(lanes), run != nullptr ? "step" : "sample");
    measures_->hide();
    plot_->setView({plot_->plannedEnd() > 0 ? Framing::Whole : Framing::Latest});
    guide_->hide();
    plot_->show();
}

void RigPage::presentKeptRun() {
    const std::optional<PinnedRun>& kept = document().session().rigRun;
    const bool isOnShow = connection_ && connection_->isRunOfSession();
    measures_->setVisible(kept && (isOnShow || !open_));
    if (kept) {
        QString text = "<b>On the rig:</b> " + measuresText(kept->metrics, kept->diverged);
        if (kept->forecast) {
            const Metrics& expected = kept->forecast->metrics;
            text += "<br><b>Forecast:</b> " + measuresText(expected, std::isnan(expected.meanErrorPercent));
        }
        measures_->setText(text);
    }
    if (open_ || isOnShow || (!kept && keptShown_.empty())) {
        return;
    }
    plot_->setLanes({}, {});
    keptShown_ = kept ? std::vector{*kept} : std::vector<PinnedRun>();
    forgetVerdict();
    plot_->setMarkers({});
    plot_->setPlannedEnd(0);
    plot_->setPeriod(kept ? kept->sampleTime : 0);
    plot_->setLanes(overlayLanes(keptShown_, {true}, *document().study().data), "step");
    plot_->showWhole();
    plot_->setVisible(kept.has_value());
    guide_->setVisible(!kept);
}

const Session* RigPage::runShown() const {
    return connection_ ? connection_->runShown() : nullptr;
}

void RigPage::forgetVerdict() {
    verdict_->present({});
    context().checks.setRigReport(std::nullopt);
}

void RigPage::presentVerdict(const Report& report) {
    context().checks.setRigReport(report);
    const bool violated = report.verdict == Verdict::Violated;
    const bool evidence = report.verdict == Verdict::OperatingRegion;
    Condition shown{"verdict",
                    report.verdict == Verdict::Guaranteed || evidence ? Status::Pass
                    : violated                                        ? Status::Fail
                                                                      : Status::Undecided,
                    "Verdict on the rig: " + headlineOf(report).toStdString(), "",
                    violated || report.verdict == Verdict::Undecided ? report.summary : ""};
    if (const auto cause = std::ranges::find(report.conditions, report.decidedBy, &Condition::name);
        violated && cause != report.conditions.end()) {
        shown.inequality = cause->inequality;
        shown.advice += " " + cause->advice;
        shown.fixes = cause->fixes;
    }
    shown.isEvidence = evidence;
    verdict_->present({&shown, 1});
    plot_->setMarkers(editMarkers(connection_->runShown()->simulation));
    invalidate();
}

void RigPage::refresh() {
    if (plot_->isVisible()) {
        plot_->refresh();
    }
}

} // namespace dl
