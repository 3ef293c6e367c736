#include "core/simulation/study.h"

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/settings/value.h"
#include "core/simulation/data_generation.h"
#include "core/simulation/options.h"

namespace dl {
namespace {

template <class Part>
std::shared_ptr<const Part> shared(Part part) {
    return std::make_shared<const Part>(std::move(part));
}

void loadMeasuredData(Study& study, const Study& earlier, Progress& progress) {
    const bool sameFiles = agreeOn(Stage::Table, study.settings, earlier.settings);
    study.tables = sameFiles ? earlier.tables : nullptr;
    if (sameFiles && earlier.data && agreeOn(Stage::Import, study.settings, earlier.settings)) {
        study.data = earlier.data;
        return;
    }
    progress.report(0);
    if (!study.tables) {
        study.tables = shared(readTables(study.settings, progress));
    }
    study.data = shared(importData(*study.tables, importOptionsOf(study.settings), progress));
}

/// A scheduled change that cannot be made is refused now, not in the middle of the run.
void rehearseEvents(const Study& study) {
    Settings settings = study.settings;
    for (const Event& event : study.events) {
        try {
            settings.setText(event.change.name, event.change.text);
            runOptionsOf(study, settings);
        } catch (const InputError& error) {
            refuseBecause(Key::RunEvents, "in " + inQuotes(textOf(event)) + ": " + error.what());
        }
    }
}

/// The RMS error of the plant on the measured samples, plus the bound of its own noise, in scaled units.
double misfitOf(const Study& study) {
    const Calibration& calibration = study.design().calibration();
    const Scaling& scaling = calibration.scaling;
    const PlantConditions conditions = trainingConditionsOf(*study.plant, study.settings);
    double squares = 0;
    // A fitted plant only stands in for the real one, and its own fit is reported.
    for (const Sample& sample : study.plant->fit ? std::span<const Sample>() : study.design().samples()) {
        State error = scaling.scaled(study.plant->advance(
            scaling.physical(sample.state), scaling.input.physical(sample.input), conditions.constants));
        std::ranges::transform(error, sample.next, error.begin(), std::minus());
        squares += allFinite(error) ? std::pow(length(error, calibration.norm), 2) : INFINITY;
    }
    State noise;
    for (std::size_t axis = 0; axis < calibration.states(); ++axis) {
        noise.push_back((conditions.disturbance[axis] + conditions.sensorNoise[axis]) /
                        scaling.states[axis].halfRange);
    }
    return std::sqrt(squares / static_cast<double>(study.design().samples().size())) +
           length(noise, calibration.norm);
}

PidGains pidGainsFor(const Study& study, const Target& target, const Progress& progress) {
    constexpr std::size_t kLongestTrial = 2000;
    const AxisScale& scale = study.design().calibration().scaling.states[study.tracked()];
    std::vector<double> targets(std::clamp<std::size_t>(target.cycle(), 200, kLongestTrial));
    for (std::size_t step = 0; step < targets.size(); ++step) {
        targets[step] = scale.scaled(target.at(step));
    }
    return tunePid(study.design(), *study.shaper, study.analysis->request.start, targets, progress);
}

} // namespace

std::vector<Table> readTables(const Settings& settings, Progress& progress) {
    std::vector<Table> tables;
    for (const std::string& path : settings.texts(Key::DataFile)) {
        try {
            tables.push_back(readTable(path, readOptionsOf(settings), progress));
        } catch (const InputError& error) {
            throw InputError(error.what(),
                             error.settingKey().empty() ? setting(Key::DataFile).name : error.settingKey());
        }
    }
    return tables;
}

Study gatherData(const Settings& settings, const PlantFactory& makePlant, Progress& progress,
                 const Study& earlier) {
    Study study{.settings = settings};
    const bool measured = settings.usesDataFile();
    const bool samePlant =
        measured == earlier.settings.usesDataFile() && agreeOn(Stage::Plant, settings, earlier.settings);
    if (measured) {
        loadMeasuredData(study, earlier, progress);
    } else if (samePlant && agreeOn(Stage::Experiment, settings, earlier.settings)) {
        study.data = earlier.data;
    }
    if (samePlant && earlier.plant && (!measured || study.data == earlier.data)) {
        study.plant = earlier.plant;
    } else {
        progress.report(0);
        study.plant = shared(makePlant(settings, measured ? study.data.get() : nullptr, progress));
    }
    if (!study.data) {
        study.data = shared(generateData(*study.plant, settings, progress));
    }
    if (study.plant->states.size() != study.data->states.size()) {
        refuseBecause(Key::PlantName, "the number of states is " +
                                          std::to_string(study.plant->states.size()) + " in the plant " +
                                          study.plant->name + ", but " +
                                          std::to_string(study.data->states.size()) + " in the data.");
    }
    return study;
}

std::shared_ptr<const Study> buildStudy(const Settings& settings, const PlantFactory& makePlant,
                                        Progress& progress, const Study& earlier) {
    std::vector<Event> events = scheduledEvents(settings);
    Study study = gatherData(settings, makePlant, progress, earlier);
    study.events = std::move(events);
    const Interval inputLimits = inputLimitsOf(*study.plant, settings);
    const ShaperOptions shaperOptions = shaperOptionsOf(settings, *study.plant);

    if (earlier.trained.design && study.data == earlier.data &&
        agreeOn(Stage::Design, settings, earlier.settings) &&
        inputLimits == earlier.design().calibration().inputLimits) {
        study.trained = earlier.trained;
    } else {
        progress.report(0);
        study.trained = train(study.data, trainingOptionsOf(settings, inputLimits), progress);
    }

    if (earlier.shaper && study.trained.design == earlier.trained.design && study.plant == earlier.plant &&
        agreeOn(Stage::Shaper, settings, earlier.settings)) {
        study.shaper = earlier.shaper;
        study.automaticLevels = earlier.automaticLevels;
        study.plantMisfit = earlier.plantMisfit;
    } else {
        progress.report(0.9);
        study.shaper = std::make_shared<const Shaper>(study.design(), shaperOptions, progress);
        study.plantMisfit = settings.usesDataFile() ? misfitOf(study) : 0;
        const bool plantKnows = !settings.usesDataFile() && study.tracked() == study.plant->tracked &&
                                !study.plant->levels.empty();
        study.automaticLevels =
            plantKnows ? study.plant->levels : levelsInside(study.data->states[study.tracked()].values);
    }

    const RunOptions run = runOptionsOf(study, settings);
    rehearseEvents(study);
    const AnalysisRequest request = analysisRequestOf(study, run);
    if (earlier.analysis && study.shaper == earlier.shaper && request == earlier.analysis->request) {
        study.analysis = earlier.analysis;
    } else {
        progress.report(0.95);
        study.analysis = shared(analyse(study.trained.design, *study.shaper, request, progress));
    }
    if (run.regulator.kind == ControllerKind::Pid) {
        progress.throwIfCancelled();
        study.pidGains = pidGainsFor(study, run.target, progress);
    }
    return shared(std::move(study));
}

} // namespace dl
