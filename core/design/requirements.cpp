#include "core/design/requirements.h"

#include "core/base/text.h"
#include "core/design/tasks/stage_build.h"
#include "core/settings/value.h"
#include "core/tuning/governor_tuning.h"
#include "core/tuning/one_step_tuning.h"

#include <numeric>

namespace dl {
namespace {

/// A slower plant would make the trials in steps of one row take minutes.
constexpr std::size_t kLongestTriedHold = 20'000;

SurrogateSet surrogatesFor(const DesignStage& design, const Law& law) {
    const Identification* found = design.identification.get();
    const bool pidOnStructure = law.pidGains() && !design.usesObserver && found != nullptr &&
                                found->isUsable() && found->tracked == design.tracked &&
                                design.data->measuredStates == design.data->states.size();
    return design.observesStructure() || pidOnStructure
               ? modelSurrogates(*design.identification, design.inputLimits, 1)
           : design.oneStep ? oneStepSurrogates(*design.oneStep, design.inputLimits)
                            : localSurrogates(design.trainingSet(), *design.shaper);
}

/// The design must outlive it.
TriedLoop triedLoopOf(const DesignStage& design, const std::shared_ptr<const Law>& law,
                      const ReferenceOptions& reference) {
    // Until it has learned, a correction adds nothing to the shaper's input.
    const bool corrects = law == design.method && design.scheme() == LearningScheme::Residual;
    TriedLoop loop{design.regulatorWith(corrects ? *shaperLaw(design.lawParts()) : *law), directOptions(0),
                   surrogatesFor(design, *law), std::min(design.tuned.hold, kLongestTriedHold),
                   design.disturbanceRanges.empty() ? nullptr : design.wiring.replayed};
    loop.options.reference = reference;
    loop.options.actuator = design.actuator;
    loop.options.antiWindup = design.behaviour.antiWindup;
    for (std::vector<Surrogate>* group : {&loop.surrogates.plants, &loop.surrogates.plausible}) {
        for (Surrogate& surrogate : *group) {
            for (const Interval range : design.disturbanceRanges) {
                surrogate.conditions.measured.push_back(range.middle());
            }
        }
    }
    return loop;
}

struct GovernorTask {
    using Result = Governor;

    DesignStage design;
    std::shared_ptr<const Law> law;
    ReferenceOptions reference;
    Interval limits;

    bool operator==(const GovernorTask&) const = default;

