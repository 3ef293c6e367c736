// The method written out row by row, as one would first write it. The tests compare the fast code with this,
// and the benchmarks measure against it.
#pragma once

#include "core/method/3_5_algorithm_1.h"

#include <deque>

namespace dl::test {

using Vector = std::vector<double>;

double plainDistance(const double* first, const double* second, std::size_t size, Norm norm);

/// Algorithms 2 and 3, the latter in its short form. A row is (ξ, z).
class PlainEstimator {
public:
    explicit PlainEstimator(const EstimatorOptions& options) : options_(options) {}

    void add(std::span<const double> row);
    double noise() const { return noise_; }
    double slope() const { return slope_; }

private:
    EstimatorOptions options_;
    Vector rows_; ///< a ring, row after row
    Vector distances_;
    Vector changes_;
    std::size_t added_ = 0;
    double noise_ = 0;
    double slope_ = 0;
    SamplePair best_;
};

/// With the paper's γ_g estimator, trained by projections. It takes only units and constants from the
/// training set.
class PlainController {
public:
    PlainController(const TrainingSet& trainingSet, const Learning& learning);

    Decision step(const State& state, const State& reference, const Tuning& tuning);
    std::size_t centres() const { return weights_.size(); }

private:
    void estimate(const Sample& sample, const Row& row);
    void kernels(const double* omega, Vector& values) const;
    void offer(const double* omega, double coherence);
    void projectOnSlabs(const Learning& learning);
    double weighted(const Vector& values) const;

    Calibration calibration_;
    std::size_t size_; ///< of ω
    Vector training_;  ///< (ω, u), row after row
    PlainEstimator inverse_;
    PlainEstimator gain_;
    Vector centres_;
    Vector weights_;
    Vector row_;
    Vector update_;
    std::deque<Row> recent_;
    std::optional<Sample> last_;
};

} // namespace dl::test
