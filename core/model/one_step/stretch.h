// A record as the fit of a one-step model reads it: unbroken rows, in scaled units.
#pragma once

#include "core/model/disturbance_path.h"
#include "core/numeric/scaling.h"

namespace dl {

struct Stretch {
    std::vector<State> readings;
    std::vector<double> inputs;
    std::vector<std::vector<double>> disturbances; ///< the rows of each measured one

    /// The input that acts in each row, with what the disturbances add to it along these paths.
    std::vector<double> acting(std::size_t delay, std::span<const DisturbancePath> paths) const;
    /// The rows first … end − 1.
    Stretch part(std::size_t first, std::size_t end) const;
};

/// The rows first … end − 1 of the record, cut at its breaks.
std::vector<Stretch> stretchesOf(const TrainingData& data, const Scaling& scaling, std::size_t first,
                                 std::size_t end);

std::size_t rowsOf(std::span<const Stretch> record);

/// Pieces from all over the stretches, with about that many rows in all.
std::vector<Stretch> excerptOf(const std::vector<Stretch>& record, std::size_t mostRows);

} // namespace dl
