#include "app/window/rig/rig_form.h"

#include "app/window/rig/port_rows.h"
#include "core/base/text.h"
#include "core/settings/value.h"
#include "widgets/forms/buttons.h"
#include "widgets/look/symbol_text.h"

#include <QLabel>

namespace dl {
namespace {

constexpr std::array kRigFormsOwnKeys{Key::InputMin,        Key::InputMax,          Key::ReferenceState,
                                      Key::DataSamples,     Key::DataHold,          Key::DataExperiment,
                                      Key::DataLevels,      Key::InputRate,         Key::InputCycle,
                                      Key::InputLeastPulse, Key::DataOpposingInput, Key::DataDisturbances};
/// What the rig's actuator can do, which must not change while it is armed.
constexpr std::array kActuatorKeys{Key::InputMin,   Key::InputMax,        Key::InputRate,
                                   Key::InputCycle, Key::InputLeastPulse, Key::DataOpposingInput};

const Setting& manualInputRow() {
    static const Setting row{.key = Key::RigSafeInput,
                             .name = "rig input",
                             .label = "Input",
                             .kind = Kind::Number,
                             .range = {-1e12, 1e12}};
    return row;
}

} // namespace

RigForm::RigForm(Context context)
    : context_(std::move(context)), ports_(new PortRows),
      connect_(makeButton("Connect", "Opens or closes the port. No input is sent until you arm the rig.")),
      startBoard_(makeButton(
          "Start the board",
          "Starts the board's own controller afresh, toward the targets that it was exported with.")),
      arm_(makeButton("Arm", "Starts to send inputs, beginning with the safe one.")),
      record_(makeButton("Record and train", "Moves the input through an experiment within its limits, and "
                                             "trains the controller on the record.")),
      stepTest_(makeButton("Step test",
                           "Steps the input half-way to its farther limit, waits until the reading "
                           "settles, and trains on that. It turns back well before a trip limit.")),
      relayTest_(makeButton("Relay test", "Makes such a step, then switches the input for six cycles about "
                                          "the middle of that move, and trains on that.")),
      advised_(makeButton("Record what is missing", "")),
      run_(makeButton("Run on the rig", "Closes the loop with the targets and the tuning of the Settings "
                                        "panel, whose live edits reach the rig.")),
      input_(makeEditor(manualInputRow(), EditorStyle::Slider)) {
    own_.set(Key::DataSamples, 1000.0);
    addHeading("1  Connect");
    add(ports_);
    add(connect_);
    add(startBoard_);
    addHeading("2  Set limits, and arm");
    add({Key::InputMin, Key::InputMax, Key::RigSafeInput, Key::RigMin, Key::RigMax, Key::RigNoResponse});
    add(arm_);
    input_->setToolTip(tooltipHtml("Moves the input by hand. It takes over from a record or a run."));
    add(inRow({new QLabel("Input"), input_}));
    addHeading("3  Record, then run");
    addRecordRows();
    add(run_);
    addFold("Actuator and second signals");
    add({Key::InputRate, Key::InputCycle, Key::InputLeastPulse, Key::DataOpposingInput, Key::DataDisturbances,
         Key::RigSecondHeater});
    addFold("Timing and experiment");
    add({Key::RigTimeout, Key::RigPeriod, Key::ReferenceState, Key::DataHold, Key::DataExperiment,
         Key::DataLevels});
    // The Settings panel has fields of the same names, for the simulated plant.
    for (const Key key : kRigFormsOwnKeys) {
        if (auto* control = editor(key).findChild<QWidget*>(qText(setting(key).name))) {
            control->setObjectName("rig " + control->objectName());
        }
    }
    editor(Key::DataOpposingInput)
        .setToolTip(
            tooltipHtml("A name for a second actuator that works against the first, such as cooler. The "
                        "rig then gets two numbers in each answer, and the least input is negative."));
    editor(Key::DataDisturbances)
        .setToolTip(tooltipHtml("The rig's readings that are measured disturbances, such as y2."));
    editor(Key::DataSamples).setToolTip(tooltipHtml("The length of the record."));
    editor(Key::DataHold)
        .setToolTip(tooltipHtml("The longest that a level is held. Automatic: found from a first step."));
    for (const Key key : {Key::InputMin, Key::InputMax}) {
        editor(key).setToolTip(
            tooltipHtml("The rig gets no input beyond this, except the safe one. Disarm it to change that."));
    }

    connect(this, &SettingsForm::edited, this, &RigForm::takeEdit);
    connect(input_, &Editor::edited, this, &RigForm::takeInput);
    connect(connect_, &QPushButton::clicked, this, &RigForm::connectWanted);
    connect(startBoard_, &QPushButton::clicked, this, &RigForm::boardStartWanted);
    connect(arm_, &QPushButton::clicked, this, &RigForm::armWanted);
    connect(run_, &QPushButton::clicked, this, &RigForm::runWanted);
    presentConnection(nullptr);
}

void RigForm::addRecordRows() {
    add(Key::DataSamples);
    add(record_);
    add(inRow({stepTest_, relayTest_}));
    add(advised_);
    connect(record_, &QPushButton::clicked, this, [this] { emit recordWanted(rigSettings()); });
    for (const auto& [button, experiment] : {std::pair(stepTest_, "step"), std::pair(relayTest_, "relay")}) {
        connect(button, &QPushButton::clicked, this, [this, kind = std::string(experiment)] {
            emit recordWanted(rigSettings().with(Key::DataExperiment, kind));
        });
    }
    connect(advised_, &QPushButton::clicked, this, [this] {
        if (std::optional<ExperimentPlan> plan = advisedExperiment()) {
            emit recordWanted(rigSettings()
                                  .with(Key::DataExperiment, std::string("levels"))
                                  .with(Key::DataLevels, std::move(plan->levels))
                                  .with(Key::DataHold, static_cast<double>(plan->hold)));
        }
    });
    advised_->hide();
}

std::optional<ExperimentPlan> RigForm::advisedExperiment() const {
    const Study& study = context_.document.study();
    if (!study.fromFile || study.findings.data || !isThin(study)) {
        return std::nullopt;
    }
    const Settings settings = rigSettings();
    const Interval trip{settings.numberOr(Key::RigMin, -INFINITY), settings.numberOr(Key::RigMax, INFINITY)};
    return nextExperiment(study, clearOf(trip, context_.document.simulation().options().target.range()));
}

PortChoice RigForm::portChoice() const {
    PortChoice choice = ports_->choice();
    choice.settings = context_.document.settings();
    return choice;
}

Settings RigForm::rigSettings() const {
    const Settings& document = context_.document.settings();
    Settings settings = document;
    for (const Key key : kRigFormsOwnKeys) {
        // A data file is taken to be a record of this rig, so its actuator serves until another is given.
        const bool ofRecord = document.usesDataFile() && std::ranges::count(kActuatorKeys, key) > 0;
        if (own_.isGiven(key) || !ofRecord) {
            settings.set(key, own_.value(key));
        }
    }
    return settings;
}

void RigForm::presentSettings() {
    ValuesInForce inForce{{Key::RigMin, "none"},
                          {Key::RigMax, "none"},
                          {Key::InputRate, "none"},
                          {Key::DataDisturbances, "none"},
                          {Key::DataOpposingInput, "none"},
                          {Key::ReferenceState, "1"}};
    const Settings settings = rigSettings();
    inForce[Key::InputMin] = knownInputs_ ? qNumber(knownInputs_->lower) : "needed";
    inForce[Key::InputMax] = knownInputs_ ? qNumber(knownInputs_->upper) : "needed";
    const bool zeroAllowed =
        settings.numberOr(Key::InputMin, 0) <= 0 && settings.numberOr(Key::InputMax, 0) >= 0;
    inForce[Key::RigSafeInput] = zeroAllowed ? "0" : "needed";
    present(settings, inForce);
    const std::optional<ExperimentPlan> plan = advisedExperiment();
    advised_->setVisible(plan.has_value());
    if (plan) {
        advised_->setToolTip(
            tooltipHtml(qText(inWords(*plan, *context_.document.study().data) + " Then trains on that.")));
    }
}

void RigForm::presentConnection(const RigConnection* connection) {
    const bool connected = connection != nullptr;
    const Activity before = std::exchange(activity_, connected ? connection->activity() : Activity::Watching);
    const bool armed = activity_ != Activity::Watching;
    ports_->setEnabled(!connected);
    connect_->setText(connected ? "Disconnect" : "Connect");
    const OnBoardController onBoard = connected ? connection->status().onBoard : OnBoardController::None;
    startBoard_->setVisible(onBoard != OnBoardController::None);
    startBoard_->setEnabled(onBoard == OnBoardController::Stopped);
    arm_->setEnabled(connected && !armed && onBoard == OnBoardController::None);
    for (QPushButton* button : {record_, stepTest_, relayTest_, advised_, run_}) {
        button->setEnabled(armed && activity_ != Activity::Recording);
    }
    input_->setEnabled(armed);
    editor(Key::ReferenceState).setEnabled(!armed);
    for (const Key key : kActuatorKeys) {
        editor(key).setEnabled(!armed);
    }
    if (const auto known = connected ? inputsKnownOf(connection->choice()) : std::nullopt;
        known != std::exchange(knownInputs_, known)) {
        presentSettings();
    }
    if (armed && before == Activity::Watching) {
        armedLimits_ = connection->inputLimits();
        input_->setSliderRange(armedLimits_);
        input_->present({qNumber(rigSettings().numberOr(Key::RigSafeInput, 0), 6)});
    } else if (connected && activity_ != Activity::Manual && connection->latest() &&
               !input_->isAncestorOf(window()->focusWidget())) {
        const double sent = connection->latest()->input;
        input_->present({std::isnan(sent) ? "none" : qNumber(sent, 4)});
    }
}

void RigForm::takeEdit(const QString& name, const QString& text, Gesture gesture) {
    const Setting& row = settingNamed(name.toStdString());
    try {
        clearFault();
        if (std::ranges::count(kRigFormsOwnKeys, row.key) > 0) {
            own_ = withFormEdit(own_, name, text);
            presentSettings();
        } else {
            context_.document.edit(withFormEdit(context_.document.settings(), name, text), qText(row.label),
                                   {gesture});
        }
    } catch (const InputError& fault) {
        showFault(fault);
    }
}

void RigForm::takeInput(const QString& text) {
    const std::optional<double> input = parseTypedNumber(text.toStdString());
    if (!input || !armedLimits_.contains(*input)) {
        context_.complain(InputError(
            "The input " + inQuotes(text.toStdString()) + " was not sent. It must be a number from " +
            roundedText(armedLimits_.lower) + " to " + roundedText(armedLimits_.upper) + "."));
        return;
    }
    input_->present({text});
    emit inputMoved(*input);
}

} // namespace dl
