// The first stages of a study: its data, what is identified from them, and its plant.
#include "core/base/error.h"
#include "core/design/options.h"
#include "core/design/validation_data.h"
#include "core/model/diagnostics/hidden_state.h"
#include "core/plant/data_generation.h"
#include "core/settings/value.h"
#include "core/tuning/model_selection.h"

namespace dl {
namespace {

void loadMeasuredData(Study& study, const Study& earlier, Progress& progress) {
    const bool sameFiles = agreeOn(Stage::Table, study.settings, earlier.settings);
    study.tables = sameFiles ? earlier.tables : nullptr;
    if (sameFiles && earlier.data && agreeOn(Stage::Import, study.settings, earlier.settings)) {
        study.data = earlier.data;
        return;
    }
    progress.report(0);
    if (!study.tables) {
        study.tables = std::make_shared<const std::vector<Table>>(readTables(study.settings, progress));
    }
    study.data = std::make_shared<const TrainingData>(
        importData(*study.tables, importOptionsOf(study.settings), progress));
}

enum class ObserverChoice { Auto, On, Off };
enum class ModelKind { Auto, Dynamic, OneStep };

bool fitsPlant(const Settings& settings) {
    return settings.usesDataFile() &&
           settings.chosen<std::string>(Key::PlantName).value_or(std::string(kFittedPlant)) == kFittedPlant;
}

bool samePlantSettings(const Settings& settings, const Settings& earlier) {
    return settings.usesDataFile() == earlier.usesDataFile() && agreeOn(Stage::Plant, settings, earlier) &&
           behaviourOf(settings).recordNoise == behaviourOf(earlier).recordNoise;
}

ObserverChoice observerChoice(const Settings& settings) {
    const auto asked = settings.choice<ObserverChoice>(Key::Observer);
    const bool ownStates =
        settings.usesDataFile() && (settings.count(Key::DataLags) > 0 || settings.flag(Key::DataVelocity));
    if (asked == ObserverChoice::On && ownStates) {
        refuseBecause(Key::Observer, "it finds the hidden states itself, and so cannot be on with past "
                                     "outputs (data.lags) or velocity (data.velocity).");
    }
    const bool declined = settings.text(Key::Preset) == "paper" ||
                          settings.chosen<bool>(Key::ReferenceShaping) == false || ownStates;
    return asked == ObserverChoice::Auto && declined ? ObserverChoice::Off : asked;
}

/// Generated data may be known to hold the whole state exactly.
bool isMeasuredPerfectly(const Study& study) {
    if (study.settings.usesDataFile()) {
        return false;
    }
    const Wiring wiring = wiringOf(*study.plant, study.settings);
    return wiring.sensors.size() == study.plant->states.size() && wiring.delay == 0 &&
           std::ranges::max(wiring.resolution) == 0 &&
           std::ranges::max(trainingConditionsOf(*study.plant, study.settings).sensorNoise) == 0;
}

/// Whether the samples alone cannot teach the inverse.
bool needsModel(const Study& study) {
    const TrainingData& whole = study.data->wholeRecord();
    const Settings& settings = study.settings;
    const auto experiment = settings.choice<ExperimentKind>(Key::DataExperiment);
    const bool mayBeThin = settings.usesDataFile() || !settings.isAutomatic(Key::DataLevels) ||
                           experiment == ExperimentKind::Step || experiment == ExperimentKind::Relay;
    const bool thin = mayBeThin && !excitationOf(whole).isRich();
    return thin || (!isMeasuredPerfectly(study) && hidesState(*study.data));
}

/// The paper's state has no room for a second signal, nor for what an actuator has yet to deliver.
bool callsForModel(const Study& study) {
    return observerChoice(study.settings) != ObserverChoice::Off &&
           (!study.data->disturbances.empty() || actuatorOf(study.settings) != Actuator());
}

std::size_t trackedSignalOf(const Study& study) {
    const std::size_t signals = study.data->states.size();
    std::size_t usual = 0;
    if (study.plant) {
        const std::vector<std::size_t> sensors = wiringOf(*study.plant, study.settings).sensors;
        usual = std::min<std::size_t>(std::ranges::find(sensors, study.plant->tracked) - sensors.begin(),
                                      std::min(sensors.size(), signals) - 1);
    }
    const std::size_t tracked = study.settings.countOr(Key::ReferenceState, usual + 1);
    if (tracked > signals) {
        refuseBecause(Key::ReferenceState, "there is no state " + std::to_string(tracked) +
                                               "; the number of measured states is " +
                                               std::to_string(signals) + ".");
    }
    return tracked - 1;
}

void decideOnModel(Study& study, const Study& earlier, Progress& progress) {
    const Settings& settings = study.settings;
    const ObserverChoice observer = observerChoice(settings);
    const std::size_t sensor = study.tracked() % study.data->measuredStates;
    const bool sameModel = study.data == earlier.data &&
                           modelChoiceOf(settings) == modelChoiceOf(earlier.settings) &&
                           earlier.identification && earlier.identification->tracked == sensor;
    if (study.data == earlier.data && earlier.observed && (sameModel || !earlier.identification) &&
        agreeOn(Stage::Model, settings, earlier.settings) && observer == observerChoice(earlier.settings) &&
        fitsPlant(settings) == fitsPlant(earlier.settings) &&
        actuatorOf(settings).isIdeal() == actuatorOf(earlier.settings).isIdeal()) {
        study.observed = earlier.observed;
        study.identification = earlier.identification;
        return;
    }
    const ModelKind kind =
        fitsPlant(settings) ? settings.choice<ModelKind>(Key::ModelKind) : ModelKind::OneStep;
    progress.report(0);
    const bool insisted = modelChoiceOf(settings) != ModelChoice() || callsForModel(study);
    const bool hides =
        (observer == ObserverChoice::Auto || kind == ModelKind::Auto) && (insisted || needsModel(study));
    const bool needed = observer == ObserverChoice::On || kind == ModelKind::Dynamic;
    if (needed || hides) {
        try {
            study.identification =
                sameModel ? earlier.identification
                          : std::make_shared<const Identification>(
                                identifyPlant(*study.data, sensor, modelChoiceOf(settings),
                                              levelsInside(study.data->states[sensor].values), progress));
        } catch (const InputError&) {
            // Rows that are too broken for a dynamic model may still serve one step at a time.
            if (needed || insisted) {
                throw;
            }
        }
    }
    study.observed = observer == ObserverChoice::On ||
                     (observer == ObserverChoice::Auto && hides && study.identification &&
                      (insisted || study.identification->isUsable()));
}

/// Null where the one-step model serves.
const Identification* modelForPlant(const Study& study) {
    const auto kind = study.settings.choice<ModelKind>(Key::ModelKind);
    const bool dynamic =
        study.identification &&
        (kind == ModelKind::Dynamic ||
         (kind == ModelKind::Auto && (study.observed == true || study.identification->isUsable())));
    return dynamic ? study.identification.get() : nullptr;
}

void takePlant(Study& study, const PlantFactory& makePlant, const Study& earlier, Progress& progress) {
    const bool measured = study.settings.usesDataFile();
    const Identification* model = fitsPlant(study.settings) ? modelForPlant(study) : nullptr;
    if (earlier.plant && samePlantSettings(study.settings, earlier.settings) &&
        (!measured || study.data == earlier.data) &&
        (!fitsPlant(study.settings) || model == modelForPlant(earlier))) {
        study.plant = earlier.plant;
        return;
    }
    progress.throwIfCancelled();
    const std::optional<Measured> file =
        measured ? std::optional(Measured{*study.data, model}) : std::nullopt;
    study.plant = std::make_shared<const Plant>(makePlant(study.settings, file ? &*file : nullptr, progress));
}

Wiring wiringToData(const Study& study) {
    const TrainingData& data = *study.data;
    Wiring wiring = wiringOf(*study.plant, study.settings);
    if (wiring.sensors.size() == data.measuredStates && data.measuredStates < data.states.size()) {
        wiring.lags = study.settings.count(Key::DataLags);
        wiring.velocityStep = !study.settings.flag(Key::DataVelocity) ? 0
                              : data.sampleTime > 0                   ? data.sampleTime
                                                                      : 1;
    }
    if (wiring.signalCount() != data.states.size()) {
        const bool chosen = !study.settings.texts(Key::PlantSensors).empty();
        refuseBecause(chosen ? Key::PlantSensors : Key::PlantName,
                      "the number of measured states is " + std::to_string(wiring.sensors.size()) +
                          " in the plant " + study.plant->name + ", but " +
                          std::to_string(data.states.size()) + " in the data." +
                          (chosen ? "" : " plant.sensors says which are measured."));
    }
    if (!data.disturbances.empty()) {
        wiring.replayed = data.whole ? data.whole : study.data;
        if (!fitsPlant(study.settings) && study.plant->measured.size() != data.disturbances.size()) {
            refuseBecause(Key::DataDisturbances, "the data have " + std::to_string(data.disturbances.size()) +
                                                     ", but the plant " + study.plant->name + " has " +
                                                     std::to_string(study.plant->measured.size()) + ".");
        }
    }
    return wiring;
}

} // namespace

std::vector<Table> readTables(const Settings& settings, Progress& progress, Key files) {
    std::vector<Table> tables;
    for (const std::string& path : settings.texts(files)) {
        try {
            tables.push_back(readTable(path, readOptionsOf(settings), progress));
        } catch (const InputError& error) {
            throw InputError(error.what(), error.settingKey().empty() || files != Key::DataFile
                                               ? setting(files).name
                                               : error.settingKey());
        }
    }
    return tables;
}

Study gatherRecord(const Settings& settings, const PlantFactory& makePlant, Progress& progress,
                   const Study& earlier) {
    Study study{.settings = settings};
    if (settings.usesDataFile()) {
        loadMeasuredData(study, earlier, progress);
        study.validation = validationDataOf(study, earlier, progress);
        return study;
    }
    takePlant(study, makePlant, earlier, progress);
    const bool same = earlier.data && samePlantSettings(settings, earlier.settings) &&
                      agreeOn(Stage::Experiment, settings, earlier.settings) &&
                      settings.text(Key::DataOpposingInput) == earlier.data->opposingInput;
    study.data = same ? earlier.data
                      : std::make_shared<const TrainingData>(generateData(*study.plant, settings, progress));
    return study;
}

Study gatherData(const Settings& settings, const PlantFactory& makePlant, Progress& progress,
                 const Study& earlier) {
    Progress reading(progress, 0, 0.2);
    Progress identifying(progress, 0.2, 1);
    Study study = gatherRecord(settings, makePlant, reading, earlier);
    if (!study.plant && !fitsPlant(settings)) {
        takePlant(study, makePlant, earlier, progress);
    }
    study.trackedSignal = trackedSignalOf(study);
    decideOnModel(study, earlier, identifying);
    if (!study.plant) {
        takePlant(study, makePlant, earlier, progress);
    }
    study.wiring = wiringToData(study);
    if (study.observed == true && study.data->measuredStates != study.data->states.size()) {
        refuseBecause(Key::Observer, "it cannot be on with states that are made from past rows.");
    }
    return study;
}

} // namespace dl
