#include "core/method/additions/local_gain_estimator.h"

#include "core/numeric/passes.h"
#include "core/numeric/steepest_pair.h"

namespace dl {

Row gainSample(const State& state, double input, const State& next) {
    Row sample = joined(state);
    sample.push_back(input);
    for (std::size_t axis = 0; axis < state.size(); ++axis) {
        sample.push_back(next[axis] - state[axis]);
    }
    return sample;
}

LocalGainEstimator::LocalGainEstimator(const LocalGainOptions& options)
    : options_(options), window_(2 * options.states + 1, options.horizon + 1) {}

void LocalGainEstimator::add(const Row& sample) {
    window_.add(sample);
    const PointColumns& points = window_.points();
    const GainScan scan =
        scanGain(points, sample, {options_.norm, options_.stateRadius, options_.inputGap, gain_});
    const std::size_t states = options_.states;
    scan.above.forEach(points, [&](std::size_t index) {
        const Row other = points.at(index);
        const double push = std::abs(sample[states] - other[states]);
        if (push >= options_.inputGap &&
            distanceOver(sample, other, 0, states, options_.norm) <= options_.stateRadius) {
            gain_ =
                std::max(gain_, distanceOver(sample, other, states + 1, sample.size(), options_.norm) / push);
        }
    });
}

void LocalGainEstimator::serialize(Archive& archive) {
    window_.serialize(archive);
    archive.number(gain_);
    archive.require(gain_ >= 0, "a gain estimate");
}

double widenedStateRadius(std::span<const Row> samples, LocalGainOptions options, const Progress& progress) {
    constexpr int kMostDoublings = 10;
    const std::size_t enough = std::min<std::size_t>(30, samples.size() / 4);
    for (int doubling = 0; doubling < kMostDoublings; ++doubling, options.stateRadius *= 2) {
        PointRing window(2 * options.states + 1, std::min(options.horizon + 1, samples.size()));
        std::size_t partnered = 0;
        for (const Row& sample : samples) {
            progress.throwIfCancelled();
            window.add(sample);
            const bool found =
                scanGain(window.points(), sample, {options.norm, options.stateRadius, options.inputGap, 0})
                    .excess >= 0;
            if (found && ++partnered >= enough) {
                return options.stateRadius;
            }
        }
    }
    return options.stateRadius;
}

} // namespace dl
