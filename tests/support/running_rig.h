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

    double read() {
        const double normal = std::sqrt(-2 * std::log(1 - random_.uniform(0, 1))) *
                              std::cos(random_.uniform(0, 2 * std::numbers::pi));
        return rounded(output() + rig_.noise * normal, rig_.resolution);
    }
    void apply(double input, double load) {
        const double acting = delayBuffer_.exchange(rig_.limits.clamp(input)) + load;
        state_ = rungeKutta(
            state_, rig_.period, [&](const State& at) { return rig_.rates(at, acting); }, rig_.substeps);
    }
    double output() const { return state_.back(); }

private:
    const Rig& rig_;
    Random random_;
    State state_;
    DelayLine delayBuffer_;
};

} // namespace dl::test
