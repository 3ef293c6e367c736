// Plants to rehearse on, made from the training data. All in scaled units.
#pragma once

#include "core/base/random.h"
#include "core/control/design.h"
#include "core/control/shaper.h"
#include "core/identification/identification.h"

#include <functional>

namespace dl {

class StandIn {
public:
    virtual ~StandIn() = default;

    virtual State read(Random& random) = 0;
    /// Returns the true tracked signal after the step.
    virtual double advance(double input, Random& random) = 0;
};

enum class Strain {
    None,     ///< as the data show it, but on the validation model where there is one
    Stronger, ///< the actuator has 1.4 times the gain
    Later,    ///< the dead time is longer
};

struct Cast {
    /// At rest at a level of the tracked signal.
    std::function<std::unique_ptr<StandIn>(Strain strain, double level)> make;
    std::vector<Strain> strains;
    Interval inputLimits;
    std::size_t tracked = 0; ///< among the readings
    /// A slow plant is rehearsed in steps of several rows.
    double rowsPerStep = 1;
    /// The power to which the steady error enters the cost as a factor. Where all states are measured
    /// cleanly, every brisk tuning crosses as fast as the limits allow, and they differ in how closely they
    /// settle.
    double steadyEmphasis = 0;
    /// The weight of the worst overshoot. Local models know nothing beyond their data, where it may lose the
    /// plant.
    double overshootEmphasis = 0;
};

/// The limits are physical.
Cast modelCast(const Identification& found, Interval inputLimits, double rowsPerStep);

/// The shaper's local models, disturbed as much as the data were. Both must outlive the cast.
Cast localCast(const Design& design, const Shaper& shaper);

/// See typicalMiss.
State typicalDisturbance(const Design& design, const Shaper& shaper);

} // namespace dl
