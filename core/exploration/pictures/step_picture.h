// The closed loop's answers to a step of the target and to a step of the load on its input. Both start from
// rest, on the simulated plant with its limits and its dead time, but without noise and without look-ahead.
#pragma once

#include "core/design/run_options.h"

namespace dl {

/// In physical units.
struct StepPlan {
    double from = 0; ///< the target at rest
    double to = 1;
    double load = 0;

    bool operator==(const StepPlan&) const = default;
};

/// One value a step, from the step that is made at time 0.
struct StepCurves {
    std::vector<double> output;
    std::vector<double> input;

    bool operator==(const StepCurves&) const = default;
};

/// Times are in steps, interpolated between the samples. They are NaN where the response never gets there.
struct StepMeasures {
    static constexpr double kSettlingBand = 0.02;
    static constexpr double kRecoveryBand = 0.1;

    double riseSteps = NAN; ///< from 10% to 90% of the target's step
    double overshootPercent = NAN;
    double settlingSteps = NAN; ///< until it stays within the settling band, a share of that step
    double peakDeviation = NAN; ///< after the load's step, from the value before it
    double recoverySteps = NAN; ///< until it stays within the recovery band, a share of that peak
};

struct StepResponses {
    double restingInput = 0;
    StepCurves toTarget;
    StepCurves toLoad;
    bool diverged = false; ///< the curves then end early, or are empty
    StepMeasures measures;
};

struct StepPicture {
    StepPlan plan;
    StepResponses own;
    std::optional<StepResponses> pid;
    bool pidIsTyped = false; ///< by the user, and else tuned
    Quantity output;
    Quantity input;
    double sampleTime = 0;
    double requiredSettlingSteps = 0; ///< 0 where none is
};

StepMeasures stepMeasuresOf(const StepPlan& plan, std::span<const double> toTarget,
                            std::span<const double> toLoad);

/// Of the law in control, as trained, and of a PID with these gains. The target steps between the first two
/// levels, as far as the output's limits allow, and the load is a twentieth of the input's range. Throws
/// Cancelled.
StepPicture pictureSteps(const Study& study, const RunOptions& options, const std::optional<PidGains>& pid,
                         const Progress& progress);

} // namespace dl
