#include "widgets/dialogs/import_dialog.h"

#include "core/base/text.h"
#include "core/import/rows/time_scale.h"
#include "widgets/forms/buttons.h"
#include "widgets/look/symbol_text.h"
#include "widgets/panels/banner.h"
#include "widgets/panels/table_preview.h"
#include "widgets/plots/data_plot.h"

namespace dl {
namespace {

constexpr Interval kPercents{0, 100};

/// A wrong unit of time shows best in this.
QString lengthOf(const TrainingData& data) {
    std::size_t rows = data.wholeRecord().rows();
    for (const LeftOutStretch& stretch : data.wholeRecord().leftOut) {
        rows += stretch.readings.size();
    }
    return data.sampleTime > 0
               ? "This record lasts " +
                     qText(table::durationText(static_cast<double>(rows) * data.sampleTime)) + "."
               : QString("This record has no clock, so figures are in steps until you give its period.");
}

} // namespace

ImportDialog::ImportDialog(QWidget* parent)
    : FormDialog("Import data", "Use these data", parent), form_(new SettingsForm),
      preview_(new TablePreview), plot_(new DataPlot("Import preview")), fault_(new Banner("import fault")),
      summary_(wrappingLabel()), progress_(new QProgressBar), advice_(new Banner("role advice")),
      proposal_(wrappingLabel()),
      takeProposal_(
          makeButton("Use as disturbance", "Takes the column into the model, and feeds it forward.")),
      rangeQuestion_(wrappingLabel()),
      wholePercent_(makeButton("No, 0 to 100", "Lets the controller use an input of 0 to 100.")) {
    setObjectName("import");
    summary_->setObjectName("import summary");
    form_->addHeading("Columns");
    form_->add({Key::DataInput, Key::DataStates, Key::DataDisturbances});
    form_->add(Key::ReferenceState, EditorStyle::Menu);
    form_->add({Key::DataTime, Key::DataTimeUnit, Key::DataPeriod});
    form_->addHeading("The actuator's range");
    form_->add({Key::InputMin, Key::InputMax});
    form_->addHeading("Rows");
    form_->add({Key::DataFirstRow, Key::DataLastRow});
    form_->add(Key::DataEvery, EditorStyle::Stepper);
    form_->addFold("Rarely needed");
    form_->add({Key::DataOpposingInput, Key::DataInputBefore, Key::DataUnwrap, Key::DataResample,
                Key::DataMaxSamples});
    form_->add(Key::DataLags, EditorStyle::Stepper);
    form_->add(Key::DataVelocity);
    form_->addFold("File format");
    form_->add({Key::DataSeparator, Key::DataDecimal, Key::DataHeader, Key::DataEncoding, Key::DataDateOrder,
                Key::DataSkipLines, Key::DataSheet});
    QScrollArea* scroller = scrolling(form_);
    scroller->setFixedWidth(fontMetrics().averageCharWidth() * 44);

    QPushButton* more = buttons()->addButton("Add a file…", QDialogButtonBox::ResetRole);
    more->setObjectName(more->text());
    more->setToolTip("A file with the same columns is a further experiment. One with other signals is put "
                     "beside this one.");
    connect(more, &QPushButton::clicked, this, &ImportDialog::moreFilesWanted);

    QPushButton* swap =
        makeButton("Use the other input", "Takes the roles that the sentence beside it offers.");
    swap->setAutoDefault(false);
    swap->setSizePolicy(QSizePolicy::Fixed, QSizePolicy::Fixed);
    connect(swap, &QPushButton::clicked, this, &ImportDialog::adviceTaken);
    adviceRow_ = inRow({advice_, swap});

    QLabel* question = wrappingLabel();
    question->setText("Was the input off, and the plant at rest, until the first row?");
    QPushButton* step =
        makeButton("Yes, it is a step from 0", "Puts rows of rest before the first, with the input at 0.");
    step->setAutoDefault(false);
    step->setSizePolicy(QSizePolicy::Fixed, QSizePolicy::Fixed);
    connect(step, &QPushButton::clicked, this, &ImportDialog::stepFromZeroAgreed);
    stepRow_ = inRow({question, step});

    proposal_->setObjectName("disturbance proposal");
    takeProposal_->setAutoDefault(false);
    takeProposal_->setSizePolicy(QSizePolicy::Fixed, QSizePolicy::Fixed);
    connect(takeProposal_, &QPushButton::clicked, this, &ImportDialog::proposalTaken);
    proposalRow_ = inRow({proposal_, takeProposal_});

    rangeQuestion_->setObjectName("range question");
    QPushButton* recorded =
        makeButton("Yes, that is its range", "Keeps the controller to the inputs of the record.");
    for (QPushButton* button : {recorded, wholePercent_}) {
        button->setAutoDefault(false);
        button->setSizePolicy(QSizePolicy::Fixed, QSizePolicy::Fixed);
    }
    connect(recorded, &QPushButton::clicked, this, [this] { emit rangeChosen(recordedInputs_); });
    connect(wholePercent_, &QPushButton::clicked, this, [this] { emit rangeChosen(kPercents); });
    rangeRow_ = inRow({rangeQuestion_, recorded, wholePercent_});

    auto* grid = new QGridLayout(this);
    grid->addWidget(fault_, 0, 0, 1, 2);
    grid->addWidget(scroller, 1, 0, 6, 1);
    grid->addWidget(preview_, 1, 1);
    grid->addWidget(plot_, 2, 1);
    grid->addWidget(adviceRow_, 3, 1);
    grid->addWidget(stepRow_, 3, 1);
    grid->addWidget(proposalRow_, 4, 1);
    grid->addWidget(rangeRow_, 5, 1);
    grid->addWidget(summary_, 6, 1);
    grid->addWidget(progress_, 6, 1);
    grid->addWidget(buttons(), 7, 0, 1, 2);
    grid->setRowStretch(1, 2);
    grid->setRowStretch(2, 3);
    resize(QSize(1040, 640).boundedTo(screen()->availableSize() * 0.92));
}

void ImportDialog::watchProgress(const std::function<double()>& fraction) {
    auto* timer = new QTimer(this);
    connect(timer, &QTimer::timeout, this,
            [this, fraction] { progress_->setValue(qRound(100 * fraction())); });
    timer->start(50);
}

void ImportDialog::presentWorking() {
    setAcceptable(false);
    summary_->clear();
    adviceRow_->hide();
    stepRow_->hide();
    proposalRow_->hide();
    rangeRow_->hide();
    progress_->show();
}

void ImportDialog::presentData(std::shared_ptr<const TrainingData> data, const QString& remarks,
                               const std::optional<RoleAdvice>& advice) {
    fault_->hide();
    progress_->hide();
    form_->clearFault();
    std::vector<std::string> notes = data->notes;
    if (advice) {
        std::erase(notes, noteOn(*advice));
        advice_->present(Hue::Orange,
                         qText(advice->reason) + " With the wrong input, the controller is useless.",
                         "Check the input");
    }
    std::ranges::stable_partition(notes, importing::doubtsTimeUnit);
    adviceRow_->setVisible(advice.has_value());
    summary_->setToolTip(tooltipHtml(withLabels(join(notes, " "))));
    summary_->setText("<b>" + lengthOf(*data) + "</b> " +
                      symbolHtml(QString::number(data->sampleRows().size()) + " samples. " + remarks + " " +
                                 withLabels(join(notes, " ")).left(500)));
    plot_->present(std::move(data));
    setAcceptable(true);
}

void ImportDialog::presentRangeQuestion(const TrainingData* data) {
    rangeRow_->setVisible(data != nullptr);
    if (data == nullptr) {
        return;
    }
    recordedInputs_ = rangeOf(data->wholeRecord().input.values);
    // An input of up to 1 is likelier a share, and one of a few units a voltage.
    constexpr double kMostVolts = 12;
    const bool percent = data->input.unit == "%" || data->input.unit == "percent" ||
                         (data->input.unit.empty() && recordedInputs_.upper > kMostVolts);
    wholePercent_->setVisible(percent && hull(recordedInputs_, kPercents) == kPercents &&
                              recordedInputs_ != kPercents);
    rangeQuestion_->setText("<b>Is " + qNumber(recordedInputs_.lower, 5) + " to " +
                            qNumber(recordedInputs_.upper, 5) +
                            " all that the actuator can give?</b> If not, type its range on the left.");
}

void ImportDialog::presentSeeking() {
    proposal_->setText("Trying whether an unused column moves the plant…");
    takeProposal_->hide();
    proposalRow_->show();
}

void ImportDialog::presentProposal(std::span<const Condition> findings) {
    proposalRow_->setVisible(!findings.empty());
    if (!findings.empty()) {
        const Condition& first = findings.front();
        proposal_->setText("<b>" + qText(first.title).toHtmlEscaped() + ".</b> " +
                           (first.fixes.empty()
                                ? qText(first.inequality + ". " + first.advice).toHtmlEscaped()
                                : "It can be measured and fed forward."));
        takeProposal_->setVisible(!first.fixes.empty());
    }
}

void ImportDialog::presentFault(const InputError& fault) {
    fault_->present(Hue::Red, withLabels(fault.what()));
    if (const Setting* row = findSetting(fault.settingKey()); row != nullptr && form_->has(row->key)) {
        form_->unfold(row->key);
    }
    stepRow_->setVisible(fault.settingKey() == setting(Key::DataInputBefore).name);
    progress_->hide();
    plot_->present(nullptr);
    setAcceptable(false);
}

} // namespace dl
