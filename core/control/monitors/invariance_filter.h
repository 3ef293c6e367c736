// What makes the proven region true of the running controller. Whatever the kernels, the observer and
// integral action ask for, the input stays within
//
//   min(v₁, v₂) − σ − γ_Δ‖x‖  ≤  u  ≤  max(v₁, v₂) + σ + γ_Δ‖x‖
//
// where v₁ and v₂ are the shaper's inputs for the two ends of the targets' range. They and x are taken at the
// centre of the reading's cell, so that a proof has only so many cases to try. The filter stands aside while
// a premise of that proof is broken, since it would then only keep the loop from answering a large load.
#pragma once

#include "core/base/archive.h"
#include "core/control/shaper.h"
#include "core/method/3_2_strip.h"
#include "core/numeric/scaling.h"

#include <optional>

namespace dl {

class StepEnvelope;

/// What the filter and the search for a region must share.
struct FilterDesign {
    const StepEnvelope& envelope;
    const Shaper& shaper;
    const Scaling& scaling;
    Norm norm;
    Interval targets; ///< scaled
};

struct CellInputs {
    Interval inputs; ///< v₁ and v₂, scaled
    double stateNorm;

    /// Physical, and not yet held to the input's limits. The allowance is scaled.
    Interval admitted(double allowance, const AxisScale& scale) const;
    Interval admitted(StripTuning strip, const AxisScale& scale) const {
        return admitted(allowanceOf(strip, stateNorm), scale);
    }
};

CellInputs cellInputsOf(const FilterDesign& design, std::size_t cell);

class InvarianceFilter {
public:
    /// The physical inputs that may follow these readings. Nothing while it stands aside, or far from the
    /// data.
    std::optional<Interval> admitted(const FilterDesign& design, const State& readings, StripTuning strip);
    void noteApplied(double input);
    /// For a step whose target lies outside the range, or whose input is another's.
    void standAside();
    /// The next readings will not be the outcome of the last input.
    void interrupt() { last_.reset(); }

    bool standsAside() const;

    void serialize(Archive& archive, std::size_t states);

private:
    std::optional<Sample> last_; ///< physical
    double recentMisses_ = 0;    ///< of the envelope; each fades over about a hundred steps
};

} // namespace dl
