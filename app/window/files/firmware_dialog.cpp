#include "app/window/files/firmware_dialog.h"

#include "core/export/plan_summary.h"
#include "core/export/sketch_export.h"
#include "widgets/forms/settings_form.h"
#include "widgets/look/symbol_text.h"

#include <QCheckBox>
#include <QComboBox>
#include <QDialogButtonBox>
#include <QFormLayout>
#include <QGroupBox>
#include <QLabel>
#include <QSettings>
#include <QSpinBox>

namespace dl {
namespace {

constexpr std::array kExportedSafetyKeys{Key::RigSafeInput, Key::RigMin, Key::RigMax, Key::RigNoResponse};

QSpinBox* byteCountBox(const QString& name) {
    auto* box = new QSpinBox;
    box->setObjectName(name);
    box->setSuffix(" bytes");
    box->setSingleStep(256);
    box->setKeyboardTracking(false);
    box->setToolTip("The most that the controller may take. Leave the rest for your own code.");
    return box;
}

QGroupBox* titledFigures(const QString& title, QLabel* figures, const QString& name, int lines) {
    figures->setObjectName(name);
    figures->setAlignment(Qt::AlignTop);
    // So that the dialog keeps its size while they are computed.
    figures->setMinimumHeight(lines * (figures->fontMetrics().height() + 4));
    auto* box = new QGroupBox(title);
    (new QVBoxLayout(box))->addWidget(figures);
    return box;
}

QString figureRowHtml(std::initializer_list<std::string> cells) {
    QString row = "<tr>";
    for (const std::string& cell : cells) {
        row += "<td style='padding-right: 18px'>" + symbolHtml(qText(cell)) + "</td>";
    }
    return row + "</tr>";
}

} // namespace

FirmwareDialog::FirmwareDialog(const Context& context)
    : FormDialog("Export the controller as C", "Save…", &context.window),
      simulation_(context.document.session().withLearnedState()),
      settings_(context.document.session().settings), board_(new QComboBox), ram_(byteCountBox("ram")),
      flash_(byteCountBox("flash")), safety_(new SettingsForm),
      sketch_(new QCheckBox("Write a whole Arduino &sketch")), sketchNote_(wrappingLabel()),
      size_(wrappingLabel()), cost_(wrappingLabel()), status_(wrappingLabel()) {
    board_->setObjectName("board");
    for (const Board& each : boards()) {
        board_->addItem(qText(each.title), qText(each.name));
    }
    const int remembered = board_->findData(QSettings().value("board"));
    board_->setCurrentIndex(remembered >= 0 ? remembered : board_->findData(qText(usualBoard().name)));
    sketch_->setObjectName("sketch");
    sketchNote_->setObjectName("sketch note");
    status_->setObjectName("export status");
    status_->setAlignment(Qt::AlignTop);
    status_->setMinimumHeight(4 * fontMetrics().height());

    auto* form = new QFormLayout;
    form->setVerticalSpacing(2);
    form->addRow("&Board", board_);
    form->addRow("&RAM", ram_);
    form->addRow("&Flash", flash_);
    addSafetyRows();
    auto* choices = new QHBoxLayout;
    choices->addLayout(form, 1);
    choices->addWidget(safety_, 1);
    auto* column = new QVBoxLayout(this);
    column->addLayout(choices);
    column->addWidget(sketch_);
    column->addWidget(sketchNote_);
    column->addWidget(titledFigures("What it takes", size_, "export size", 6));
    column->addWidget(titledFigures("What the cut costs, in a simulation", cost_, "export cost", 5));
    column->addWidget(status_, 1);
    column->addWidget(buttons());
    setMinimumWidth(fontMetrics().averageCharWidth() * 88);

    connect(board_, &QComboBox::currentIndexChanged, this, &FirmwareDialog::takeBoard);
    for (const QSpinBox* box : {ram_, flash_}) {
        connect(box, &QSpinBox::valueChanged, this, &FirmwareDialog::replan);
    }
    connect(&planning_, &Job::failed, this,
            [this](const InputError& fault) { showStatus(symbolHtml(withLabels(fault.what()))); });
    connect(this, &QDialog::accepted, this, [this, &document = context.document] { keepChoices(document); });
    takeBoard();
}

void FirmwareDialog::addSafetyRows() {
    safety_->layout()->setContentsMargins(12, 0, 0, 0);
    safety_->addHeading({});
    for (const Key key : kExportedSafetyKeys) {
        safety_->add(key);
    }
    for (const Key key : {Key::RigMin, Key::RigMax}) {
        safety_->editor(key).setToolTip(
            tooltipHtml("A sketch stops when the tracked signal reads beyond this. Automatic: half the range "
                        "of the record and the targets beyond them."));
    }
    connect(safety_, &SettingsForm::edited, this, &FirmwareDialog::takeSafetyEdit);
    connect(sketch_, &QCheckBox::toggled, this, &FirmwareDialog::replan);
}

void FirmwareDialog::takeSafetyEdit(const QString& name, const QString& text) {
    safety_->clearFault();
    try {
        settings_ = withFormEdit(settings_, name, text);
        replan();
    } catch (const InputError& fault) {
        presentSafety();
        safety_->showFault(fault);
        growToFit();
    }
}

void FirmwareDialog::presentSafety() {
    const bool zeroAllowed = simulation_.study().calibration().inputLimits.contains(0);
    ValuesInForce inForce{{Key::RigSafeInput, zeroAllowed ? "0" : "needed"}};
    if (plan_ && wantsSketch()) {
        const Interval trip = tripLimitsOf(*plan_);
        inForce.insert({{Key::RigMin, qNumber(trip.lower)}, {Key::RigMax, qNumber(trip.upper)}});
    }
    safety_->present(settings_, inForce);
    for (const Key key : {Key::RigMin, Key::RigMax}) {
        safety_->editor(key).parentWidget()->setEnabled(wantsSketch());
    }
}

void FirmwareDialog::keepChoices(Document& document) const {
    QSettings().setValue("board", board_->currentData());
    Settings wanted = document.settings();
    for (const Key key : kExportedSafetyKeys) {
        if (wanted.value(key) != settings_.value(key)) {
            wanted.set(key, settings_.value(key));
        }
    }
    if (wanted != document.settings()) {
        document.edit(wanted, "Safety of the export");
    }
}

bool FirmwareDialog::wantsSketch() const {
    return sketch_->isEnabled() && sketch_->isChecked();
}

const Board& FirmwareDialog::board() const {
    return boards()[board_->currentIndex()];
}

void FirmwareDialog::takeBoard() {
    const Study& study = simulation_.study();
    const Footprint room = budgetFor({&board()}, study.wiring.sensors.size(), 0).room;
    const auto show = [&](QSpinBox* box, double bytes, double most) {
        const QSignalBlocker quiet(box);
        box->setRange(1, static_cast<int>(most));
        box->setValue(static_cast<int>(bytes));
    };
    show(ram_, room.ram, board().wholeRam);
    show(flash_, room.flash, board().wholeFlash);
    const std::string obstacle = obstacleToSketch(board(), study.data->sampleTime);
    sketch_->setEnabled(obstacle.empty());
    sketchNote_->setText(obstacle.empty()
                             ? "It reads, steps on time and writes, with trip limits and a watchdog."
                             : symbolHtml(qText(obstacle)));
    replan();
}

void FirmwareDialog::replan() {
    plan_.reset();
    setAcceptable(false);
    presentSafety();
    size_->clear();
    cost_->clear();
    status_->setText("Cutting the controller to fit, and trying it…");
    planning_.start(
        {},
        [simulation = simulation_, settings = settings_,
         choice = BudgetChoice{&board(), ram_->value(), flash_->value(), wantsSketch()}](Progress& progress) {
            return std::make_shared<const FirmwarePlan>(planFirmware(simulation, settings, choice, progress));
        },
        [this](std::shared_ptr<const FirmwarePlan> plan) {
            plan_ = std::move(plan);
            present(*plan_);
            presentSafety();
            const std::string obstacle = wantsSketch() ? obstacleToSketch(*plan_) : "";
            setAcceptable(obstacle.empty());
            if (!obstacle.empty()) {
                showStatus(symbolHtml(qText(obstacle)));
            }
        });
}

void FirmwareDialog::present(const FirmwarePlan& plan) {
    QString rows;
    for (const SummaryLine& line : sizeInWords(plan)) {
        rows += figureRowHtml({line.label, line.text});
    }
    size_->setText("<table>" + rows + "</table>");
    rows = figureRowHtml({"", "In this program", "On the board"});
    for (const ComparedFigure& figure : costInWords(plan)) {
        rows += figureRowHtml({figure.label, figure.program, figure.exported});
    }
    cost_->setText("<table>" + rows + "</table>");

    QStringList sentences;
    if (plan.report.verdict != Verdict::Violated) {
        sentences << "The verdict of the exported controller is " + qText(nameOf(plan.report.verdict)) + ".";
    }
    for (const std::string& warning : warningsOn(plan)) {
        sentences << "<b>Warning:</b> " + symbolHtml(qText(warning));
    }
    showStatus(sentences.join("<br>"));
}

void FirmwareDialog::showStatus(const QString& html) {
    status_->setText(html);
    growToFit();
}

void FirmwareDialog::growToFit() {
    // A dialog does not grow by itself for a text that wraps.
    resize(width(), std::max(height(), layout()->totalHeightForWidth(width())));
}

} // namespace dl
