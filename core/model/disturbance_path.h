// How a measured disturbance d reaches the tracked signal, in scaled units:
//
//   effect = gain · e^(−delay·s) / ((1 + T₁ s)(1 + T₂ s)) · d
//
// The effect adds either to the model's output, or to its force w. Only the second can drive a plant that
// integrates, and only the first can be quicker than the plant.
#pragma once

#include "core/base/archive.h"

namespace dl {

enum class PathEntry { Output, Input };

struct DisturbancePath {
    PathEntry entry = PathEntry::Output;
    double gain = 0;
    std::array<double, 2> logLags{}; ///< of T₁ and T₂ in rows, which keeps those positive in a search
    double delay = 0;                ///< in rows

    /// In rows, the longer first.
    std::array<double, 2> lags() const;

    bool operator==(const DisturbancePath&) const = default;
    void serialize(Archive& archive);
};

/// The outputs of the first lag and of both, before the gain.
using LagState = std::array<double, 2>;

/// A path from step to step. It is exact while d is held over a step.
struct SampledPath {
    SampledPath(const DisturbancePath& path, double rowsPerStep);

    /// The fraction of a step of dead time blends each value with the one before it.
    LagState next(const LagState& lags, double value, double previous) const {
        const double blended = value + fraction * (previous - value);
        const double first = lags[0] - blended;
        return {blended + kept[0] * first, blended + kept[1] * (lags[1] - blended) + coupling * first};
    }

    /// Adds to each entry the effect during that step, from rest at the first value. An output shows it one
    /// step later.
    void addResponse(std::span<const double> values, std::span<double> effects) const;

    PathEntry entry;
    double gain;
    std::array<double, 2> kept{}; ///< the share of each lag's distance from d that outlasts a step
    double coupling = 0;          ///< from the first lag to the second
    std::size_t delay = 0;        ///< in whole steps
    double fraction = 0;
};

/// The paths under way. Each dead time comes after its lags, so an effect is known for that long before it
/// acts.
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
