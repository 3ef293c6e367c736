// Section 3.2. An input that meets (15) is within γ_Δ‖x‖ + σ of every inverse in the envelope, which is what
// the proof needs in (13). The weights that give such an input are the strip (20), or (37) with on-line
// estimates:
//
//   f̄ − γ_Δ‖x‖ − σ  ≤  u  ≤  f̲ + γ_Δ‖x‖ + σ
#pragma once

#include "core/base/state.h"

namespace dl {

struct StripTuning {
    double sigma = 0;
    double gammaDelta = 0; ///< γ̄_Δ

    bool operator==(const StripTuning&) const = default;
};

/// Outside: the state lay outside the data, and the law fell back.
enum class StripAction { Idle, Acted, Empty, Outside };

inline double allowanceOf(StripTuning strip, double stateNorm) {
    return strip.gammaDelta * stateNorm + strip.sigma;
}

/// Its ends cross when it is empty.
inline Interval stripOf(Interval envelope, double allowance) {
    return {envelope.upper - allowance, envelope.lower + allowance};
}

} // namespace dl
