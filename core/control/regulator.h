// The whole controller, in physical units:
//
//   readings → estimator → shaper, with integral action on its target → law → input limits and filter →
//   inverse of any hysteresis → actuator
//
// Where the output has limits, the target first passes a governor, and is recorded as held to those.
//
// It knows no plant, so it serves tuning, the simulation and a real rig alike. It is a value: to replace it
// during a run, start another without a bump.
#pragma once

#include "core/base/cloned.h"
#include "core/control/actuator.h"
#include "core/control/governor.h"
#include "core/control/law.h"
#include "core/control/monitors/invariance_filter.h"

namespace dl {

struct StepBounds;

struct ReferenceOptions {
    bool shaping = true;
    double integral = 0;
    std::optional<double> bound; ///< r̄, when the user gave one

    bool operator==(const ReferenceOptions&) const = default;
};

/// What integral action does while the input is at a limit.
enum class AntiWindup {
    Rests,
    Unwinds ///< where it is itself what holds the signal off its target
};

/// All that may change from one step to the next.
struct RegulatorOptions {
    Tuning tuning;
    ReferenceOptions reference;
    Actuator actuator;
    AntiWindup antiWindup = AntiWindup::Unwinds;
    Governor governor;
};

/// The reference for a target, in scaled units. Shaped references are held inside a given bound.
Shaped referenceFor(const Shaper& shaper, const ReferenceOptions& options, Norm norm, const State& state,
                    Goal goal);

/// The units and limits of the controller's state and input.
struct RegulatorUnits {
    Scaling scaling;
    Interval inputLimits;    ///< physical
    std::size_t tracked = 0; ///< in the state
    double trackedRange = 2; ///< in the training data, scaled
    Norm norm = Norm::Infinity;
    std::vector<Interval> disturbanceRanges;      ///< physical, in the training data
    std::shared_ptr<const StepBounds> stepBounds; ///< for the InvarianceFilter; may be null
};

RegulatorUnits unitsOf(const TrainingSet& trainingSet, std::size_t tracked);

struct Actuation {
    double input;
    StripAction action;
    double correction = 0; ///< see Decision
    double demand = input; ///< before the actuator
};

class Regulator {
public:
    /// The shaper may be null for a law that needs no reference.
    Regulator(RegulatorUnits units, const Estimator& estimator, std::shared_ptr<const Shaper> shaper,
              const Law& law);

    void makeRoom(const Learning& learning) { law_->makeRoom(learning); }

    /// Steers the tracked signal toward a target for the next step. Fills `record` if there is one. A
    /// disturbance that is not finite, or is absurdly far from the record, keeps its last value.
    Actuation track(const Readings& readings, Setpoint setpoint, const RegulatorOptions& options,
                    StepRecord* record = nullptr);
    /// The same in two halves, for a caller that learns only later which input was applied. Where that is not
    /// the one proposed, the law and the actuator go on from it.
    Actuation propose(const Readings& readings, Setpoint setpoint, const RegulatorOptions& options,
                      StepRecord* record);
    /// Returns the input by which it was overridden, as a mean over any relay's cycle, if it was.
    std::optional<double> noteApplied(const Actuation& proposed, double applied, const Actuator& actuator);
    /// Steers toward a whole next state, unshaped. Requires that the state is the readings.
    StepRecord follow(const Readings& readings, State reference, const RegulatorOptions& options);

    /// The next state will not be the outcome of the last input.
    void breakRecord();
    /// The next readings are neither to be learned from nor to be integrated.
    void interruptLearning();
    /// Forgets where the plant stood, but neither its last input nor anything that was learned.
    void forgetState();
    /// At step 0 for another plant, with all that it has learned.
    void restart();
    /// A step that passed without a decision. The estimator follows it, and nothing is learned across it.
    void passOver(const WatchedStep& step);
    /// Prepares a start without a bump from the steps just before it.
    void startBumpless(std::span<const WatchedStep> past, const RegulatorOptions& options);

    /// Goes on in another's place. Its first input is that one's last, and the difference to its own fades
    /// with that time constant.
    void takeOverFrom(const Regulator& old, std::optional<double> lastInput, std::size_t fadingSteps);

    std::size_t steps() const { return steps_; }
    const RegulatorUnits& units() const { return *units_; }
    const Estimator& estimator() const { return *estimator_; }
    const Shaper& shaper() const { return *shaper_; }
    const Law& law() const { return *law_; }
    void replaceLaw(std::unique_ptr<Law> law) { law_ = Cloned(std::move(law)); }
    /// The scaled state that it last acted on.
    const State& lastState() const { return lastState_; }

    const InvarianceFilter& filter() const { return filter_; }

    /// The last demand as any rate limit let it through, or nothing where the actuator is ideal.
    std::optional<double> lastDemand() const { return actuator_.lastDemand(); }

    /// As they were last used.
    const Disturbances& disturbances() const { return disturbances_; }
    /// For each disturbance, the latest steps in a row for which it had to be held.
    const Disturbances& stepsHeld() const { return stepsHeld_; }

    /// Before format 4 the law is read first, by readEarlierLaw.
    void serialize(Archive& archive);

private:
    /// Takes the input of a step, and returns what the plant gets of it.
    double delivered(double input);
    void integrate(double tracked, const RegulatorOptions& options);
    void actuate(Actuation& actuation, const Actuator& actuator);
    /// The input as the InvarianceFilter lets it through.
    double filtered(double wanted, const LawInput& input, const State& readings, const Tuning& tuning);
    Actuation act(LawInput& input, const State& readings, const RegulatorOptions& options,
                  StepRecord* record);
    const Disturbances& hold(const Disturbances& given);

    std::shared_ptr<const RegulatorUnits> units_;
    Cloned<Estimator> estimator_;
    std::shared_ptr<const Shaper> shaper_;
    Cloned<Law> law_;
    State lastState_;
    std::size_t steps_ = 0;
    double targetShift_ = 0; ///< the integral of the error
    double lastTarget_ = 0;
    bool integrating_ = false;
    double squaredMiss_ = 0;
    std::optional<double> inputToMatch_; ///< these three: see takeOverFrom
    double bumplessOffset_ = 0;
    double offsetKept_ = 0;
    RunningGovernor governor_;
    InvarianceFilter filter_;
    RunningActuator actuator_;
    Hysteresis hysteresis_;
    Valve valve_;
    std::optional<double>
        meanApplied_; ///< see noteApplied; it matters only on a real plant, and is not saved
    Disturbances disturbances_;
    Disturbances stepsHeld_;
};

} // namespace dl
