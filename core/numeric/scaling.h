// From physical to scaled units, and the record as steps in those.
#pragma once

#include "core/numeric/training_data.h"

#include <functional>

namespace dl {

struct AxisScale {
    double centre = 0;
    double halfRange = 1;

    double scaled(double physical) const { return (physical - centre) / halfRange; }
    double physical(double scaled) const { return centre + halfRange * scaled; }
    Interval scaled(Interval range) const { return {scaled(range.lower), scaled(range.upper)}; }
    Interval physical(Interval range) const { return {physical(range.lower), physical(range.upper)}; }
};

enum class ScalingMode { Auto, None };

struct Scaling {
    std::vector<AxisScale> states;
    AxisScale input;
    std::vector<AxisScale> disturbances;

    State scaled(const State& physical) const;
    State physical(const State& scaled) const;
    Disturbances scaledDisturbances(Disturbances values) const;
};

Scaling scalingFor(const TrainingData& data, ScalingMode mode);

/// One step of the training record in scaled units.
struct Sample {
    State state;
    double input;
    State next;
};

std::vector<Sample> samplesOf(const TrainingData& data, const Scaling& scaling);

/// For each state, the bound of a uniform disturbance with the median size of what `predict` fails to
/// explain.
State typicalMiss(std::span<const Sample> samples, const std::function<State(const Sample&)>& predict);

} // namespace dl
