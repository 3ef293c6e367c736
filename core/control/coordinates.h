// The two changes of coordinates between the plant and the method: physical to scaled units, and a step
// (x, x⁺) to the point ω on which kernels and distances act.
#pragma once

#include "core/data/training_data.h"
#include "core/numeric/point_columns.h"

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

    State scaled(const State& physical) const;
    State physical(const State& scaled) const;
};

Scaling scalingFor(const TrainingData& data, ScalingMode mode);

/// One step of the training record in scaled units.
struct Sample {
    State state;
    double input;
    State next;
};

std::vector<Sample> samplesOf(const TrainingData& data, const Scaling& scaling);

/// ω = (x, x⁺), or (x, (x⁺ − x)/s) in increment coordinates. That map is linear, so it is just another norm.
struct Coordinates {
    State incrementScale; ///< s; empty in plain coordinates

    bool usesIncrements() const { return !incrementScale.empty(); }
    Point omega(const State& state, const State& next) const;
    /// Half the sides of the box that holds ω while x and x⁺ vary by up to the given amounts.
    Point halfSides(const State& ofState, const State& ofNext) const;
    /// The most that ω moves when x moves by 1 and x⁺ stays.
    double stretch(Norm norm) const;
};

Coordinates incrementCoordinates(std::span<const Sample> samples);

/// The samples as (ω, u).
std::vector<Row> inverseRows(std::span<const Sample> samples, const Coordinates& coordinates);

} // namespace dl
