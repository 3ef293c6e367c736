#include "core/method/3_5_algorithm_1.h"
#include "core/method/4_0_conditions.h"

namespace dl {

KernelInverse::KernelInverse(std::shared_ptr<const TrainingSet> trainingSet, OnlineEstimates estimates)
    : trainingSet_(std::move(trainingSet)), estimates_(std::move(estimates)),
      function_(2 * trainingSet_->calibration().states(), trainingSet_->calibration().kernelWidth),
      slabs_(2 * trainingSet_->calibration().states()) {}

void KernelInverse::makeRoom(const Learning& learning) {
    function_.makeRoom();
    slabs_.makeRoom(learning.window);
}

Decision KernelInverse::step(const State& state, const State& reference, const Tuning& tuning,
                             std::optional<double> fallback) {
    // Step 1: x_t completes the last sample, and ω⁺_t = (x_t, r_{t+1}).
    recordLastStep(state, tuning.learning.mode);
    Decision decision = boundsAt(state, reference, tuning, fallback);
    present_.moveTo(trainingSet_->calibration().coordinates.omega(state, reference));
    // Two additions to the paper: a limit on what one sample can teach, and a fallback.
    const double miss = pending_ ? slabs_.newestMiss(function_, tuning.learning.window) : 0;
    if (const double most = believedMiss(tuning.learning); std::abs(miss) > most) {
        slabs_.shiftNewest(std::copysign(most, miss) - miss, tuning.learning.window);
    }
    if (const bool empty = decision.strip.width() < 0; fallback && (empty || !trainingSet_->covers(state))) {
        pending_.reset();
        decision.input = *fallback;
        decision.action = empty ? StripAction::Empty : StripAction::Outside;
        decision.dictionary = function_.size();
        return decision;
    }
    if (tuning.learning.mode != LearningMode::Frozen) {
        growDictionary(tuning.learning); // step 2
        projectOnSlabs(tuning.learning); // step 3
    }
    decision.miss = miss;
    decision.dictionary = function_.size();
    projectOnStrip(decision, tuning.learning.mode); // the end of step 3, and step 4
    decision.input = trainingSet_->scaledInputLimits().clamp(decision.input);
    pending_ = Sample{.state = state, .input = decision.input};
    return decision;
}

void KernelInverse::refineEstimates(const Sample& sample) {
    estimates_.add(sample, joined(trainingSet_->calibration().coordinates.omega(sample.state, sample.next),
                                  State{sample.input}));
}

void KernelInverse::alignWith(std::span<const Sample> steps, const Learning& learning) {
    if (steps.empty()) {
        return;
    }
    double miss = 0;
    for (const Sample& step : steps) {
        present_.moveTo(trainingSet_->calibration().coordinates.omega(step.state, step.next));
        miss += (step.input - function_.valueAt(present_)) / static_cast<double>(steps.size());
    }
    function_.offer(present_, learning.coherence);
    function_.fill(present_);
    function_.shift(present_, miss);
    // The slabs of the training record know nothing of that load, and would pull the lift back.
    slabs_ = SlabWindow(2 * trainingSet_->calibration().states());
    makeRoom(learning);
    for (const Row& row : inverseRows(steps, trainingSet_->calibration().coordinates)) {
        slabs_.add(row);
    }
}

void KernelInverse::recordLastStep(const State& outcome, LearningMode mode) {
    if (pending_) {
        pending_->next = outcome;
        const Row row = joined(trainingSet_->calibration().coordinates.omega(pending_->state, outcome),
                               State{pending_->input});
        slabs_.add(row);
        if (mode == LearningMode::Adaptive) {
            estimates_.add(*pending_, row);
        }
    }
}

double KernelInverse::believedMiss(const Learning& learning) const {
    // A lasting change is still learned, by this much a step.
    constexpr double kShareOfRange = 0.03;
    return learning.rejectsOutliers ? trainingSet_->calibration().inflated().delta +
                                          kShareOfRange * trainingSet_->scaledInputLimits().width()
                                    : INFINITY;
}

void KernelInverse::growDictionary(const Learning& learning) {
    if (pending_) {
        function_.offer(slabs_.newestRow(learning.window), learning.coherence);
    }
    function_.offer(present_, learning.coherence);
}

double KernelInverse::slabHalfWidth(const Learning& learning) const {
    const double trained = trainingSet_->calibration().inflated().delta;
    const double noise = learning.mode == LearningMode::Fixed ? trained
                         : learning.rejectsOutliers           ? std::min(estimates_.delta(), trained)
                                                              : estimates_.delta();
    return learning.slabShare * noise;
}

void KernelInverse::projectOnSlabs(const Learning& learning) {
    slabs_.averageProjections(function_, learning.window, slabHalfWidth(learning));
}

Decision KernelInverse::boundsAt(const State& state, const State& reference, const Tuning& tuning,
                                 std::optional<double> modelInput) const {
    const Calibration& calibration = trainingSet_->calibration();
    Decision decision{.gammaDelta = tuning.strip.gammaDelta};
    if (tuning.learning.mode == LearningMode::Adaptive) {
        decision.gammaDelta = onlineGammaDelta(
            decision.gammaDelta, (estimates_.gammaG() + calibration.margins.gammaG) * tuning.lambda2);
    }
    if (std::isinf(tuning.strip.sigma)) {
        // A trial without the strip need not pay for the envelope.
        decision.envelope = decision.strip = {-INFINITY, INFINITY};
        return decision;
    }
    decision.envelope =
        trainingSet_->envelopeGiven(estimates_.gammaStar(), calibration.coordinates.omega(state, reference));
    Interval basis = decision.envelope;
    if (tuning.basis == StripBasis::Model && modelInput) {
        basis.lower = basis.upper = decision.envelope.clamp(*modelInput);
    }
    decision.strip = stripOf(
        basis, allowanceOf({tuning.strip.sigma, decision.gammaDelta}, length(state, calibration.norm)));
    return decision;
}

void KernelInverse::projectOnStrip(Decision& decision, LearningMode mode) {
    const double proposed = function_.valueAt(present_);
    const bool empty = decision.strip.width() < 0;
    decision.input = empty ? decision.envelope.middle() : decision.strip.clamp(proposed);
    decision.action = empty                        ? StripAction::Empty
                      : decision.input != proposed ? StripAction::Acted
                                                   : StripAction::Idle;
    if (decision.action != StripAction::Idle && mode != LearningMode::Frozen) {
        function_.shift(present_, decision.input - proposed);
    }
}

void KernelInverse::trainByProjections(const Learning& learning, const Progress& progress) {
    for (const Row& row : inverseRows(trainingSet_->samples(), trainingSet_->calibration().coordinates)) {
        progress.throwIfCancelled();
        present_.moveTo({row.data(), row.size() - 1});
        growDictionary(learning);
        projectOnSlabs(learning);
        slabs_.add(row);
    }
}

void KernelInverse::startFrom(KernelSum function) {
    function_ = std::move(function);
    for (const Row& row : inverseRows(trainingSet_->samples(), trainingSet_->calibration().coordinates)) {
        slabs_.add(row);
    }
}

void KernelInverse::serialize(Archive& archive) {
    estimates_.serialize(archive);
    function_.serialize(archive);
    slabs_.serialize(archive);
    bool started = pending_.has_value();
    archive.flag(started);
    if (started) {
        Sample& last = pending_ ? *pending_ : pending_.emplace();
        last.state.resize(trainingSet_->calibration().states());
        archive.numbers(last.state);
        archive.number(last.input);
    }
}

} // namespace dl
