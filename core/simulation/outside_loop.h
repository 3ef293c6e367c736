// A simulation's regulator, taken out to control an outside plant. It checks what it is given.
#pragma once

#include "core/simulation/simulation.h"

namespace dl {

class OutsideLoop {
public:
    /// Keeps all that the simulation has learned. The outside plant does not continue the simulated one, so
    /// no sample is formed across the hand-over. Scheduled events stay behind.
    explicit OutsideLoop(const Simulation& simulation);

    std::size_t states() const { return shape_.states; }
    TraceShape traceShape() const { return shape_; }
    /// Whether a step needs only a target, and no whole reference.
    bool takesTargets() const { return options_.reference.shaping || shape_.hidden > 0; }

    /// These throw InputError for a wrong size or a value that is not finite, and then change nothing.
    StepRecord track(std::span<const double> state, double target);
    StepRecord follow(std::span<const double> state, std::span<const double> reference);

private:
    State checked(std::span<const double> values, std::string_view what) const;

    Regulator regulator_;
    RegulatorOptions options_;
    TraceShape shape_;
};

} // namespace dl
