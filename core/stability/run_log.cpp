#include "core/stability/run_log.h"

#include "core/base/limits.h"

namespace dl {

void RunLog::begin(std::size_t step, const Argument& argument, double stateNorm) {
    if (!stretches_.empty() && present().from == step) {
        stretches_.pop_back();
    }
    const bool goesOn = !stretches_.empty() && present().argument == argument;
    stretches_.push_back({step, argument, goesOn ? present().startNorm : stateNorm});
}

void RunLog::observe(const ObservedStep& step) {
    RunStretch& stretch = present();
    stretch.peakNorm = std::isnan(step.stateNorm) ? INFINITY : std::max(stretch.peakNorm, step.stateNorm);
    stretch.peakReference = std::max(stretch.peakReference, step.referenceNorm);
    stretch.emptyStrips += step.action == StripAction::Empty ? 1 : 0;

    stretch.waited = step.targetMoved ? 0 : stretch.waited + 1;
    if (stretch.waited < step.patience) {
        return;
    }
    Tracking& batch = stretch.latest;
    batch.endStep = step.step + 1;
    batch.steps += 1;
    batch.squaredErrors += step.error * step.error;
    batch.atLimit += step.atLimit ? 1 : 0;
    batch.stripActed += step.action != StripAction::Idle ? 1 : 0;
    if (batch.steps >= static_cast<double>(step.batch)) {
        stretch.judged = stretch.judged.fails() ? stretch.judged : batch;
        batch = {};
    }
}

void RunLog::transfer(Archive& archive, std::size_t steps) {
    const AnalysisRequest usual = present().argument.request;
    archive.list(stretches_, kMaxHistory, [&](RunStretch& stretch) {
        Argument& argument = stretch.argument;
        ReferenceOptions& reference = argument.request.reference;
        argument.request.start = usual.start;
        reference.shaping = usual.reference.shaping;
        archive.count(stretch.from, steps);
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
        for (Tracking* tracking : {&stretch.latest, &stretch.judged}) {
            archive.count(tracking->endStep, steps);
            for (double* value :
                 {&tracking->steps, &tracking->squaredErrors, &tracking->atLimit, &tracking->stripActed}) {
                archive.rawNumbers({value, 1});
            }
        }
        for (double* value : {&stretch.startNorm, &stretch.peakNorm, &stretch.peakReference}) {
            archive.rawNumbers({value, 1});
        }
        archive.count(stretch.emptyStrips, steps);
        archive.count(stretch.waited, steps);
    });
    archive.require(!stretches_.empty(), "the record of the run");
}

} // namespace dl
