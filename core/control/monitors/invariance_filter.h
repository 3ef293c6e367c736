// What makes the proven region true of the running controller. Whatever the kernels, the observer and
// integral action ask for, the input stays within
//
//   min(v₁, v₂) − σ − γ_Δ‖x‖  ≤  u  ≤  max(v₁, v₂) + σ + γ_Δ‖x‖
//
// where v₁ and v₂ are the shaper's inputs for the two ends of the targets' range. They and x are taken at the
// centre of the reading's cell, so that a proof has only so many cases to try. The filter stands aside while
// a premise of that proof is broken, since it would then only keep the loop from answering a large load.
#pragma once

#include "core/control/law.h"
#include "core/method/3_5_algorithm_1.h"
#include "core/model/step_envelope.h"

namespace dl {

/// The inputs of a cell before the allowance, and its ‖x‖. In scaled units, as are the targets.
struct CellInputs {
    Interval inputs;
    double stateNorm;
};

CellInputs cellInputsOf(const Shaper& shaper, const Calibration& calibration, const State& centre,
                        Interval targets);

class InvarianceFilter {
public:
    /// Without `parts.stepBounds` it admits every input.
    explicit InvarianceFilter(const LawParts& parts);

    /// Moves the decided input into the range that it admits. True if that was needed.
    bool confine(Decision& decision, const LawInput& input, const Tuning& tuning);
    void noteApplied(double input);
    /// The next readings will not be the outcome of the last input.
    void interrupt() { last_.reset(); }
    /// For another plant.
    void restart();

    /// The steps of the plant that have broken the envelope.
    std::size_t misses() const { return misses_; }

    void serialize(Archive& archive);

private:
    /// Whether the premises have held for long enough.
    bool applies(const LawInput& input, Interval targets);
    const Calibration& calibration() const { return trained_->trainingSet().calibration(); }

    std::shared_ptr<const StepBounds> bounds_;
    std::shared_ptr<const Shaper> shaper_;
    std::shared_ptr<const KernelInverse> trained_;
    std::optional<Sample> last_; ///< physical
    std::size_t stepsAside_ = 0;
    std::size_t misses_ = 0;
};

} // namespace dl
