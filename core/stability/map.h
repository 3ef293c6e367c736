// The verdict over the σ–γ_Δ plane, and D₀/2 along σ.
#pragma once

#include "core/stability/verdict.h"

namespace dl {

struct StabilityMap {
    static constexpr std::size_t kColumns = 180;
    static constexpr std::size_t kRows = 90;

    std::shared_ptr<const Analysis> analysis;
    Premises premises;
    Interval sigmas;            ///< spaced logarithmically
    Interval gammaDeltas;       ///< from 0 to a little beyond the limit
    std::vector<Verdict> cells; ///< row by row, each judged at its centre

    /// At a position in cells, counted from the lower left corner.
    StripTuning at(double column, double row) const;
    Evaluation evaluate(StripTuning strip) const { return dl::evaluate(*analysis, premises, strip); }
};

/// The ranges that the map and the sliders cover.
Interval sigmaRange(const Analysis& analysis);
Interval gammaDeltaRange(const Analysis& analysis, const Guesses& guesses);

StabilityMap mapVerdicts(std::shared_ptr<const Analysis> analysis, const Premises& premises);

struct SigmaCurve {
    std::vector<double> sigmas;
    std::vector<double> halfGapLower;
    std::vector<double> halfGapUpper;
    std::optional<Interval> guaranteed;
};

/// Empty when γ_Δ is not valid.
SigmaCurve sigmaCurve(const StabilityMap& map, double gammaDelta);

} // namespace dl
