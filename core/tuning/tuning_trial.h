// A regulator tried on surrogate plants, with noise, targets and a load. The method and the PID beside it are
// both tuned by this one measure.
#pragma once

#include "core/tuning/surrogates.h"

namespace dl {

/// What the user asks of the loop.
struct Demands {
    std::vector<double> levels; ///< physical; at least two
    double jitter = 0.02;       ///< as a share of the input's range
    double load = 0.08;         ///< the same
};

/// The steps that the full input takes to move the plant across the levels, the slower way round.
std::size_t crossingSteps(const SurrogateSet& surrogates, Interval levels, std::size_t most);

/// How the sensor's noise gets to the input. That decides what the jitter of a trial in long steps says of
/// rows.
enum class NoisePath { Filtered, Direct };

class TuningTrial {
public:
    TuningTrial(SurrogateSet surrogates, Demands demands, std::size_t hold);

    const SurrogateSet& surrogates() const { return surrogates_; }
    std::size_t hold() const { return hold_; }

    /// The error on all surrogates, raised steeply where the jitter exceeds its budget.
    double cost(const Regulator& regulator, const RegulatorOptions& options, const Progress& progress,
                NoisePath path = NoisePath::Filtered) const;

private:
    /// Errors are shares of the levels' span, and the jitter of the input's range. All are infinite for a
    /// lost loop.
    struct Measures {
        double meanError = INFINITY;
        double steadyError = INFINITY; ///< late in each level
        double jitter = INFINITY;
        double overshoot = INFINITY; ///< the worst, before the load changes
    };

    /// Each level in turn. Halfway through each, the load comes or goes.
    Measures measure(const Regulator& regulator, const RegulatorOptions& options, std::size_t plant,
                     const Progress& progress) const;

    SurrogateSet surrogates_;
    Demands demands_;
    std::size_t hold_;
};

} // namespace dl
