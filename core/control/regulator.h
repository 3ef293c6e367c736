// The whole control law in physical units: scaling, the reference shaper with its integral action, and the
// controller or one of its baselines. It knows no plant, so it serves the simulation and a real rig alike.
#pragma once

#include "core/control/controller.h"
#include "core/control/pid.h"

namespace dl {

enum class ControllerKind { Kernel, Midpoint, LocalLinear, Pid };

struct ReferenceOptions {
    bool shaping = true;
    double integral = 0;
    std::optional<double> bound; ///< r̄, when the user gave one

    bool operator==(const ReferenceOptions&) const = default;
};

struct RegulatorOptions {
    ControllerKind kind = ControllerKind::Kernel;
    Tuning tuning;
    ReferenceOptions reference;
};

/// The reference for a target, in scaled units. Shaped references are held inside a given bound.
Shaped referenceFor(const Shaper& shaper, const ReferenceOptions& options, Norm norm, const State& state,
                    double target);

/// One row of the trace. Signals are physical, estimates scaled and without margins.
struct StepRecord {
    std::size_t step = 0;
    State state;
    State reference; ///< r_{t+1}
    double target = 0;
    double input = 0;
    Interval envelope;
    Interval strip;
    StripAction action = StripAction::Idle;
    std::size_t dictionary = 0;
    double delta = 0;
    double gammaStar = 0;
    double gammaG = 0;
    double gammaDelta = 0;
};

class Regulator {
public:
    Regulator(Controller controller, std::shared_ptr<const Shaper> shaper, const PidGains& pidGains);

    /// Steers the tracked state toward a target for the next step.
    StepRecord track(const State& state, double target, const RegulatorOptions& options);
    /// Steers toward a whole next state, unshaped.
    StepRecord follow(const State& state, const State& reference, const RegulatorOptions& options);

    /// The next state will not be the outcome of the last input.
    void breakRecord();

    std::size_t steps() const { return steps_; }
    const Controller& controller() const { return controller_; }
    const Shaper& shaper() const { return *shaper_; }

    void transfer(Archive& archive);

private:
    StepRecord act(const State& state, const State& reference, double target,
                   const RegulatorOptions& options);
    Decision decide(const State& state, const State& reference, double target,
                    const RegulatorOptions& options);
    const Calibration& calibration() const { return controller_.design().calibration(); }

    Controller controller_;
    std::shared_ptr<const Shaper> shaper_;
    Pid pid_;
    std::size_t steps_ = 0;
    double targetShift_ = 0; ///< the integral of the error
    double lastTarget_ = 0;
    bool integrating_ = false;
};

} // namespace dl
