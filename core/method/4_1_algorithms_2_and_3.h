// Section 4.1. For samples z = f(ξ) + noise as in (29), over the latest N̄ + 1 of them:
//
//   Algorithm 2: ε̂ = max ‖Δz‖ / 2
//     over the pairs with ‖Δξ‖ ≤ ρ, and never less than before
//   Algorithm 3, (30) to (32): γ̂ = max (‖Δz‖ − 2ε̂) / ‖Δξ‖
//     over the pairs in the window and the steepest so far
//
// No table of pairs is kept. While ε̂ stands still only the new sample's pairs can win; when it rises, a short
// list of candidates usually tells the steepest, and else the window is searched again.
#pragma once

#include "core/base/progress.h"
#include "core/numeric/candidate_pairs.h"

namespace dl {

struct EstimatorOptions {
    std::size_t inputs;  ///< the size of ξ
    std::size_t outputs; ///< the size of z
    Norm norm;
    double radius;       ///< ρ
    std::size_t horizon; ///< N̄
};

class LipschitzEstimator {
public:
    explicit LipschitzEstimator(const EstimatorOptions& options);

    /// Takes one sample (ξ, z).
    void add(const Row& sample);
    /// The same as adding them one by one to a new estimator, but faster when all fit the horizon.
    void train(std::span<const Row> samples, const Progress& progress);

    double noise() const { return noise_; }
    double slope() const { return steepest_.slope(noise_); }

    void serialize(Archive& archive);

private:
    double largestChangeFrom(const Row& sample);
    void survey();
    void searchWindow();
    PairSearch search() const { return {options_.inputs, options_.norm, noise_}; }

    EstimatorOptions options_;
    PointRing window_;
    PairTree tree_;
    std::vector<Interval> outputRanges_; ///< they hold the window's z, and may be wider
    double noise_ = 0;
    SamplePair steepest_;
    CandidatePairs candidates_;
};

/// Algorithm 2 alone.
double estimateNoise(std::span<const Row> samples, const EstimatorOptions& options, const Progress& progress);

/// The greatest distance between the ξ of two samples.
double diameter(std::span<const Row> samples, std::size_t inputs, Norm norm);

} // namespace dl
