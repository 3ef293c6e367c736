// The noise and the resolution of a sensor, from its readings.
#pragma once

#include "core/base/random.h"

#include <cmath>
#include <span>

namespace dl {

/// The step between the values that the readings take, or 0 when they lie on no grid.
double resolutionOf(std::span<const double> readings);

inline double rounded(double value, double resolution) {
    return resolution > 0 ? resolution * std::round(value / resolution) : value;
}

/// A reading with a uniform error of up to `noise`, rounded to the resolution if there is one.
double reading(double value, double noise, double resolution, Random& random);

/// The bound of the uniform noise with which a sensor of this resolution, reading `modelled`, would be as
/// rough as `readings` are about it.
double noiseOf(std::span<const double> readings, std::span<const double> modelled, double resolution);

/// The standard deviation of the white noise on a signal that is otherwise smooth or steps now and then.
double whiteNoiseIn(std::span<const double> values);

} // namespace dl
