// All that the simulation knows of a plant. Physical units throughout.
#pragma once

#include "core/base/random.h"
#include "core/model/identification.h"
#include "core/numeric/training_data.h"

#include <functional>

namespace dl {

struct Quantity {
    std::string name;
    std::string unit;
};

struct PlantConstant {
    std::string name;
    double value;
    std::string unit;
    Interval range{-1e30, 1e30};
};

enum class ExperimentKind { Auto, Levels, Prbs, Multisine, Chirp, Feedback, Step, Relay };

/// Keeps the plant near a random setpoint while data are gathered.
struct RoughFeedback {
    std::function<double(const State& state, double setpoint, std::span<const double> constants)> law;
    Interval setpoints;
    double dither = 0;
};

/// Where the plant's behaviour changes so much that data from beyond spoil the controller.
struct OperatingLimit {
    std::size_t state;
    Interval range;
    std::string consequence;
};

/// A signal that moves the plant and is measured, but is not the controller's to set.
struct MeasuredDisturbance {
    Quantity quantity;
    Interval range;
    /// Its values in an experiment of so many steps. Without this they are random levels.
    std::function<std::vector<double>(std::size_t steps, Random& random)> course;
};

/// What an identified plant has besides its states.
struct HiddenState {
    ModelState model{};
    double force = 0; ///< of its paths, in this step
};

/// Gives the next state without noise. The measured disturbances follow the constants. It may be called from
/// several threads at once.
class Dynamics {
public:
    using Step = std::function<State(const State& state, double input, std::span<const double> constants,
                                     HiddenState& hidden)>;

    Dynamics() = default;
    /// For equations whose states are all that there is.
    template <std::invocable<const State&, double, std::span<const double>> Equations>
    Dynamics(Equations equations)
        : step_([equations](const State& state, double input, std::span<const double> constants,
                            HiddenState&) { return equations(state, input, constants); }) {}
    explicit Dynamics(Step step) : step_(std::move(step)), hasHiddenState_(true) {}

    bool hasHiddenState() const { return hasHiddenState_; }
    State operator()(const State& state, double input, std::span<const double> constants,
                     HiddenState& hidden) const {
        return step_(state, input, constants, hidden);
    }

private:
    Step step_;
    bool hasHiddenState_ = false;
};

/// How the measured disturbances act on an identified plant.
struct PlantPaths {
    std::vector<SampledPath> paths;
    Scaling scaling;
};

inline constexpr std::string_view kFittedPlant = "fitted";

struct Plant {
    std::string name;
    std::vector<Quantity> states;
    Quantity input{"u", ""};
    std::vector<PlantConstant> constants;
    Dynamics advance;
    double period = 0; ///< in seconds; 0 when it has none
    Interval inputRange;
    State start;
    State disturbance;

    std::vector<std::size_t> sensors; ///< the states that are measured; empty: all
    State sensorNoise;                ///< for each state; empty: none
    State resolution;                 ///< the same
    std::size_t delay = 0;            ///< in steps
    /// The input that is on its way at step 0, for a start state. Without one it is 0, or the nearest limit.
    std::function<double(const State& start)> steadyInput;

    ExperimentKind experiment = ExperimentKind::Levels;
    std::size_t longestHold = 1;
    RoughFeedback feedback;
    std::optional<OperatingLimit> operatingLimit;

    std::size_t tracked = 0;
    std::vector<double> levels; ///< targets that suit the tracked state; may be empty
    bool needsShaping = true;

    std::optional<FitReport> fit;

    std::vector<MeasuredDisturbance> measured;
    PlantPaths paths;
    Hysteresis hysteresis; ///< of the actuator, ahead of any load
};

} // namespace dl
