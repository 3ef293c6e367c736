#include "core/method/additions/warm_start.h"

#include "core/method/4_1_algorithms_2_and_3.h"
#include "core/numeric/regression.h"

#include <numeric>

namespace dl {

KernelSum fitInverse(std::span<const Row> samples, double width, double coherence, const Progress& progress,
                     const KernelShape& shape) {
    constexpr double kRidge = 1e-4;
    const std::size_t dimension = samples.front().size() - 1;
    KernelSum function = dictionaryOf(samples, dimension, width, coherence, progress, shape);
    RidgeRegression regression(function.size(), 1);
    KernelRow row;
    for (const Row& sample : samples) {
        progress.throwIfCancelled();
        row.moveTo({sample.data(), dimension});
        function.fill(row);
        regression.add(row.values, std::array{sample.back() - function.linearAt(row.point)});
    }
    function.setWeights(regression.solve(kRidge).front());
    return function;
}

HeldOut::HeldOut(std::span<const Row> samples) {
    constexpr std::size_t kMostSamples = 4000;
    // Whole segments are held out, because a sample says little that its neighbours in time do not.
    const std::size_t segment = std::max<std::size_t>(1, samples.size() / 40);
    for (std::size_t index = 0; index < samples.size(); index += 1 + (samples.size() - 1) / kMostSamples) {
        (index / segment % 4 == 3 ? heldOut_ : fitted_).push_back(samples[index]);
    }
    const auto meanOf = [&](const auto& term) {
        return std::transform_reduce(samples.begin(), samples.end(), 0.0, std::plus(), term) /
               static_cast<double>(samples.size());
    };
    const double mean = meanOf([](const Row& sample) { return sample.back(); });
    spread_ = std::sqrt(meanOf([&](const Row& sample) { return std::pow(sample.back() - mean, 2); }));
}

double HeldOut::relativeError(double width, double coherence, const Progress& progress,
                              const KernelShape& shape) const {
    const KernelSum function = fitInverse(fitted_, width, coherence, progress, shape);
    double squares = 0;
    for (const Row& sample : heldOut_) {
        squares += std::pow(function.valueAt({sample.data(), sample.size() - 1}) - sample.back(), 2);
    }
    return std::sqrt(squares / static_cast<double>(heldOut_.size())) / spread_;
}

double chooseKernelWidth(std::span<const Row> samples, double coherence, const Progress& progress) {
    constexpr double kWorthwhile = 0.85;
    constexpr int kPatience = 2;
    const HeldOut split(samples);
    const double unit = diameter(samples, samples.front().size() - 1, Norm::Infinity) / 2;
    double best = unit;
    double leastError = INFINITY;
    int triesInVain = 0;
    for (const double share : {2.0, 1.4, 1.0, 0.7, 0.5}) {
        if (const double error = split.relativeError(share * unit, coherence, progress);
            error < kWorthwhile * leastError) {
            leastError = error;
            best = share * unit;
            triesInVain = 0;
        } else if (++triesInVain == kPatience) {
            break;
        }
    }
    return best;
}

} // namespace dl
