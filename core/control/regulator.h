// The whole control law in physical units: scaling, the observer if there is one, the reference shaper with
// its integral action, and the controller or one of its baselines. It knows no plant, so it serves the
// simulation and a real rig alike.
#pragma once

#include "core/control/controller.h"
#include "core/control/observer_model.h"
#include "core/control/pid.h"
#include "core/control/rolling_predictor.h"
#include "core/control/shaper.h"

namespace dl {

enum class ControllerKind { Kernel, Midpoint, LocalLinear, Pid };

struct ReferenceOptions {
    bool shaping = true;
    double integral = 0;
    std::optional<double> bound; ///< r̄, when the user gave one

    bool operator==(const ReferenceOptions&) const = default;
};

/// How a long dead time is bridged.
enum class Prediction { Whole, Rolling };

struct RegulatorOptions {
    ControllerKind kind = ControllerKind::Kernel;
    Tuning tuning;
    ReferenceOptions reference;
    Prediction prediction = Prediction::Rolling;
};

/// The reference for a target, in scaled units. Shaped references are held inside a given bound.
Shaped referenceFor(const Shaper& shaper, const ReferenceOptions& options, Norm norm, const State& state,
                    Goal goal);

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
    double error = 0;        ///< the tracked reading less the target that was issued for it
    double inverseError = 0; ///< the RMS of Decision::miss over about the last twenty steps
    State estimate;          ///< of each measured signal; empty without the observer
    State hidden;            ///< the model's state z, then the load on w; empty without the observer
};

/// A step that something else controlled, in physical units.
struct WatchedStep {
    State measured;
    double input = 0;
};

class Regulator {
public:
    /// `sensing` is null without the observer.
    Regulator(Controller controller, std::shared_ptr<const Shaper> shaper,
              std::shared_ptr<const ObserverModel> sensing, const PidGains& pidGains);

    void makeRoom(const Learning& learning) { controller_.makeRoom(learning); }

    /// Steers the tracked state toward a target for the next step.
    StepRecord track(const State& measured, double target, const RegulatorOptions& options);
    /// Steers toward a whole next state, unshaped. Of that the observer can use only the tracked signal.
    StepRecord follow(const State& state, const State& reference, const RegulatorOptions& options);

    /// The next state will not be the outcome of the last input.
    void breakRecord();
    /// A step that passed without a decision. The observer follows it, and nothing is learned across it.
    void passOver(const WatchedStep& step);
    /// Prepares a start without a bump from the steps just before it: the observer follows them, and the
    /// controller is lifted by the load that the latest show.
    void startBumpless(std::span<const WatchedStep> past, const RegulatorOptions& options);

    std::size_t steps() const { return steps_; }
    const Controller& controller() const { return controller_; }
    const Shaper& shaper() const { return *shaper_; }
    const Pid& pid() const { return pid_; }
    /// The controller's scaled state if these were the next readings.
    State stateFor(const State& measured) const;
    /// The one that it last acted on.
    const State& lastState() const { return lastState_; }

    void transfer(Archive& archive);

private:
    struct Order {
        State state;
        State reference;
        Goal goal;
        double reading; ///< of the tracked signal
    };

    State observe(const State& measured, Prediction prediction);
    void integrate(double tracked, const RegulatorOptions& options);
    StepRecord act(const Order& order, const RegulatorOptions& options);
    Decision decide(const Order& order, const RegulatorOptions& options);
    void finishObserving(StepRecord& record);
    const Calibration& calibration() const { return controller_.design().calibration(); }

    Controller controller_;
    std::shared_ptr<const Shaper> shaper_;
    std::shared_ptr<const ObserverModel> sensing_;
    std::optional<Observer> observer_;
    std::optional<RollingPredictor> rolling_;
    Pid pid_;
    State lastState_;
    std::size_t steps_ = 0;
    double targetShift_ = 0; ///< the integral of the error
    double lastTarget_ = 0;
    bool integrating_ = false;
    double squaredMiss_ = 0;
    double bias_ = 0; ///< of a baseline that took over a real plant; such a run is never saved
};

} // namespace dl
