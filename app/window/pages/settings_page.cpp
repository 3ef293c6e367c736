#include "app/window/pages/settings_page.h"

#include "app/document/transitions.h"
#include "app/document/values_in_force.h"
#include "app/window/parts/paper_switch.h"
#include "app/window/parts/pid_rows.h"
#include "app/window/parts/profile_dialog.h"
#include "core/design/retraining.h"
#include "core/settings/lesson.h"
#include "plants/equation_text.h"
#include "plants/registry.h"
#include "plants/transfer_text.h"
#include "widgets/forms/buttons.h"
#include "widgets/look/symbol_text.h"

#include <QLabel>
#include <QScrollArea>

namespace dl {
namespace {

constexpr const char* kStarterTransfer = "2*exp(-3*s)/((5*s+1)*(s+1))";
constexpr const char* kRequirementsSection = "Requirements";
constexpr const char* kLearningSection = "Learning";

} // namespace

std::vector<MenuEntry> stateMenu(const TrainingData& data) {
    std::vector<MenuEntry> entries;
    entries.reserve(data.states.size());
    for (const Signal& state : data.states) {
        entries.push_back({qText(state.name), QString::number(entries.size() + 1)});
    }
    return entries;
}

SettingsPage::SettingsPage(const Context& context)
    : Page(context), form_(new SettingsForm), fileName_(wrappingLabel()), transferNote_(wrappingLabel()),
      columns_(makeButton("Columns…", "Change how the file is read.")),
      generate_(makeButton("Remove", "Put the file aside and generate data from a built-in plant.")),
      fileButtons_(inRow({columns_, generate_})),
      equations_(makeButton("Edit equations…", "Change the plant's equations.")),
      drawProfile_(
          makeButton("Edit profile…", "Type the profile, drag its points, or read it from a file.")) {
    addDataRows();
    addTargetRows();
    addTuningRows();
    addFoldedRows();
    scroller_ = scrolling(form_);
    scroller_->setFocusPolicy(Qt::NoFocus);
    stack(this, {scroller_});

    connect(form_, &SettingsForm::edited, this, &SettingsPage::takeEdit);
    connect(columns_, &QPushButton::clicked, this, &SettingsPage::columnsWanted);
    connect(equations_, &QPushButton::clicked, this, &SettingsPage::equationsWanted);
    connect(drawProfile_, &QPushButton::clicked, this, [this] { new ProfileDialog(this->context()); });
    connect(generate_, &QPushButton::clicked, this,
            [this] { document().edit(withDataFiles(document().settings(), {}), "Remove the data file"); });
    connect(&document(), &Document::settingsChanged, this, &SettingsPage::invalidate);
    connect(&document(), &Document::runReplaced, this, [this] {
        form_->clearFault();
        typedTransfer_.clear();
    });
    connect(&context.checks, &Checks::changed, this, [this] {
        presentRanges();
        // A scheduled event or a new analysis changes the values in force.
        const std::pair now(document().simulation().edits().size(), document().analysis().get());
        if (std::exchange(inForceShown_, now) != now) {
            invalidate();
        }
    });
}

void SettingsPage::addDataRows() {
    QPushButton* open = makeButton("Open data…", "Train on measurements from a text, MATLAB or .xlsx file.");
    connect(open, &QPushButton::clicked, this, &SettingsPage::dataFileWanted);
    form_->addHeading({});
    form_->add(new PaperSwitch(context()));
    form_->addHeading("Data");
    form_->add(Key::PlantName, EditorStyle::Menu);
    form_->add(Key::PlantTransfer, EditorStyle::Formula);
    transferNote_->setObjectName("transfer note");
    transferNote_->setForegroundRole(QPalette::PlaceholderText);
    form_->add(transferNote_);
    form_->add(Key::DataSamples);
    form_->add(fileName_);
    form_->add(fileButtons_);
    form_->add(open);
    form_->add(equations_);
}

void SettingsPage::addTargetRows() {
    form_->addHeading("Targets");
    form_->add(Key::ReferenceState, EditorStyle::Menu);
    form_->add({Key::ReferenceKind, Key::ReferenceLevels, Key::ReferenceHold, Key::ReferencePeriod,
                Key::ReferenceProfile});
    form_->add(drawProfile_);
    form_->add(Key::ReferenceValue, EditorStyle::Slider);
}

void SettingsPage::addTuningRows() {
    form_->addSection(kRequirementsSection);
    for (const Key key : {Key::TuningSensitivity, Key::TuningJitter, Key::TuningOvershoot,
                          Key::TuningSettlingTime, Key::OutputMax, Key::OutputMin}) {
        form_->add(key, usualStyle(key));
    }
    form_->addHeading("Stability");
    for (const Key key : {Key::Sigma, Key::GammaDelta}) {
        form_->add(key, usualStyle(key));
    }
    form_->addSection(kLearningSection);
    form_->add({Key::LearningMode, Key::LearningRetrain, Key::Coherence, Key::LearningWindow});
}

void SettingsPage::addFoldedRows() {
    form_->addOuterFold("More settings");
    form_->addFold("Experiment and sensors");
    form_->add(
        {Key::PlantPeriod, Key::DataExperiment, Key::DataHold, Key::DataLevels, Key::Seed, Key::PlantNoise});
    form_->add({Key::PlantSensors, Key::PlantMeasurementNoise, Key::PlantResolution, Key::PlantDelay});
    form_->addFold("Plant constants and actuator");
    form_->addConstants();
    form_->add({Key::PlantGain, Key::PlantLoad, Key::InputMin, Key::InputMax, Key::InputRate, Key::InputCycle,
                Key::InputLeastPulse, Key::DisturbanceValues, Key::PlantInitial});
    form_->addFold("Controller and your own PID");
    form_->add(Key::ControllerKind);
    pid_ = new PidRows(context(), *form_);
    form_->add(pid_);
    connect(pid_, &PidRows::gainsChanged, this, &SettingsPage::invalidate);
    form_->addFold("Observer and automatic tuning");
    form_->add({Key::Observer, Key::ModelOrder, Key::ModelDelay, Key::ModelKind, Key::TuningLoad,
                Key::TuningRehearsal, Key::ObserverLoadNoise, Key::ObserverInputNoise});
    form_->addFold("Method");
    form_->add({Key::Preset, Key::KernelWidth, Key::Scaling, Key::Norm, Key::Coordinates, Key::WarmStart,
                Key::SlabShare, Key::RejectOutliers, Key::Envelope, Key::GainEstimator, Key::Defaults});
    form_->addFold("Guesses and estimation");
    form_->add({Key::Lambda1, Key::Lambda2, Key::Beta, Key::ReferenceBound, Key::MarginDelta,
                Key::MarginGammaStar, Key::MarginGammaG, Key::MarginEpsilon, Key::Horizon, Key::Radius});
    form_->addFold("Shaping");
    form_->add({Key::ReferencePreview, Key::ReferenceShaping, Key::ReferenceIntegral, Key::ShaperInputCost,
                Key::ShaperRateCost, Key::ShaperNeighbours});
    form_->addFold("Run length, events and notes");
    form_->add({Key::RunSteps, Key::RunEndless});
    form_->add(Key::RunEvents, EditorStyle::Lines);
    form_->add(Key::Title);
    form_->add(Key::Notes, EditorStyle::Lines);
}

void SettingsPage::setProvable(bool provable) {
    provable_ = provable;
    invalidate();
}

void SettingsPage::takeEdit(const QString& name, const QString& text, Gesture gesture) {
    const Settings settings = document().settings();
    const Setting* row = findSetting(name.toStdString());
    const Key key = row != nullptr ? row->key : Key::PlantConstants;
    form_->clearFault();
    if (key == Key::PlantName && text.toStdString() == kEquationPlant) {
        invalidate();
        emit equationsWanted();
        return;
    }
    if (key == Key::PlantTransfer) {
        takeTransfer(text);
        return;
    }
    if (key == Key::PlantName && text.toStdString() == kTransferPlant) {
        if (plantNameOf(settings) != kTransferPlant) {
            takeTransfer(kStarterTransfer);
        }
        form_->editor(Key::PlantTransfer).setFocus(Qt::TabFocusReason);
        return;
    }
    try {
        // One constant is edited among those in force, which events may have changed.
        Settings wanted = withFormEdit(
            row != nullptr ? settings : settings.with(key, settingsInForce(document().session()).value(key)),
            name, text);
        if (key == Key::PlantName && plantNameOf(wanted) != plantNameOf(settings)) {
            wanted = withPlant(settings, text.toStdString());
        } else if (key == Key::ReferenceState && wanted.count(key) != document().study().tracked + 1) {
            wanted = withoutTargets(wanted);
        }
        document().edit(wanted, "Change " + qText(setting(key).label).toLower(), {gesture, {key}});
    } catch (const InputError& fault) {
        invalidate();
        if (!showFault(fault)) {
            context().complain(fault);
        }
    }
}

void SettingsPage::takeTransfer(const QString& text) {
    const Settings& settings = document().settings();
    Settings wanted =
        plantNameOf(settings) == kTransferPlant ? settings : withPlant(settings, std::string(kTransferPlant));
    try {
        // Faults of the text itself are found at once, so that the run that is open goes on undisturbed.
        parseTransferFunction(text.toStdString());
        wanted.set(Key::PlantTransfer, text.toStdString());
        typedTransfer_ = text;
        document().edit(wanted, "Change the transfer function");
    } catch (const InputError& fault) {
        typedTransfer_.clear();
        const auto* located = dynamic_cast<const EquationError*>(&fault);
        const TextPlace place = located != nullptr ? located->place() : TextPlace();
        form_->editor(Key::PlantTransfer).keepRefused(text, place.offset, place.length);
        if (!showFault(fault)) {
            context().complain(fault);
        }
    }
}

bool SettingsPage::showFault(const InputError& fault) {
    if (!typedTransfer_.isEmpty()) {
        invalidate();
        form_->editor(Key::PlantTransfer).keepRefused(std::exchange(typedTransfer_, {}), 0, 0);
    }
    QWidget* message = form_->visibleRegion().isEmpty() ? nullptr : form_->showFault(fault);
    if (message != nullptr) {
        // Once the layout has made room for it.
        QTimer::singleShot(50, message, [this, message] { scroller_->ensureWidgetVisible(message, 0, 40); });
    }
    return message != nullptr;
}

void SettingsPage::refresh() {
    const Settings inForce = settingsInForce(document().session());
    const Settings& settings =
        document().isTraining() || document().simulation().steps() == 0 ? document().settings() : inForce;
    const Plant& plant = *document().study().plant;
    presentSource();
    presentTransfer();
    form_->editor(Key::ReferenceState).setMenu(stateMenu(*document().study().data));
    presentRanges();
    ValuesInForce values = valuesInForce(document().simulation(), *document().analysis());
    values.merge(pid_->valuesInForce());
    form_->present(settings, values);
    form_->presentConstants(plant.constants, conditionsOf(plant, inForce).constants);
    presentRelevantRows(settings);
}

void SettingsPage::presentRelevantRows(const Settings& settings) {
    const Study& study = document().study();
    const bool teachesLearning = std::ranges::any_of(lessonControls(study.settings), [](Key key) {
        return key == Key::LearningMode || key == Key::LearningRetrain || key == Key::Coherence ||
               key == Key::LearningWindow;
    });
    form_->setProminence(kRequirementsSection, provable_ ? Prominence::Folded : Prominence::Leading);
    form_->setProminence(kLearningSection,
                         provable_ || teachesLearning ? Prominence::Leading : Prominence::Folded);
    for (const Key key : {Key::TuningSensitivity, Key::TuningJitter}) {
        form_->setRowVisible(key, study.tunesByTrial || study.lawKind->needsPidGains);
    }
    form_->setRowLabel(Key::TuningSettlingTime, withUnit(setting(Key::TuningSettlingTime).label,
                                                         study.data->sampleTime > 0 ? "s" : "steps"));
    form_->setRowVisible(Key::InputLeastPulse, settings.count(Key::InputCycle) > 0);
    form_->setRowVisible(Key::Defaults, settings.value(Key::Defaults) != setting(Key::Defaults).fallback);
    const auto kind = settings.choice<TargetKind>(Key::ReferenceKind);
    form_->setRowVisible(Key::ReferenceState, document().study().data->states.size() > 1);
    form_->setRowVisible(Key::ReferenceHold, kind == TargetKind::Steps);
    form_->setRowVisible(Key::ReferencePeriod, kind == TargetKind::Sine || kind == TargetKind::Ramp);
    form_->setRowVisible(Key::ReferenceLevels, kind != TargetKind::Manual && kind != TargetKind::Profile);
    form_->setRowVisible(Key::ReferenceProfile, kind == TargetKind::Profile);
    drawProfile_->setVisible(kind == TargetKind::Profile);
    form_->setRowVisible(Key::ShaperNeighbours, study.localFits != nullptr);
    form_->setRowVisible(Key::LearningRetrain, canRetrain(study) || retrainsItself(settings));
    form_->setRowVisible(Key::DisturbanceValues, !study.data->disturbances.empty());
    form_->setRowVisible(Key::ReferenceValue, kind == TargetKind::Manual);
}

void SettingsPage::presentSource() {
    const Settings& settings = document().settings();
    const bool measured = settings.usesDataFile();
    std::vector<MenuEntry> plants;
    if (measured) {
        plants.push_back({"fitted to the data", qText(kFittedPlant)});
    }
    for (const Plant& plant : builtInPlants()) {
        if (!measured || wiringOf(plant, {}).sensors.size() == document().study().data->states.size()) {
            plants.push_back({qText(plant.name), qText(plant.name)});
        }
    }
    plants.push_back({"G(s), typed", qText(kTransferPlant)});
    plants.push_back({"typed equations…", qText(kEquationPlant)});
    form_->editor(Key::PlantName).setMenu(plants);

    fileName_->setText(symbolHtml("Data from " + dataFileNames(settings)));
    for (QWidget* widget : std::initializer_list<QWidget*>{fileName_, fileButtons_}) {
        widget->setVisible(measured);
    }
    equations_->setVisible(plantNameOf(settings) == kEquationPlant);
    for (const Key key : {Key::DataSamples, Key::DataExperiment, Key::DataHold, Key::DataLevels}) {
        form_->setRowVisible(key, !measured);
    }
}

void SettingsPage::presentTransfer() {
    const Study& study = document().study();
    const bool typed = plantNameOf(document().settings()) == kTransferPlant;
    form_->setRowVisible(Key::PlantTransfer, typed);
    form_->setRowVisible(Key::PlantPeriod, typed);
    transferNote_->setVisible(typed && study.plant->name == kTransferPlant);
    const Interval inputs = study.plant->inputRange;
    transferNote_->setText(QString("Period %1 s, input %2 to %3, noise ±%4.")
                               .arg(qNumber(study.plant->period), qNumber(inputs.lower),
                                    qNumber(inputs.upper),
                                    qNumber(document().simulation().options().plant.sensorNoise[0])));
}

void SettingsPage::presentRanges() {
    presentSliders(*form_, context().checks);
    const Study& study = document().study();
    form_->editor(Key::ReferenceValue).setSliderRange(study.signalRanges[study.tracked]);
}

} // namespace dl
