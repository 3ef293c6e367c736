#include "core/estimation/lipschitz_estimator.h"

namespace dl {

LipschitzEstimator::LipschitzEstimator(const EstimatorOptions& options)
    : options_(options), window_(options.inputs + options.outputs, options.horizon + 1) {}

PairScan LipschitzEstimator::admit(const Row& sample) {
    window_.add(sample);
    return scanPairs(window_.points(), sample, {options_.inputs, options_.norm, options_.radius, slope()});
}

void LipschitzEstimator::add(const Row& sample) {
    const PairScan scan = admit(sample);
    if (scan.nearbyChange > 2 * noise_) {
        noise_ = scan.nearbyChange / 2;
        steepest_ = steepestPair(window_.points(), search(), steepest_);
    } else if (scan.excess > 2 * noise_) {
        steepest_ = steepestPairWith(window_.points(), sample, search(), steepest_);
    }
}

void LipschitzEstimator::train(std::span<const Row> samples, const Progress& progress) {
    // Until a sample leaves the window, only the last search decides the steepest pair.
    const std::size_t together = std::min(samples.size(), options_.horizon + 1);
    for (const Row& sample : samples.first(together)) {
        progress.throwIfCancelled();
        noise_ = std::max(noise_, admit(sample).nearbyChange / 2);
    }
    steepest_ = steepestPair(window_.points(), search(), steepest_);
    for (const Row& sample : samples.subspan(together)) {
        progress.throwIfCancelled();
        add(sample);
    }
}

void LipschitzEstimator::transfer(Archive& archive) {
    window_.transfer(archive);
    archive.number(noise_);
    archive.number(steepest_.change);
    archive.number(steepest_.distance);
    archive.require(noise_ >= 0, "a noise estimate");
}

double estimateNoise(std::span<const Row> samples, const EstimatorOptions& options,
                     const Progress& progress) {
    PointRing window(options.inputs + options.outputs, std::min(options.horizon + 1, samples.size()));
    double change = 0;
    for (const Row& sample : samples) {
        progress.throwIfCancelled();
        window.add(sample);
        const PairScan scan =
            scanPairs(window.points(), sample, {options.inputs, options.norm, options.radius, 0});
        change = std::max(change, scan.nearbyChange);
    }
    return change / 2;
}

double diameter(std::span<const Row> samples, std::size_t inputs, Norm norm) {
    // With a slope of −1 and a constant z, the excess of a scan is the greatest distance.
    PointColumns points(inputs + 1, samples.size());
    double greatest = 0;
    for (const Row& sample : samples) {
        Row point(sample.begin(), sample.begin() + inputs);
        point.push_back(0);
        points.append(point);
        if (norm == Norm::Euclidean) {
            greatest = std::max(greatest, scanPairs(points, point, {inputs, norm, 0, -1}).excess);
        }
    }
    for (std::size_t axis = 0; axis < inputs; ++axis) {
        greatest = std::max(greatest, rangeOf(points.column(axis)).width());
    }
    return greatest;
}

} // namespace dl
