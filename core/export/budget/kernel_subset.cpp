#include "core/export/budget/kernel_subset.h"

#include "core/numeric/regression.h"

namespace dl {

SparseKernels withFewerKernels(const KernelSum& function, std::span<const Row> points, double width,
                               std::size_t most, const Progress& progress) {
    // Closer centres would need weights that cancel beyond the digits of a float.
    constexpr double kMostCoherence = 0.95;
    constexpr double kRidge = 1e-4;
    const std::size_t axes = function.centres().dimension();
    SparseKernels sparse{KernelSum(axes, width), 1};
    if (points.empty() || most == 0) {
        return sparse;
    }

    // Each time, the point that is farthest from all the centres so far.
    std::vector<double> coherences(points.size(), 0.0);
    KernelRow row;
    for (auto farthest = coherences.begin(); sparse.function.size() < most && *farthest <= kMostCoherence;
         farthest = std::ranges::min_element(coherences)) {
        progress.throwIfCancelled();
        const Row& centre = points[farthest - coherences.begin()];
        row.moveTo(std::span(centre).first(axes));
        sparse.function.offer(row, 1);
        for (std::size_t index = 0; index < points.size(); ++index) {
            double squares = 0;
            for (std::size_t axis = 0; axis < axes; ++axis) {
                squares += std::pow(points[index][axis] - centre[axis], 2);
            }
            // Unlike a Gaussian, this tells far points apart.
            coherences[index] = std::max(coherences[index], 1 / (1 + squares / (2 * width * width)));
        }
    }
    sparse.coherence = std::exp(1 - 1 / std::ranges::min(coherences));

    RidgeRegression regression(sparse.function.size(), 1);
    for (const Row& point : points) {
        progress.throwIfCancelled();
        const double value = function.valueAt(std::span(point).first(axes));
        row.moveTo(std::span(point).first(axes));
        sparse.function.fill(row);
        regression.add(row.values, {&value, 1});
    }
    sparse.function.setWeights(regression.solve(kRidge).front());
    return sparse;
}

std::vector<Row> learnedCentresOf(const KernelSum& function) {
    // The filter leaves a trace in the weight of every centre, even of one that was never near.
    constexpr double kTrace = 1e-9;
    std::vector<Row> centres;
    for (std::size_t index = 0; index < function.size(); ++index) {
        if (std::abs(function.weights()[index]) > kTrace) {
            centres.push_back(function.centres().at(index));
        }
    }
    return centres;
}

} // namespace dl
