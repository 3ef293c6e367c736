#include "app/window/parts/training_on_run.h"

#include "app/document/transitions.h"
#include "core/base/files.h"
#include "core/settings/value.h"
#include "widgets/look/symbol_text.h"

#include <QDateTime>
#include <QDir>
#include <QStandardPaths>

namespace dl {
namespace {

std::size_t firstUsefulStep(const Session& run) {
    std::size_t first = std::max(run.trace.begin(), run.trace.end() - std::min(run.trace.end(), kMaxSamples));
    for (const Event& edit : run.simulation.edits()) {
        if (edit.change.name.starts_with(setting(Key::PlantConstants).name) ||
            edit.change.name == setting(Key::PlantGain).name) {
            first = std::max(first, edit.step);
        }
    }
    return first;
}

TrainingData recordOfRun(const Session& run) {
    TrainingData record = emptyRecordLike(*run.simulation.study().data);
    for (std::size_t step = firstUsefulStep(run); step < run.trace.end(); ++step) {
        const StepRecord done = run.trace.record(step);
        record.append(done.state, done.input, done.disturbances);
    }
    validate(record);
    return record;
}

/// The sensors, the time if there is a clock, and the input.
void writeWithClock(TrainingData record, const std::filesystem::path& file) {
    if (record.sampleTime > 0) {
        Signal clock{"time", "s"};
        for (std::size_t row = 0; row < record.rows(); ++row) {
            clock.values.push_back(static_cast<double>(row) * record.sampleTime);
        }
        record.states.push_back(std::move(clock));
    }
    writeFile(file, [&](std::ostream& out) { writeCsv(record, out); });
}

Settings settingsForRecord(const Simulation& run, const Settings& present, const std::string& file,
                           PlantSource source) {
    const Study& study = run.study();
    const Settings& inForce = run.settings();
    Settings wanted = withDataFiles(present, {file});
    // A built-in or typed plant goes on as it now is. One with another gain would count as changed again.
    const bool keepsPlant =
        source == PlantSource::Simulated && !study.plant->fit && run.options().plant.actuatorGain == 1;
    for (const Setting& row : catalog()) {
        const bool kept = row.name.starts_with("reference.") || row.name.starts_with("learning.") ||
                          row.name.starts_with("output.") || row.key == Key::TuningSettlingTime ||
                          row.key == Key::RunSteps || row.key == Key::DataLags ||
                          row.key == Key::DataVelocity || row.key == Key::InputRate ||
                          row.key == Key::InputCycle || row.key == Key::InputLeastPulse ||
                          (keepsPlant && row.name.starts_with("plant.") && row.key != Key::PlantLoad);
        if (kept && inForce.isGiven(row.key)) {
            wanted.set(row.key, inForce.value(row.key));
        }
    }
    if (keepsPlant) {
        wanted.set(Key::PlantName, study.plant->name);
    }
    const std::size_t sensors = study.data->measuredStates;
    Texts states;
    while (states.size() < sensors) {
        states.push_back(std::to_string(states.size() + 1));
    }
    wanted.set(Key::DataStates, states);
    std::size_t column = sensors + (study.data->sampleTime > 0 ? 2 : 1);
    wanted.set(Key::DataInput, std::to_string(column));
    if (!study.data->opposingInput.empty()) {
        wanted.set(Key::DataOpposingInput, std::to_string(++column));
    }
    Texts disturbances;
    while (disturbances.size() < study.data->disturbances.size()) {
        disturbances.push_back(std::to_string(++column));
    }
    wanted.set(Key::DataDisturbances, disturbances);
    wanted.set(Key::ReferenceState, static_cast<double>(study.tracked + 1));
    wanted.set(Key::ReferenceLevels,
               inForce.chosen<Numbers>(Key::ReferenceLevels).value_or(study.automaticLevels));
    wanted.set(Key::InputMin, study.calibration().inputLimits.lower);
    wanted.set(Key::InputMax, study.calibration().inputLimits.upper);
    if (study.usesObserver) {
        wanted.set(Key::Observer, std::string("on"));
    }
    return wanted;
}

} // namespace

void trainOnRun(const Context& context, const Session& run, PlantSource source) {
    const QDir folder(QStandardPaths::writableLocation(QStandardPaths::AppDataLocation) + "/runs");
    const QString file =
        folder.filePath(QDateTime::currentDateTime().toString("'run-'yyyy-MM-dd-HHmmss-zzz'.csv'"));
    try {
        TrainingData record = recordOfRun(run);
        folder.mkpath(".");
        writeWithClock(std::move(record), file.toStdString());
        context.document.edit(
            settingsForRecord(run.simulation, context.document.settings(), file.toStdString(), source),
            "Retrain from the run");
    } catch (const InputError& fault) {
        context.tell(Hue::Red, "This run cannot serve as a record yet. " + qText(fault.what()));
    }
}

} // namespace dl
