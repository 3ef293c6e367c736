#include "core/control/estimators/feed_forward.h"

#include <numeric>
#include <utility>

namespace dl {
namespace {

constexpr std::size_t kLongestResponse = 200'000;

/// From the step after a pulse of force, and scaled to sum to 1.
std::vector<double> impulseResponseOf(const ModelLaw& law) {
    const LinearPart& linear = law.model().linear();
    std::vector<double> response;
    ModelState state = linear.input;
    for (double peak = 0; response.size() < kLongestResponse && dot(state, state) > 1e-10 * peak;
         state = linear.next(state, -dot(law.gain(), state))) {
        peak = std::max(peak, dot(state, state));
        response.push_back(dot(linear.output, state));
    }
    const double sum = std::reduce(response.begin(), response.end());
    std::ranges::transform(response, response.begin(), [sum](double value) { return value / sum; });
    return law.stabilises() && !response.empty() && allFinite(response) ? response : std::vector{1.0};
}

/// `weights` are for the effects from `first` steps ahead.
PathPreview previewOf(const SampledPath& path, std::span<const double> weights, std::size_t first) {
    constexpr std::size_t kMostTaps = 8;
    PathPreview preview;
    const std::size_t known = std::min(weights.size(), path.delay + 1 - std::min(first, path.delay + 1));
    // An effect is smooth, so one value stands for its neighbours.
    const std::size_t each = (known + kMostTaps - 1) / kMostTaps;
    for (std::size_t from = 0; from < known; from += each) {
        const std::size_t count = std::min(each, known - from);
        preview.taps.push_back({first + from + (count - 1) / 2,
                                std::reduce(weights.begin() + from, weights.begin() + from + count)});
    }
    // How the lags run out from a distance of 1 in the first, and in the second.
    std::array<LagState, 2> runs{{{1, 0}, {0, 1}}};
    for (std::size_t ahead = path.delay + 1; ahead < first + weights.size(); ++ahead) {
        const double weight = ahead < first ? 0 : path.gain * weights[ahead - first];
        preview.ofLatest += weight;
        for (std::size_t lag = 0; lag < runs.size(); ++lag) {
            runs[lag] = path.next(runs[lag], 0, 0);
            preview.ofLags[lag] += weight * runs[lag][1];
            preview.ofLatest -= weight * runs[lag][1];
        }
    }
    return preview;
}

/// The RMS change of the force in a step, under white noise of size 1 on one disturbance.
double noiseGainOf(const FeedForward& feedForward, const ModelLaw& law, std::size_t noisy,
                   std::size_t steps) {
    const SampledModel& model = law.model();
    RunningPaths paths(model.paths());
    Disturbances pulse(model.paths().size());
    paths.take(pulse);
    ModelState state{};
    double offset = 0;
    double force = 0;
    double squares = 0;
    for (std::size_t step = 0; step < steps + model.paths()[noisy].delay; ++step) {
        pulse[noisy] = step == 0 ? 1 : 0;
        paths.take(pulse);
        offset = std::lerp(feedForward.offsetFor(paths), offset, feedForward.smoothing);
        const double next = -(model.steadyForce({1}) + law.gain()[0]) * offset - dot(law.gain(), state);
        squares += std::pow(next - std::exchange(force, next), 2);
        state = model.linear().next(state, force);
        paths.advance();
    }
    return std::sqrt(squares);
}

} // namespace

double FeedForward::offsetFor(const RunningPaths& paths) const {
    assert(paths.isStarted());
    double offset = 0;
    for (const PathPreview& preview : previews) {
        for (const PathPreview::Tap& tap : preview.taps) {
            offset += tap.weight * paths.effectOf(preview.path, tap.ahead);
        }
        const LagState& lags = paths.lagsOf(preview.path);
        offset += preview.ofLags[0] * lags[0] + preview.ofLags[1] * lags[1] +
                  preview.ofLatest * paths.latestOf(preview.path);
    }
    return offset;
}

FeedForward feedForwardFor(const ModelLaw& law, const FeedForwardDemands& demands) {
    constexpr double kMostSmoothing = 0.999;
    const std::span<const SampledPath> paths = law.model().paths();
    FeedForward found;
    if (paths.empty()) {
        return found;
    }
    const std::vector<double> weights = impulseResponseOf(law);
    for (std::size_t index = 0; index < paths.size(); ++index) {
        if (paths[index].entry == PathEntry::Output) {
            found.previews.push_back(previewOf(paths[index], weights, law.model().delay()));
            found.previews.back().path = index;
        }
    }
    const auto jitter = [&] {
        double total = 0;
        for (const PathPreview& preview : found.previews) {
            total = std::hypot(total, demands.noise[preview.path] *
                                          noiseGainOf(found, law, preview.path, weights.size() + 50));
        }
        return total;
    };
    while (found.smoothing < kMostSmoothing && jitter() > demands.jitter) {
        found.smoothing = std::lerp(found.smoothing, 1.0, 0.3);
    }
    return found;
}

} // namespace dl
