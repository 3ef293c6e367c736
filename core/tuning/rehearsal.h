// A control law tried on stand-ins for the plant, with noise, targets and a load. The method and the PID
// beside it are both tuned by this one measure.
#pragma once

#include "core/tuning/stand_ins.h"

namespace dl {

/// What the user asks of the loop.
struct Demands {
    std::vector<double> levels; ///< scaled; at least two
    double jitter = 0.02;       ///< as a share of the input's range
    double load = 0.08;         ///< the same
};

/// The input for these readings and this target.
using ControlLaw = std::function<double(const State& readings, double target)>;

/// Errors are shares of the levels' span, and the jitter of the input's range. All are infinite for a lost
/// loop.
struct Rehearsed {
    double meanError = INFINITY;
    double steadyError = INFINITY; ///< late in each level
    double jitter = INFINITY;
    double overshoot = INFINITY; ///< the worst, before the load changes
};

/// The steps that the full input takes to move the plant across the levels, the slower way round.
std::size_t crossingSteps(const Cast& cast, Interval levels, std::size_t most);

/// How the sensor's noise gets to the input. That decides what the jitter of a rehearsal in long steps says
/// of rows.
enum class NoisePath { Filtered, Direct };

class Rehearsal {
public:
    Rehearsal(Cast cast, Demands demands, std::size_t hold);

    const Cast& cast() const { return cast_; }
    std::size_t hold() const { return hold_; }

    /// Each level in turn. Halfway through each, the load comes or goes.
    Rehearsed play(const ControlLaw& law, Strain strain) const;

    /// The error under all strains, raised steeply where the jitter exceeds its budget. `law` is copied for
    /// each.
    double cost(const ControlLaw& law, NoisePath path = NoisePath::Filtered) const;

private:
    Cast cast_;
    Demands demands_;
    std::size_t hold_;
};

} // namespace dl
