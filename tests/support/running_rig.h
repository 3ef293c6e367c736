#pragma once

#include "core/model/diagnostics/sensor_noise.h"
#include "plants/integration.h"
#include "tests/support/rigs.h"

#include <numbers>

namespace dl::test {

/// The rig must outlive it.
class RunningRig {
public:
    RunningRig(const Rig& rig, std::uint64_t seed, RandomStream stream)
        : rig_(rig), random_(seed, stream), state_(rig.start), delayBuffer_(rig.delay, rig.limits.middle()) {}

    double read() { return rounded(output() + rig_.noise * normal(), rig_.resolution); }

    /// The tracked sensor comes first.
    State readAll() {
        State readings{read()};
        for (std::size_t axis = 0; axis < rig_.otherNoise.size(); ++axis) {
            readings.push_back(state_[axis] + rig_.otherNoise[axis] * normal());
        }
        return readings;
    }
    void apply(double input, double load) {
        if (const auto [size, memory] = rig_.wander; size > 0) {
            const double kept = std::exp(-1 / memory);
            wandering_ =
                kept * wandering_ + size * rig_.limits.width() * std::sqrt(1 - kept * kept) * normal();
        }
        const double acting = delayBuffer_.exchange(rig_.limits.clamp(input)) + load + wandering_;
        state_ = rig_.substeps == 0
                     ? rig_.rates(state_, acting)
                     : rungeKutta(
                           state_, rig_.period, [&](const State& at) { return rig_.rates(at, acting); },
                           rig_.substeps);
    }
    double output() const { return state_.back(); }

private:
    double normal() {
        const double radius = std::sqrt(-2 * std::log(1 - random_.uniform(0, 1)));
        return radius * std::cos(random_.uniform(0, 2 * std::numbers::pi));
    }

    const Rig& rig_;
    Random random_;
    State state_;
    DelayLine delayBuffer_;
    double wandering_ = 0;
};

} // namespace dl::test
