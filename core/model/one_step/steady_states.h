// Where a one-step model can rest, at evenly spaced levels of the tracked signal. In its scaled units.
#pragma once

#include "core/model/one_step/one_step_model.h"

namespace dl {

inline constexpr std::size_t kMostSteadyLevels = 49;

struct SteadyState {
    State state;
    double input = 0;
};

class SteadyStates {
public:
    /// Between two neighbouring levels. Beyond the ends the share leaves 0 … 1.
    struct Place {
        std::size_t below;
        double share;
    };

    SteadyStates() = default;
    /// Follows the branch on which the plant came nearest to rest. `visited` are its points (x, u). It stays
    /// empty if the model rests nowhere among those.
    SteadyStates(const OneStepModel& model, std::size_t tracked, std::span<const Row> visited);

    bool empty() const { return points_.empty(); }
    std::span<const SteadyState> points() const { return points_; }
    Interval levels() const { return {points_.front().state[tracked_], points_.back().state[tracked_]}; }
    Place placeOf(double level) const;
    /// On straight lines, which go on beyond the ends.
    SteadyState at(double level) const;
    /// Those of a similar model, at so many levels, which are at least two.
    SteadyStates solvedFor(const OneStepModel& model, std::size_t count) const;

    void serialize(Archive& archive, const OneStepModel& model, std::size_t tracked);

private:
    std::size_t tracked_ = 0;
    std::vector<SteadyState> points_;
};

} // namespace dl
