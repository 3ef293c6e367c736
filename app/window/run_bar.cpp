#include "app/window/run_bar.h"

#include "widgets/look/icons.h"
#include "widgets/plots/trace_plot.h"

namespace dl {
namespace {

constexpr std::array<Speed, 7> kSpeeds{2, 10, 50, 200, 1000, 10'000, kFlatOut};

} // namespace

RunBar::RunBar(const Context& context, TracePlot& runPlot, TracePlot& rigPlot)
    : QToolBar("Run controls"), document_(context.document), checks_(context.checks), runPlot_(runPlot),
      rigPlot_(rigPlot), run_(addCommand("Run", {Qt::Key_Space, Qt::Key_F5})),
      step_(addCommand("Step", {Qt::Key_F10})), reset_(addCommand("Reset", {Qt::CTRL | Qt::Key_R})),
      pin_(addCommand("Pin this run", {Qt::CTRL | Qt::Key_P})), speed_(new QComboBox),
      endless_(new QAction("Without end", this)) {
    setObjectName("run controls");
    setMovable(false);
    setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    setIconSize({20, 20});
    speed_->setObjectName("speed");
    speed_->setAccessibleName("Speed");
    speed_->setToolTip("How fast the run goes. It does not change the result.");
    speed_->setFocusPolicy(Qt::TabFocus);
    for (const Speed speed : kSpeeds) {
        speed_->addItem(speed == kFlatOut ? "flat out" : QString::number(speed) + " steps/s");
    }
    addSeparator();
    addWidget(speed_);
    endless_->setObjectName(endless_->text());
    addSeparator();
    whole_ = addCommand("Whole run", {Qt::CTRL | Qt::Key_0});
    latest_ = addCommand("Follow", {Qt::CTRL | Qt::Key_L});
    steps_ = addCommand("Step response", {Qt::Key_F4});
    skip_ = addCommand("Skip training", {Qt::Key_F6});
    whole_->setToolTip("Show the whole run (Ctrl+0). In the plots, the wheel zooms and a drag pans.");
    latest_->setToolTip("Keep the latest steps in view (Ctrl+L).");
    steps_->setToolTip("Show the responses to a step of the target and of the load, beside a PID's (F4).");
    for (QAction* toggle : {endless_, whole_, latest_, steps_}) {
        toggle->setCheckable(true);
    }
    followPlayback();
    for (QAction* action : {pin_, whole_, latest_}) {
        removeAction(action);
    }

    connect(pin_, &QAction::triggered, this, &RunBar::pinWanted);
    connect(steps_, &QAction::triggered, this, &RunBar::stepsWanted);
    connect(whole_, &QAction::triggered, this, [this] {
        plot().showWhole();
        emit stepsWanted(false);
    });
    connect(latest_, &QAction::triggered, this, [this] {
        const TimeView view = plot().view();
        plot().setView({Framing::Latest, view.framing == Framing::Whole ? Interval{0, 400} : view.steps});
        emit stepsWanted(false);
    });
    for (const TracePlot* each : {&runPlot_, &rigPlot_}) {
        connect(each, &TracePlot::viewChanged, this, &RunBar::present);
    }
    connect(&checks_, &Checks::rigChanged, this, [this] {
        if (checks_.isRigAtWork()) {
            document_.playback().pause();
        }
        present();
    });
    connect(&document_, &Document::settingsChanged, this, &RunBar::present);
    connect(&Theme::instance(), &Theme::changed, this, &RunBar::present);
    present();
}

void RunBar::followPlayback() {
    Playback& playback = document_.playback();
    connect(run_, &QAction::triggered, &document_, &Document::toggleRun);
    connect(skip_, &QAction::triggered, &playback, &Playback::skipTraining);
    connect(&playback, &Playback::trainingMoved, this,
            [this] { skip_->setVisible(document_.playback().trainingShare().has_value()); });
    connect(speed_, &QComboBox::activated, this, [this] { speedChosen_ = true; });
    connect(&document_, &Document::runReplaced, this, [this] {
        // A slow plant's run has many steps, and should still take seconds.
        if (!speedChosen_) {
            setSpeed(document_.session().runLength() > 3000 ? 1000 : 200);
        }
    });
    connect(step_, &QAction::triggered, &playback, &Playback::stepOnce);
    connect(reset_, &QAction::triggered, &document_, &Document::reset);
    connect(speed_, &QComboBox::currentIndexChanged, this,
            [&playback](int index) { playback.setSpeed(kSpeeds[index]); });
    connect(endless_, &QAction::triggered, this, [this](bool on) {
        document_.edit(document_.settings().with(Key::RunEndless, on), "Change the run's end");
    });
    connect(&playback, &Playback::runningChanged, this, &RunBar::present);
    connect(&playback, &Playback::advanced, this, &RunBar::offerCommandsOnRun);
    setSpeed(playback.speed());
}

TracePlot& RunBar::plot() const {
    return checks_.isRigInView() ? rigPlot_ : runPlot_;
}

void RunBar::setStepsShown(bool shown) {
    stepsShown_ = shown;
    present();
}

QAction* RunBar::addCommand(const QString& text, const QList<QKeySequence>& keys) {
    QAction* action = addAction(text);
    action->setObjectName(text);
    widgetForAction(action)->setObjectName(text);
    action->setShortcuts(keys);
    action->setToolTip(keys.isEmpty() ? text : text + " (" + keys.front().toString() + ")");
    return action;
}

void RunBar::addCommandsTo(QMenu& menu) {
    endless_->setParent(&menu);
    menu.addActions({run_, skip_, step_, reset_, pin_, endless_});
    menu.addSeparator();
    menu.addActions({whole_, latest_, steps_});
}

void RunBar::setSpeed(Speed speed) {
    speed_->setCurrentIndex(static_cast<int>(std::ranges::lower_bound(kSpeeds, speed) - kSpeeds.begin()));
}

void RunBar::offerCommandsOnRun() {
    const bool needed = document_.playback().isRunning() || checks_.rigComesFirst() ||
                        plot().view().framing != Framing::Whole ||
                        (document_.isReady() && document_.simulation().steps() > 0);
    if (needed && !actions().contains(pin_)) {
        for (QAction* action : {whole_, latest_, pin_}) {
            insertAction(skip_, action);
            widgetForAction(action)->setObjectName(action->objectName());
        }
    }
}

void RunBar::present() {
    offerCommandsOnRun();
    const bool running = document_.playback().isRunning();
    skip_->setVisible(document_.playback().trainingShare().has_value());
    run_->setText(running ? "Pause" : "Run");
    run_->setIcon(glyphIcon(running ? Glyph::Pause : Glyph::Run));
    // As wide as its longer text, so that the other buttons stay under the pointer.
    widgetForAction(run_)->setMinimumWidth(QFontMetrics(QApplication::font()).horizontalAdvance("Pause") +
                                           46);
    step_->setIcon(glyphIcon(Glyph::Step));
    reset_->setIcon(glyphIcon(Glyph::Reset));
    pin_->setIcon(glyphIcon(Glyph::Pin));
    endless_->setChecked(document_.isReady() && document_.settings().flag(Key::RunEndless));
    whole_->setChecked(!stepsShown_ && plot().view().framing == Framing::Whole);
    latest_->setChecked(!stepsShown_ && plot().view().framing == Framing::Latest);
    steps_->setChecked(stepsShown_);

    const bool simulates = !checks_.rigComesFirst();
    run_->setEnabled(simulates || running);
    run_->setToolTip(run_->isEnabled() ? "Run or pause the simulation (Space)"
                                       : "This runs the simulation. The Rig tab starts and stops the rig.");
    step_->setEnabled(simulates);
    reset_->setEnabled(simulates);
    speed_->setEnabled(simulates);
    pin_->setText(simulates ? "Pin this run" : "Pin the rig's run");
}

} // namespace dl
