#include "core/run/run_log.h"

#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/control/regulator.h"

namespace dl {

void RunLog::begin(std::size_t step, const Argument& argument, double stateNorm) {
    const TrackingMonitor tracking = periods_.empty() ? TrackingMonitor() : present().tracking;
    if (!periods_.empty() && present().from == step) {
        periods_.pop_back();
    }
    const bool goesOn = !periods_.empty() && present().argument == argument;
    periods_.push_back({.from = step,
                        .argument = argument,
                        .startNorm = goesOn ? present().startNorm : stateNorm,
                        .tracking = tracking});
}

void RunLog::observe(const ObservedStep& step, const TrackingRule& rule) {
    RunPeriod& period = present();
    period.peakNorm = std::isnan(step.stateNorm) ? INFINITY : std::max(period.peakNorm, step.stateNorm);
    period.peakReference = std::max(period.peakReference, step.referenceNorm);
    period.emptyStrips += step.done.actuation.action == StripAction::Empty ? 1 : 0;

    // The edit may have mended the loop, so a failure soon after it need not stand.
    period.tracking.observe(rule, step.done, step.targetMoved,
                            period.from > 0 ? period.from + rule.memory() : 0);
}

void RunLog::serialize(Archive& archive, std::size_t steps) {
    const AnalysisRequest usual = present().argument.request;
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
