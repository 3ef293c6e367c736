// What acts on a model in each step of a piece of a record: the delayed input and the measured disturbances.
#pragma once

#include "core/model/fitting/record.h"
#include "core/model/sampled_model.h"

namespace dl {

class PieceDrive {
public:
    /// The dead time is in steps. It may be a fraction, and even a little below 0, so that a search can move
    /// it smoothly. The piece must outlive this.
    PieceDrive(const SampledModel& model, const RecordPiece& piece, double delay);

    /// G(u). Before the piece, the input is taken to be its first.
    double curvedInput(std::size_t step) const {
        const auto at = [&](std::ptrdiff_t index) {
            return curved_[std::clamp<std::ptrdiff_t>(index, 0, std::ssize(curved_) - 1)];
        };
        const std::ptrdiff_t older = static_cast<std::ptrdiff_t>(step) - wholeDelay_;
        return at(older) + newerShare_ * (at(older + 1) - at(older));
    }
    /// What the measured disturbances add to w.
    double force(std::size_t step) const { return forces_.empty() ? 0 : forces_[step]; }
    /// Without what they add to it.
    double reading(std::size_t step) const {
        return readings_[step] - (outputs_.empty() ? 0 : outputs_[std::max<std::size_t>(step, 1) - 1]);
    }

private:
    std::span<const double> readings_;
    std::ptrdiff_t wholeDelay_;
    double newerShare_;
    std::vector<double> curved_;
    std::vector<double> forces_;
    std::vector<double> outputs_;
};

} // namespace dl
