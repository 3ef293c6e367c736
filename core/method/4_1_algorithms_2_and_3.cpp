#include "core/method/4_1_algorithms_2_and_3.h"

#include <utility>

namespace dl {

LipschitzEstimator::LipschitzEstimator(const EstimatorOptions& options)
    : options_(options), window_(options.inputs + options.outputs, options.horizon + 1),
      tree_(window_.points().dimension(), options.horizon + 1), outputRanges_(options.outputs, kNoRange) {}

void LipschitzEstimator::add(const Row& sample) {
    window_.add(sample);
    const PointColumns& points = window_.points();
    PairQuery query = candidates_.vouchesFor(slope(), noise_)
                          ? candidates_.queryFor(search())
                          : PairQuery{options_.inputs, options_.norm, 0, {slope(), 2 * noise_}};
    query.radius = options_.radius;
    query.largestChange = largestChangeFrom(sample);
    const PairScan scan = scanPairs(points, sample, query);
    const double before = std::exchange(noise_, std::max(noise_, scan.nearbyChange / 2));
    SamplePair best = steepest_;
    scan.above.forEach(points, [&](std::size_t index) {
        const SamplePair pair = pairOf(sample, points.at(index), search());
        best = pair.slope(noise_) > best.slope(noise_) ? pair : best;
        candidates_.offer(pair, window_.serialAt(index), window_, before);
    });
    if (noise_ > before) {
        best = candidates_.steepest(best, window_, noise_);
        if (!candidates_.vouchesFor(best.slope(noise_), noise_)) {
            searchWindow();
            return;
        }
    }
    steepest_ = best;
}

double LipschitzEstimator::largestChangeFrom(const Row& sample) {
    Row farthest;
    for (std::size_t axis = 0; axis < options_.outputs; ++axis) {
        const double value = sample[options_.inputs + axis];
        Interval& range = outputRanges_[axis];
        range = hull(range, {value, value});
        farthest.push_back(std::max(value - range.lower, range.upper - value));
    }
    return length(farthest, options_.norm);
}

void LipschitzEstimator::survey() {
    candidates_ = CandidatePairs(window_, tree_, search(), steepest_);
    for (std::size_t axis = 0; axis < options_.outputs; ++axis) {
        outputRanges_[axis] = rangeOf(window_.points().column(options_.inputs + axis));
    }
}

void LipschitzEstimator::searchWindow() {
    tree_.group(window_.points(), options_.inputs, slope());
    steepest_ = tree_.steepest(search(), steepest_);
    survey();
}

void LipschitzEstimator::train(std::span<const Row> samples, const Progress& progress) {
    // Until a sample leaves the window, only the last search decides the steepest pair.
    const std::size_t together = std::min(samples.size(), options_.horizon + 1);
    noise_ = estimateNoise(samples.first(together), options_, progress);
    for (const Row& sample : samples.first(together)) {
        window_.add(sample);
    }
    searchWindow();
    for (const Row& sample : samples.subspan(together)) {
        progress.throwIfCancelled();
        add(sample);
    }
}

void LipschitzEstimator::serialize(Archive& archive) {
    window_.serialize(archive);
    archive.number(noise_);
    archive.number(steepest_.change);
    archive.number(steepest_.distance);
    archive.require(noise_ >= 0, "a noise estimate");
    if (archive.loading() && window_.added() > 0) {
        tree_.group(window_.points(), options_.inputs, slope());
        survey();
    }
}

double estimateNoise(std::span<const Row> samples, const EstimatorOptions& options,
                     const Progress& progress) {
    PointRing window(options.inputs + options.outputs, std::min(options.horizon + 1, samples.size()));
    double change = 0;
    for (const Row& sample : samples) {
        progress.throwIfCancelled();
        window.add(sample);
        const PairScan scan =
            scanPairs(window.points(), sample, {options.inputs, options.norm, options.radius});
        change = std::max(change, scan.nearbyChange);
    }
    return change / 2;
}

double diameter(std::span<const Row> samples, std::size_t inputs, Norm norm) {
    // With a constant ξ, and the samples' as z, the nearby change of a scan is the greatest distance.
    PointColumns points(inputs + 1, samples.size());
    double greatest = 0;
    for (const Row& sample : samples) {
        const Row point = joined(State{0.0}, std::span(sample).first(inputs));
        points.append(point);
        if (norm == Norm::Euclidean) {
            greatest = std::max(greatest, scanPairs(points, point, {1, norm, 0}).nearbyChange);
        }
    }
    for (std::size_t axis = 0; axis < inputs; ++axis) {
        greatest = std::max(greatest, rangeOf(points.column(1 + axis)).width());
    }
    return greatest;
}

} // namespace dl
