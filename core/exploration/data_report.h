// What the training data are good for, in plain words.
#pragma once

#include "core/design/study.h"
#include "core/verdict/report.h"

namespace dl {

// How well the loop would track on each of the models that the record allows.

struct Forecast {
    /// Of the mean error in % of the targets' span, over the second pass. Infinite where a loop is lost.
    Interval errors;
    std::size_t models = 0;
};

/// Before any learning. Nothing unless the plant is the fitted one, behind the observer.
std::optional<Forecast> forecastFor(const Study& study, const Progress& progress);

/// How far the input stays unknown when a step's two states are known.
struct Learnability {
    double noiseShare;  ///< δ̂ as a share of the input's half-range: the worst case
    double unexplained; ///< the RMS miss of an inverse on held-out samples, as a share of the input's spread
};

/// An inverse that misses by this share of the spread is little better than a constant.
inline constexpr double kHopelessMiss = 0.7;

Learnability learnabilityOf(const KernelInverse& trained);

/// Findings on excitation, coverage of the targets, the inverse, the fitted plant and the validation data.
std::vector<Condition> dataReport(const Study& study, Interval targets);

Condition forecastFinding(const Forecast& forecast);

} // namespace dl
