// Simulated rigs as people own them: one noisy, coarse sensor, dead time, friction and loads. The controller
// is told only their record, their input limits and their targets.
#pragma once

#include "core/run/outside_loop.h"
#include "core/tuning/tuning_trial.h"

namespace dl::test {

/// Holds the plant near a wandering setpoint while its record is made.
struct RecordFeedback {
    double gain;
    double derivative; ///< for each step
    double dither;     ///< as a share of the input's range
};

/// An unmeasured load that never rests, in the record and in the trial.
struct WanderingLoad {
    double size = 0;   ///< its standard deviation, as a share of the input's range
    double memory = 1; ///< in steps
};

struct Rig {
    std::string name;
    /// The derivative of the state. The tracked sensor reads the last one.
    std::function<State(const State& x, double u)> rates;
    State start;
    double period;
    Interval limits;
    std::vector<double> levels;
    std::size_t hold;
    std::size_t dwell; ///< the longest hold of the input in the record
    double noise;      ///< the sensor's standard deviation
    double resolution = 0;
    std::size_t delay = 0;
    std::optional<RecordFeedback> feedback;
    std::size_t rows = 3000;
    int substeps = 2; ///< with 0, `rates` gives the next state
    State otherNoise; ///< of a sensor on each of the other states, if it has those
    WanderingLoad wander;
};

/// The ten that docs/results.md leads with.
std::span<const Rig> commonRigs();
/// Rigs of other kinds.
std::span<const Rig> oddRigs();
std::span<const Rig> nonlinearRigs();
std::span<const Rig> loggedRigs();
const Rig& rigNamed(std::string_view name);
/// The same rig without its other sensors.
Rig withOneSensor(Rig rig);
/// The same rig behind a long pipe, with a record and holds to match.
Rig withDeadTime(Rig rig, std::size_t steps);

enum class Experiment { RandomLevels, FourSteps };

TrainingData recordOf(const Rig& rig, std::uint64_t seed, Experiment experiment = Experiment::RandomLevels);

/// As if the record had been read from a file, with the limits and the targets given. `more` are key=value.
std::shared_ptr<const Study> studyOf(const Rig& rig, const TrainingData& record, const Texts& more = {},
                                     const Study& earlier = {});

/// Over the second of two passes, in the middle of whose levels a load of 8% comes or goes. In percent.
struct RigScore {
    double error = INFINITY; ///< the mean |error| of the true output, of the levels' span
    double jitter = INFINITY;
};

/// `gain` strengthens the actuator about the middle of its range.
RigScore tryOnRig(const Rig& rig, const std::function<double(double reading, double target)>& control,
                  std::uint64_t seed, double gain = 1);
RigScore tryOnRig(const Rig& rig, const std::shared_ptr<const Study>& study, std::uint64_t seed,
                  double gain = 1);

/// The error that the study's own simulation shows for the same targets and loads.
double forecastOf(const Rig& rig, const std::shared_ptr<const Study>& study);

/// The PID that a search on the true plant finds for this very trial: filtered, weighted, with a jitter of at
/// most 2%, and penalised for losing more than a quarter at 1.4 times the gain.
RigScore bestPidOn(const Rig& rig);

} // namespace dl::test
