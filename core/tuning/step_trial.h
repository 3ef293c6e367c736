// Steps of the target on a surrogate, each from rest, without noise and without loads.
#pragma once

#include "core/tuning/surrogates.h"
#include "core/tuning/tuned_constants.h"

namespace dl {

/// A response has settled once it stays within this share of its step.
inline constexpr double kSettlingBand = 0.02;
/// A smaller share of the levels' span is not judged as a step.
inline constexpr double kLeastTriedStep = 0.1;

/// The worst over the steps. Times are in steps of the surrogate. All are infinite for a lost loop.
struct StepFigures {
    double overshoot = 0; ///< as a share of the step
    /// Where a response never settles, this lies beyond its trial by as much as it is still off.
    double settlingTime = 0;
    bool settles = true;
    double responseTime = 0; ///< to 63% of the step
    /// The way that the input goes beyond its net change, in its ranges, as a mean over the steps.
    double travel = 0;
    double shortfall = 0; ///< the share of the step that is still missing at the end

    bool isLost() const { return std::isinf(overshoot); }
};

StepFigures worseOf(const StepFigures& first, const StepFigures& second);

struct StepTrial {
    std::vector<double> levels; ///< it comes to rest at the first
    std::size_t hold;           ///< about what a level needs
    std::size_t longest;        ///< the steps after which it goes on to the next, settled or not
    RegulatorOptions options;
};

/// For targets at those levels. The step between the first two and the whole span either way stand for all,
/// unless something is required.
StepTrial stepTrialFor(const Demands& demands, std::size_t hold, double rowsPerStep,
                       RegulatorOptions options);

/// Throws Cancelled.
StepFigures stepFiguresOf(const Regulator& regulator, const Surrogate& surrogate, const StepTrial& trial,
                          const Progress& progress);
/// The worst over those.
StepFigures stepFiguresOf(const Regulator& regulator, std::span<const Surrogate> surrogates,
                          const StepTrial& trial, const Progress& progress);

} // namespace dl
