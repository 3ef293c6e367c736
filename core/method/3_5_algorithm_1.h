// Section 3.5, Algorithm 1, with the on-line estimates of Section 4.1. All in scaled units.
//
// The input is u_t = f_t(x_t, r_{t+1}). In each step the weights of f are projected on the slabs of the
// latest samples and then on the strip, as in (21) and (39).
#pragma once

#include "core/method/3_4_slabs.h"
#include "core/method/3_5_parameters.h"
#include "core/method/4_1_online_estimates.h"

#include <optional>

namespace dl {

class KernelInverse {
public:
    /// A controller that knows nothing yet, except what `estimates` have seen.
    KernelInverse(std::shared_ptr<const TrainingSet> trainingSet, OnlineEstimates estimates);

    /// Algorithm 1 for t < 0: one pass of projections over the training data.
    void trainByProjections(const Learning& learning, const Progress& progress);
    /// Starts from a function that was fitted to the training data.
    void startFrom(KernelSum function);

    /// Takes now the memory that steps would else ask for as they go.
    void makeRoom(const Learning& learning);

    /// One step t ≥ 0. The returned input is taken to be applied, and `state` to be the outcome of the last
    /// one. With a `fallback`, that is the input where the strip is empty or the state is outside the data,
    /// and nothing is learned there.
    Decision step(const State& state, const State& reference, const Tuning& tuning,
                  std::optional<double> fallback = {});
    /// The actuator applied another input than the last step returned.
    void noteApplied(double input) {
        if (pending_) {
            pending_->input = input;
        }
    }
    /// For a law that learns in another way: only the estimates take the sample.
    void refineEstimates(const Sample& sample);

    /// For an earlier form of its function, right after a step that did not fall back: the value at that
    /// step's point.
    double valueOf(const KernelSum& earlier) { return earlier.valueAt(present_); }
    /// Likewise, by how much it misses the newest sample, which there must be.
    double newestMissOf(const KernelSum& earlier, const Learning& learning) {
        return slabs_.newestMiss(earlier, learning.window);
    }

    /// A sample that the function misses by more than this counts as if it were missed by this much.
    double believedMiss(const Learning& learning) const;

    /// The next state will not be the outcome of the last input.
    void breakRecord() { pending_.reset(); }

    /// Lifts the inverse, at the last of these steps, by the mean of what it misses them by. They were taken
    /// under another's control, and the lift is the load that the plant now carries.
    void alignWith(std::span<const Sample> steps, const Learning& learning);

    /// The envelope and the strip at a point, with today's estimates. The input is left at 0.
    Decision boundsAt(const State& state, const State& reference, const Tuning& tuning,
                      std::optional<double> modelInput = {}) const;

    double slabHalfWidth(const Learning& learning) const;

    const TrainingSet& trainingSet() const { return *trainingSet_; }
    const KernelSum& function() const { return function_; }
    KernelSum& function() { return function_; }
    const OnlineEstimates& estimates() const { return estimates_; }

    void serialize(Archive& archive);

private:
    void recordLastStep(const State& outcome, LearningMode mode);
    void growDictionary(const Learning& learning);
    void projectOnSlabs(const Learning& learning);
    void projectOnStrip(Decision& decision, LearningMode mode);

    std::shared_ptr<const TrainingSet> trainingSet_;
    OnlineEstimates estimates_;
    KernelSum function_;
    SlabWindow slabs_;
    KernelRow present_; ///< the kernels at ω⁺_t
    /// The step that awaits its outcome. None at t = 0, since x₀ need not continue the training record.
    std::optional<Sample> pending_;
};

} // namespace dl
