#include "core/exploration/pictures/step_picture.h"

#include "core/base/text.h"
#include "core/design/pid_gains.h"
#include "core/design/requirements.h"
#include "core/loop/closed_loop.h"

namespace dl {
namespace {

/// When the values first reach the level from below.
double firstCrossing(std::span<const double> values, double level) {
    const auto reached = std::ranges::find_if(values, [&](double value) { return value >= level; });
    if (reached == values.end() || reached == values.begin()) {
        return reached == values.end() ? NAN : 0;
    }
    return static_cast<double>(reached - values.begin()) - (*reached - level) / (*reached - reached[-1]);
}

/// From when on the errors stay within ±band. A swing that merely passes through it at the end does not
/// count.
double timeToStayWithin(std::span<const double> errors, double band) {
    std::size_t inside = errors.size();
    while (inside > 0 && std::abs(errors[inside - 1]) <= band) {
        --inside;
    }
    if (inside == 0 || inside > errors.size() * 9 / 10) {
        return inside == 0 ? 0 : NAN;
    }
    const double outside = errors[inside - 1];
    return static_cast<double>(inside - 1) +
           (outside - std::copysign(band, outside)) / (outside - errors[inside]);
}

/// The first two levels that differ, upward. A single level is left for one nearer to the data's middle.
Interval steppedLevels(const ModelStage& stage, const Target& target, Interval resting) {
    const double first =
        resting.clamp(target.kind == TargetKind::Manual ? target.manual : target.levels.front());
    const auto other =
        std::ranges::find_if(target.levels, [&](double level) { return resting.clamp(level) != first; });
    const Interval data = stage.signalRanges[stage.tracked];
    const double away = roundedValue(data.width() / 5, 1);
    const bool upward = first < resting.upper && (first <= data.middle() || first <= resting.lower);
    const double second = other != target.levels.end() ? resting.clamp(*other)
                          : upward                     ? std::min(first + away, resting.upper)
                                                       : std::max(first - away, resting.lower);
    return {std::min(first, second), std::max(first, second)};
}

/// The simulated plant without noise, and the two experiments on it.
class StepTrials {
public:
    StepTrials(const Study& study, const RunOptions& options, const Progress& progress)
        : study_(study), options_(options.regulator), conditions_(options.plant), wiring_(study.wiring),
          survives_(survivableRange(study, study.tracked)), progress_(progress) {
        for (State* noise : {&conditions_.disturbance, &conditions_.sensorNoise, &wiring_.resolution}) {
            std::ranges::fill(*noise, 0.0);
        }
        if (conditions_.measured.empty()) {
            // Else those of the record would be replayed, and the loop would never rest.
            for (const Interval range : study.disturbanceRanges) {
                conditions_.measured.push_back(range.middle());
            }
        }
        constexpr std::size_t kLongestHold = 20'000;
        steps_ = 3 * std::clamp(study.tuned.hold, kUsualHold, kLongestHold);
    }

    struct Rest {
        ClosedLoop loop;
        double input = 0;
        bool reached = false;
    };

    Rest bringToRest(const Law& law, double level) const {
        ClosedLoop loop{study_.regulatorWith(law),
                        {*study_.plant, wiring_, startOf(*study_.plant, study_.settings)},
                        Random(study_.settings.count(Key::Seed), RandomStream::RunNoise)};
        loop.regulator.makeRoom(options_.tuning.learning);
        const StepCurves approach = hold(loop, level, 0);
        return {std::move(loop), approach.input.empty() ? 0 : approach.input.back(), isWhole(approach)};
    }

    StepResponses respond(const Rest& rest, const StepPlan& plan) const {
        StepResponses responses{.restingInput = rest.input};
        if (rest.reached) {
            ClosedLoop loop = rest.loop;
            responses.toTarget = hold(loop, plan.to, 0);
            loop = rest.loop;
            responses.toLoad = hold(loop, plan.from, plan.load);
        }
        responses.diverged = !isWhole(responses.toTarget) || !isWhole(responses.toLoad);
        if (!responses.diverged) {
            responses.measures = stepMeasuresOf(plan, responses.toTarget.output, responses.toLoad.output);
        }
        return responses;
    }

private:
    bool isWhole(const StepCurves& curves) const { return curves.output.size() == steps_; }

    StepCurves hold(ClosedLoop& loop, double target, double load) const {
        PlantConditions conditions = conditions_;
        conditions.load += load;
        StepCurves curves;
        while (!isWhole(curves) && survives_.contains(loop.output())) {
            progress_.throwIfCancelled();
            curves.output.push_back(loop.output());
            curves.input.push_back(loop.step({target}, options_, conditions).input);
        }
        return curves;
    }

    const Study& study_;
    RegulatorOptions options_;
    PlantConditions conditions_;
    Wiring wiring_;
    Interval survives_;
    const Progress& progress_;
    std::size_t steps_;
};

} // namespace

StepMeasures stepMeasuresOf(const StepPlan& plan, std::span<const double> toTarget,
                            std::span<const double> toLoad) {
    std::vector<double> errors;
    for (const double value : toTarget) {
        errors.push_back((value - plan.to) / (plan.to - plan.from));
    }
    std::vector<double> deviations;
    double peak = 0;
    for (const double value : toLoad) {
        peak = std::max(peak, std::abs(deviations.emplace_back(value - toLoad.front())));
    }
    return {.riseSteps = firstCrossing(errors, -0.1) - firstCrossing(errors, -0.9),
            .overshootPercent = 100 * std::max(0.0, std::ranges::max(errors)),
            .settlingSteps = timeToStayWithin(errors, StepMeasures::kSettlingBand),
            .peakDeviation = peak,
            .recoverySteps = timeToStayWithin(deviations, StepMeasures::kRecoveryBand * peak)};
}

StepPicture pictureSteps(const Study& study, const RunOptions& options, const std::optional<PidGains>& pid,
                         const Progress& progress) {
    const StepTrials setup(study, options, progress);
    const Interval levels = steppedLevels(study, options.target, study.governor.resting());
    const StepTrials::Rest rest = setup.bringToRest(*study.law, levels.lower);
    // The load works against the input, unless the actuator has little left to answer that with.
    const Interval limits = study.calibration().inputLimits;
    const double size = roundedValue(limits.width() / 20, 2);
    const StepPlan plan{levels.lower, levels.upper, rest.input < limits.at(0.75) ? -size : size};
    const Signal& tracked = study.data->states[study.tracked];
    StepPicture picture{.plan = plan,
                        .own = setup.respond(rest, plan),
                        .pidIsTyped = hasOwnPid(study.settings),
                        .output = {tracked.name, tracked.unit},
                        .input = {study.data->input.name, study.data->input.unit},
                        .sampleTime = study.data->sampleTime,
                        .requiredSettlingSteps = study.demands.requirements.settlingTime.value_or(0)};
    if (pid) {
        LawParts parts = study.lawParts();
        parts.pid = Pid(*pid);
        const std::shared_ptr<const Law> law = pidLaw(parts);
        RunOptions forPid = options;
        // It steps between the same levels, and so rests as far from a limit.
        forPid.regulator.governor = governorFor(study, law, progress);
        forPid.regulator.governor.margin = study.governor.margin;
        const StepTrials beside(study, forPid, progress);
        picture.pid = beside.respond(beside.bringToRest(*law, plan.from), plan);
    }
    return picture;
}

} // namespace dl
