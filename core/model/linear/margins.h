// Stability and margins of a sampled feedback loop, from its frequency response.
//
// The loop gain is given as L = numerator / denominator, where both are analytic on and outside the unit
// circle and their sum is 1 at z = ∞. The closed loop is stable exactly if that sum does not wind round 0. So
// integrators, unstable plants and dead times of any length need no special case.
#pragma once

#include "core/model/linear/transfer_matrix.h"

#include <functional>
#include <span>

namespace dl {

struct LoopPoint {
    double frequency; ///< in radians a step
    Complex numerator;
    Complex denominator;

    Complex gain() const { return numerator * reciprocal(denominator); }
    Complex characteristic() const { return numerator + denominator; }
    /// |1 / (1 + L)|
    double sensitivity() const { return std::sqrt(std::norm(denominator) / std::norm(characteristic())); }
};

/// From near 0 to π, as densely as the phases ask. `delay` is the longest dead time in the loop, in steps,
/// and `widestRatio` the most that a frequency may be of the one before. No step passes over one of the
/// `resonances`, which rise, since the turns of two narrow ones would look like none.
std::vector<LoopPoint> sweepLoop(const std::function<LoopPoint(const Frequency&)>& loop, double delay,
                                 double widestRatio = 2, std::span<const double> resonances = {});

/// An unstable loop has an infinite peak, and no room in any direction.
struct Margins {
    bool stable = true;
    double sensitivityPeak = 0; ///< Ms
    double gainUp = INFINITY;   ///< this and the next: the factors at which it turns unstable
    double gainDown = 0;
    double phaseDegrees = INFINITY;
    double moreDelay = INFINITY; ///< this and the next: in steps
    double lessDelay = INFINITY;
    /// Where the peak lies, and the crossings that set gainUp and the phase margin; NaN where there is none.
    double peakFrequency = NAN;
    double gainFrequency = NAN;
    double phaseFrequency = NAN;
};

/// `plantDelay` is the dead time that could be taken away. Where the loop stands that, lessDelay is infinite.
Margins marginsOf(std::span<const LoopPoint> sweep, double plantDelay);

/// The tighter of each. The frequencies are those of the one with the higher peak.
Margins worstOf(const Margins& first, const Margins& second);

} // namespace dl
