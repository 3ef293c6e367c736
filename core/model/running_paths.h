// The paths of a model's measured disturbances, under way. Each dead time comes after its lags, so an effect
// is known for that long before it acts. All in the model's scaled units.
#pragma once

#include "core/model/disturbance_path.h"

namespace dl {

class RunningPaths {
public:
    explicit RunningPaths(std::span<const SampledPath> paths = {});

    /// The disturbances of this step. The first ones are taken to have lasted. Until then nothing has an
    /// effect.
    void take(const Disturbances& values);
    /// On to the next step.
    void advance();
    void restart() { started_ = false; }
    bool isStarted() const { return started_; }

    /// What adds to the tracked signal now.
    double outputEffect() const { return started_ ? sumOf(PathEntry::Output, 0) : 0; }
    /// What adds to the force during the step so many from now. Beyond its dead time, a path's latest effect
    /// stands in.
    double force(std::size_t ahead = 0) const { return started_ ? sumOf(PathEntry::Input, ahead + 1) : 0; }

    /// One path's effect during the step so many from now, which must not exceed its dead time.
    double effectOf(std::size_t path, std::size_t ahead) const { return paths_[path].effect(ahead + 1); }
    /// Its lags after the latest value.
    const LagState& lagsOf(std::size_t path) const { return paths_[path].nextLags; }
    double latestOf(std::size_t path) const { return paths_[path].value; }

    void serialize(Archive& archive);

private:
    struct Running {
        SampledPath path;
        std::vector<double> effects; ///< a ring, from the last step's to the one a dead time ahead
        std::size_t oldest = 0;
        LagState lags{};
        LagState nextLags{};
        double previous = 0;
        double value = 0;

        std::size_t placeOf(std::size_t index) const {
            const std::size_t place = oldest + std::min(index, effects.size() - 1);
            return place < effects.size() ? place : place - effects.size();
        }
        double effect(std::size_t index) const { return effects[placeOf(index)]; }
    };

    double sumOf(PathEntry entry, std::size_t index) const {
        double sum = 0;
        for (const Running& each : paths_) {
            sum += each.path.entry == entry ? each.effect(index) : 0;
        }
        return sum;
    }

    std::vector<Running> paths_;
    bool started_ = false;
};

} // namespace dl
