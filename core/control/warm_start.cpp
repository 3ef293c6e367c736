#include "core/control/warm_start.h"

#include "core/estimation/lipschitz_estimator.h"
#include "core/numeric/regression.h"

namespace dl {

KernelSum fitInverse(std::span<const Row> samples, double width, double coherence, const Progress& progress) {
    constexpr double kRidge = 1e-4;
    const std::size_t dimension = samples.front().size() - 1;
    KernelSum function = dictionaryOf(samples, dimension, width, coherence, progress);
    RidgeRegression regression(function.size(), 1);
    KernelRow row;
    for (const Row& sample : samples) {
        progress.throwIfCancelled();
        row.moveTo({sample.data(), dimension});
        function.fill(row);
        regression.add(row.values, {&sample.back(), 1});
    }
    function.setWeights(regression.solve(kRidge).front());
    return function;
}

double chooseKernelWidth(std::span<const Row> samples, double coherence, const Progress& progress) {
    constexpr std::size_t kMostSamples = 4000;
    constexpr double kWorthwhile = 0.8;
    // Whole stretches are held out, because a sample says little that its neighbours in time do not.
    const std::size_t stretch = std::max<std::size_t>(1, samples.size() / 40);
    const std::size_t thinning = 1 + (samples.size() - 1) / kMostSamples;
    std::vector<Row> fitted;
    std::vector<Row> heldOut;
    for (std::size_t index = 0; index < samples.size(); index += thinning) {
        (index / stretch % 4 == 3 ? heldOut : fitted).push_back(samples[index]);
    }
    const std::size_t dimension = samples.front().size() - 1;
    const double unit = diameter(samples, dimension, Norm::Infinity) / 2;

    double best = unit;
    double leastError = INFINITY;
    for (const double share : {2.0, 1.4, 1.0, 0.7, 0.5}) {
        const KernelSum function = fitInverse(fitted, share * unit, coherence, progress);
        double squares = 0;
        for (const Row& sample : heldOut) {
            squares += std::pow(function.valueAt({sample.data(), dimension}) - sample.back(), 2);
        }
        if (!(std::sqrt(squares) < kWorthwhile * leastError)) {
            break;
        }
        leastError = std::sqrt(squares);
        best = share * unit;
    }
    return best;
}

} // namespace dl
