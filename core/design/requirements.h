// What the user requires of a study's response: the governor that keeps the limits of the output, and the
// forecast by which each requirement is judged. Both rest on the surrogates that the law was tuned on.
#pragma once

#include "core/design/run_options.h"
#include "core/tuning/step_trial.h"

namespace dl {

/// Those of `output.min` and `output.max`. Throws InputError if they leave no room.
Interval outputLimitsOf(const Settings& settings);
/// Those of `rig.min` and `rig.max`.
Interval tripLimitsOf(const Settings& settings);

/// The settings that a ResponseForecast answers.
inline constexpr std::array kForecastKeys{Key::OutputMin,          Key::OutputMax, Key::TuningOvershoot,
                                          Key::TuningSettlingTime, Key::RigMin,    Key::RigMax};
/// Whether any of them is given.
bool needsResponseForecast(const Settings& settings);

/// For that law of the study, with the study's limits. Throws Cancelled.
Governor governorFor(const Study& study, const std::shared_ptr<const Law>& law, const Progress& progress);
/// The same for the law in control, while the study is being built.
Governor cachedGovernor(const Study& study, StageBuild& build, const Progress& progress);

/// Times are in rows.
struct StepForecast {
    Interval levels;      ///< between which the steps were made
    StepFigures onModels; ///< the worst on any model of the record
    StepFigures onOwnModel;
    StepFigures withoutGovernor;
    StepFigures onChangedPlants; ///< those that tuning tries beside the models
    double noiseShare = 0;       ///< how far the resting signal wanders, as a share of the smallest step
    double leastTime = 0;        ///< that the full input needs for the slowest step; may be infinite
};

struct ResponseForecast {
    std::optional<StepForecast> steps; ///< where overshoot or settling time is required, and there is a step
    /// Of the true signal under the run's targets, with noise and measured disturbances, on every model and
    /// on the simulated plant. A start beyond a limit of the output counts only if it is never mended.
    Interval outputs = kNoRange;
    double start = 0;             ///< of the simulated plant
    Interval wholeRun = kNoRange; ///< `outputs`, with that start and all that follows it
    Interval outputsOnChangedPlants = kNoRange;
    Interval outputsUnderLoad = kNoRange; ///< on the first model, when the expected load comes and goes
    double sensorError = 0;               ///< the most that a reading differs from the signal
};

/// Before any learning. `target` is the run's, shortened as far as need be. Throws Cancelled.
ResponseForecast responseForecastOf(const Study& study, const RunOptions& run, const Target& target,
                                    const Progress& progress);

} // namespace dl
