#include "app/document/transitions.h"

namespace dl {
namespace {

void resetAll(Settings& settings, std::initializer_list<Key> keys) {
    for (const Key key : keys) {
        settings.reset(key);
    }
}

void forgetPlant(Settings& settings) {
    // The size and the seed of a titled scenario's record were chosen to make its point.
    if (!settings.text(Key::Title).empty()) {
        resetAll(settings, {Key::DataSamples, Key::Seed});
    }
    resetAll(settings, {Key::PlantName,
                        Key::PlantTransfer,
                        Key::PlantPeriod,
                        Key::PlantInitial,
                        Key::PlantConstants,
                        Key::PlantNoise,
                        Key::PlantMeasurementNoise,
                        Key::PlantGain,
                        Key::PlantLoad,
                        Key::InputMin,
                        Key::InputMax,
                        Key::InputRate,
                        Key::InputCycle,
                        Key::InputLeastPulse,
                        Key::DisturbanceValues,
                        Key::PlantSensors,
                        Key::PlantResolution,
                        Key::PlantDelay,
                        Key::DataExperiment,
                        Key::DataHold,
                        Key::DataLevels,
                        Key::RunEvents,
                        Key::Title,
                        Key::Notes,
                        Key::LessonSteps,
                        Key::LessonControls});
}

/// All the tuning belonged to the old data. What the user asks of any loop stays.
void forgetData(Settings& settings) {
    const bool paper = settings.text(Key::Preset) == "paper";
    for (const Setting& row : catalog()) {
        const bool wish = row.key == Key::TuningJitter || row.key == Key::TuningSensitivity ||
                          row.key == Key::TuningLoad || row.key == Key::TuningOvershoot ||
                          row.name.starts_with("rig.") ||
                          (paper && (row.key == Key::Preset || row.key == Key::ReferenceShaping));
        if (row.stage >= Stage::Model && row.stage <= Stage::Run && !wish) {
            settings.reset(row.key);
        }
    }
    settings.reset(Key::RunSteps);
}

} // namespace

Settings withoutTargets(Settings settings) {
    resetAll(settings, {Key::ReferenceLevels, Key::ReferenceValue, Key::ReferenceProfile, Key::ReferenceBound,
                        Key::OutputMin, Key::OutputMax});
    return settings;
}

Settings withPlant(Settings settings, const std::string& name) {
    forgetPlant(settings);
    if (!settings.usesDataFile()) {
        forgetData(settings);
    }
    settings.set(Key::PlantName, name);
    return settings;
}

Settings withDataFiles(Settings settings, const Texts& files) {
    forgetPlant(settings);
    forgetData(settings);
    for (const Setting& row : catalog()) {
        if (row.stage <= Stage::Validation) {
            settings.reset(row.key);
        }
    }
    if (!files.empty()) {
        settings.set(Key::DataFile, files);
    }
    return settings;
}

} // namespace dl