    Result run(const Progress& progress) const {
        progress.throwIfCancelled();
        const Interval levels = rangeOf(design.demands.levels);
        return tuneGovernor(triedLoopOf(design, law, reference), limits, levels,
                            hull(levels, design.signalRanges[design.tracked]), progress);
    }
};

GovernorTask governorTaskOf(const Study& study, const std::shared_ptr<const Law>& law) {
    return {study, law, runOptionsOf(study, study.settings).regulator.reference,
            outputLimitsOf(study.settings)};
}

StepForecast stepForecastOf(const TriedLoop& loop, const Demands& demands, const Governor& governor,
                            const Progress& progress) {
    const std::vector<Surrogate> models = loop.surrogates.models();
    StepTrial trial = stepTrialFor(demands, loop.hold, 1, loop.options);
    StepForecast forecast{rangeOf(trial.levels)};
    forecast.onModels = forecast.withoutGovernor = stepFiguresOf(loop.regulator, models, trial, progress);
    if (governor.hasLimits()) {
        trial.options.governor = governor;
        forecast.onModels = stepFiguresOf(loop.regulator, models, trial, progress);
    }
    forecast.onOwnModel = stepFiguresOf(loop.regulator, models[1], trial, progress);
    forecast.onChangedPlants =
        stepFiguresOf(loop.regulator, loop.surrogates.likelyChanges(), trial, progress);
    const Interval levels = rangeOf(trial.levels);
    double smallest = levels.width();
    for (std::size_t index = 1; index < trial.levels.size(); ++index) {
        const double from = trial.levels[index - 1];
        const double to = trial.levels[index];
        if (std::abs(to - from) > kLeastTriedStep * levels.width()) {
            smallest = std::min(smallest, std::abs(to - from));
            for (const Surrogate& model : models) {
                const std::size_t least = stepsAtFullInput(model.withoutNoise(), loop.surrogates,
                                                           {from, to, 1 - kSettlingBand}, trial.longest);
                forecast.leastTime = std::max<double>(
                    forecast.leastTime, least < trial.longest ? static_cast<double>(least) : INFINITY);
            }
        }
    }
    const Interval wander = wanderAt(loop, levels.middle(), progress);
    forecast.noiseShare = std::max(-wander.lower, wander.upper) / smallest;
    return forecast;
}

/// The run's own, within the limits. A steady target has no step, so those of the tuning stand in.
std::vector<double> judgedLevels(const Study& study, const Target& target) {
    constexpr std::size_t kMostLevels = 6;
    const Interval range = target.range();
    std::vector<double> levels = range.width() == 0                 ? study.demands.levels
                                 : target.kind == TargetKind::Steps ? target.levels
                                                                    : std::vector<double>();
    levels.resize(std::min(levels.size(), kMostLevels));
    for (const double end : {range.lower, range.upper}) {
        if (range.width() > 0 && std::ranges::count(levels, end) == 0) {
            levels.push_back(end);
        }
    }
    std::ranges::transform(levels, levels.begin(),
                           [&](double level) { return study.governor.resting().clamp(level); });
    return levels;
}

struct Outputs {
    Interval judged; ///< each side from the step at which the signal is first inside that limit
    Interval whole;
};

Outputs outputsOf(ClosedLoop loop, const Trial& trial, const Progress& progress) {
    const Governor& governor = trial.options.governor;
    const Interval targets{governor.resting().clamp(trial.target.range().lower),
                           governor.resting().clamp(trial.target.range().upper)};
    const Interval start{loop.output(), loop.output()};
    Outputs outputs{start, start};
    bool stillBelow = start.lower < governor.limits.lower;
    bool stillAbove = start.upper > governor.limits.upper;
    const bool holds = runTrial(std::move(loop), trial, progress, [&](const TrialStep& done) {
        const Interval now{done.output, done.output};
        outputs = {hull(outputs.judged, now), hull(outputs.whole, now)};
        // Noise may carry it out again until it has passed the margin too.
        if (stillBelow && done.output >= governor.limits.lower + governor.margin / 2) {
            stillBelow = false;
            outputs.judged.lower = done.output;
        }
        if (stillAbove && done.output <= governor.limits.upper - governor.margin / 2) {
            stillAbove = false;
            outputs.judged.upper = done.output;
        }
    });
    return holds ? Outputs{hull(outputs.judged, targets), hull(outputs.whole, targets)}
                 : Outputs{kNoLimits, kNoLimits};
}

} // namespace

Interval outputLimitsOf(const Settings& settings) {
    const Interval limits{settings.numberOr(Key::OutputMin, -INFINITY),
                          settings.numberOr(Key::OutputMax, INFINITY)};
    if (!(limits.width() > 0)) {
        refuseBecause(Key::OutputMax,
                      "it must be above output.min, which is " + roundedText(limits.lower, 6) + ".");
    }
    return limits;
}

Interval tripLimitsOf(const Settings& settings) {
    return {settings.numberOr(Key::RigMin, -INFINITY), settings.numberOr(Key::RigMax, INFINITY)};
}

bool needsResponseForecast(const Settings& settings) {
    return !std::ranges::all_of(kForecastKeys, [&](Key key) { return settings.isAutomatic(key); });
}

Governor governorFor(const Study& study, const std::shared_ptr<const Law>& law, const Progress& progress) {
    return study.governor.hasLimits() ? governorTaskOf(study, law).run(progress) : Governor();
}

Governor cachedGovernor(const Study& study, StageBuild& build, const Progress& progress) {
    if (outputLimitsOf(study.settings) == kNoLimits) {
        return {};
    }
    const GovernorTask task = governorTaskOf(study, study.law);
    if (std::optional<Governor> saved = build.saved.governor) {
        saved->limits = task.limits;
        saved->margin = std::min(saved->margin, task.limits.width() / 2);
        build.cache.keep(task, *saved);
    }
    return build.resultOf(task, progress);
}

ResponseForecast responseForecastOf(const Study& study, const RunOptions& run, const Target& target,
                                    const Progress& progress) {
    constexpr std::size_t kMostSteps = 200'000;
    TriedLoop loop = triedLoopOf(study, study.law, run.regulator.reference);
    ResponseForecast forecast;
    Demands demands = study.demands;
    demands.levels = judgedLevels(study, target);
    if (demands.requirements.any() && rangeOf(demands.levels).width() > 0) {
        forecast.steps = stepForecastOf(loop, demands, study.governor, progress);
    }
    const std::size_t steps =
        std::max({target.cycle() + target.hold, 4 * loop.hold, loop.replayed ? loop.replayed->rows() : 0});
    Trial trial{.target = target,
                .steps = std::min(steps, kMostSteps),
                .options = run.regulator,
                .conditions = run.plant,
                .survives = survivableRange(study, study.tracked)};
    ClosedLoop own = closedLoopOf(study);
    forecast.start = own.output();
    const Outputs simulated = outputsOf(std::move(own), trial, progress);
    trial.options = loop.options;
    trial.options.governor = study.governor;
    const auto outputsOn = [&](std::span<const Surrogate> surrogates) {
        Interval outputs = kNoRange;
        for (Surrogate surrogate : surrogates) {
            surrogate.wiring.replayed = loop.replayed;
            trial.conditions = surrogate.conditions;
            trial.conditions.measured = run.plant.measured;
            // Away from the limits, since a loop that has yet to find its model's error strays at first.
            const Interval resting = study.governor.resting();
            const double start =
                std::midpoint(resting.clamp(target.range().lower), resting.clamp(target.range().upper));
            outputs = hull(
                outputs,
                outputsOf({loop.regulator, surrogate.startedAt(start), Random()}, trial, progress).judged);
        }
        return outputs;
    };
    const std::vector<Surrogate> models = loop.surrogates.models();
    forecast.outputs = hull(simulated.judged, outputsOn(models));
    forecast.wholeRun = hull(simulated.whole, forecast.outputs);
    forecast.sensorError = loop.surrogates.sensorError();
    if (!study.governor.hasLimits()) {
        return forecast;
    }
    forecast.outputsOnChangedPlants = outputsOn(loop.surrogates.likelyChanges());
    for (const double sign : {-1.0, 1.0}) {
        // Halfway through each level it comes or goes.
        trial.load = [&, size = sign * study.demands.load * study.inputLimits.width()](std::size_t step) {
            return (step + target.hold / 2) / target.hold % 2 == 1 ? size : 0;
        };
        forecast.outputsUnderLoad = hull(forecast.outputsUnderLoad, outputsOn(std::span(models).first(1)));
    }
    return forecast;
}

} // namespace dl
