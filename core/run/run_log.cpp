#include "core/run/run_log.h"

#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/control/regulator.h"

namespace dl {

void RunLog::begin(std::size_t step, const Argument& argument, const State& state, double stateNorm) {
    const TrackingMonitor tracking = periods_.empty() ? TrackingMonitor() : present().tracking;
    if (!periods_.empty() && present().from == step) {
        periods_.pop_back();
    }
    const bool goesOn = !periods_.empty() && present().argument == argument;
    periods_.push_back({.from = step,
                        .argument = argument,
                        .startNorm = goesOn ? present().startNorm : stateNorm,
                        .start = goesOn ? present().start : state,
                        .lowest = state,
                        .highest = state,
                        .unfilteredFrom = goesOn ? present().unfilteredFrom : std::nullopt,
                        .tracking = tracking});
}

void RunLog::observe(const ObservedStep& step, const TrackingRule& rule) {
    RunPeriod& period = present();
    const bool goesOn = periods_.size() > 1 && periods_[periods_.size() - 2].argument == period.argument;
    if (step.done.step == period.from && !goesOn) {
        // The first input under this argument acted on that.
        period.start = period.lowest = period.highest = step.reading;
    }
    if (step.unfiltered && !period.unfilteredFrom) {
        period.unfilteredFrom = step.done.step;
    }
    period.peakNorm = std::isnan(step.stateNorm) ? INFINITY : std::max(period.peakNorm, step.stateNorm);
    period.peakReference = std::max(period.peakReference, step.referenceNorm);
    for (std::size_t axis = 0; axis < period.lowest.size(); ++axis) {
        period.lowest[axis] = std::min(period.lowest[axis], step.reached[axis]);
        period.highest[axis] = std::max(period.highest[axis], step.reached[axis]);
    }
    period.emptyStrips += step.done.actuation.action == StripAction::Empty ? 1 : 0;

    // The edit may have mended the loop, so a failure soon after it need not stand.
    period.tracking.observe(rule, step.done, step.targetMoved,
                            period.from > 0 ? period.from + rule.memory() : 0);
}

void RunLog::serialize(Archive& archive, std::size_t steps) {
    const AnalysisRequest usual = present().argument.request;
    const std::size_t states = present().start.size();
    archive.list(periods_, kMaxHistory, [&](RunPeriod& period) {
        Argument& argument = period.argument;
        ReferenceOptions& reference = argument.request.reference;
        argument.request.start = usual.start;
        reference.shaping = usual.reference.shaping;
        archive.count(period.from, steps);
        for (double* value : {&argument.strip.sigma, &argument.strip.gammaDelta, &argument.guesses.lambda1,
                              &argument.guesses.lambda2}) {
            archive.positive(*value);
        }
        for (double* value : {&argument.guesses.beta, &argument.request.targets.lower,
                              &argument.request.targets.upper, &reference.integral}) {
            archive.number(*value);
        }
        if (archive.present(reference.bound.has_value())) {
            archive.positive(reference.bound ? *reference.bound : reference.bound.emplace());
        }
        for (Tracking* tracking : {&period.tracking.latest, &period.tracking.judged}) {
            archive.count(tracking->endStep, steps);
            for (double* value :
                 {&tracking->steps, &tracking->squaredErrors, &tracking->atLimit, &tracking->stripActed}) {
                archive.rawNumbers({value, 1});
            }
        }
        for (double* value : {&period.startNorm, &period.peakNorm, &period.peakReference}) {
            archive.rawNumbers({value, 1});
        }
        archive.count(period.emptyStrips, steps);
        archive.count(period.tracking.waited, steps);
        for (State* state : {&period.start, &period.lowest, &period.highest}) {
            state->resize(states);
            if (archive.format() > 6) {
                archive.rawNumbers(*state);
            }
        }
        if (archive.format() > 6) {
            std::optional<Interval>& filtered = argument.request.filteredTargets;
            if (archive.present(period.unfilteredFrom.has_value())) {
                archive.count(
                    period.unfilteredFrom ? *period.unfilteredFrom : period.unfilteredFrom.emplace(), steps);
            }
            archive.choice(argument.request.basis, StripBasis::Model);
            if (archive.present(filtered.has_value())) {
                archive.number((filtered ? *filtered : filtered.emplace()).lower);
                archive.number(filtered->upper);
            }
        }
    });
    archive.require(!periods_.empty(), "the record of the run");
}

std::string reasonFor(const LearningPause& pause) {
    return "it made the measured error " + roundedText(pause.errorRatio) + " times as large, so the " +
           (pause.keepsBest ? "best" : "trained") + " weights are back";
}

std::optional<PausedLearning> pausedLearningOf(const Regulator& regulator, const Learning& learning) {
    const std::optional<LearningPause> pause = regulator.law().learningPause();
    if (!pause || learning.mode == LearningMode::Frozen) {
        return std::nullopt;
    }
    return PausedLearning{regulator.steps() - std::min(pause->steps + 1, regulator.steps()),
                          reasonFor(*pause)};
}

} // namespace dl
