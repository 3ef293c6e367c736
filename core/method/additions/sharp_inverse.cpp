#include "core/method/additions/sharp_inverse.h"

#include "core/numeric/kernel_network.h"
#include "core/numeric/scaling.h"

namespace dl {

KernelSum fitSharpInverse(std::span<const Row> samples, double coherence, const Progress& progress) {
    // Along an axis that the fit does not need, learning must still be able to bend the inverse.
    constexpr double kLeastOnState = 1;
    constexpr double kLeastOnNext = 0.4;
    const NetworkOptions options{.mostCentres = 200, .coherence = coherence};
    const std::size_t axes = samples.front().size() - 1;
    std::vector<AxisScale> scales;
    for (std::size_t axis = 0; axis <= axes; ++axis) {
        Interval range = kNoRange;
        for (const Row& sample : samples) {
            range = hull(range, {sample[axis], sample[axis]});
        }
        scales.push_back({range.middle(), range.width() > 0 ? range.width() / 2 : 1});
    }
    RegressionSamples scaled;
    for (Row sample : samples) {
        std::ranges::transform(sample, scales, sample.begin(),
                               [](double value, AxisScale scale) { return scale.scaled(value); });
        scaled.points.emplace_back(sample.begin(), sample.end() - 1);
        scaled.outputs.push_back({sample.back()});
    }
    Row least(axes, kLeastOnNext);
    std::fill_n(least.begin(), axes / 2, kLeastOnState);
    Row sharpness = chooseSharpness(scaled, least, options, progress);
    std::ranges::transform(sharpness, least, sharpness.begin(),
                           [](double own, double bound) { return std::max(own, bound); });
    const FittedNetwork fit = fitNetwork(scaled, sharpness, options);
    const KernelNetwork& network = fit.network;

    const AxisScale& input = scales.back();
    // Its square is some times that of all other kernels at a point.
    constexpr double kConstant = 10;
    KernelShape shape{.constant = kConstant};
    double offset = input.physical(network.linear[0].back());
    for (std::size_t axis = 0; axis < axes; ++axis) {
        shape.sharpness.push_back(sharpness[axis] / scales[axis].halfRange);
        shape.linear.push_back(network.linear[0][axis] * input.halfRange / scales[axis].halfRange);
        offset -= shape.linear.back() * scales[axis].centre;
    }
    const double narrowest = length(shape.sharpness, Norm::Infinity);
    std::ranges::for_each(shape.sharpness, [&](double& each) { each /= narrowest; });
    KernelSum function(axes, 1 / narrowest, shape);
    std::vector<double> weights{offset / shape.constant};
    KernelRow row;
    for (std::size_t index = 0; index < network.centres.size(); ++index) {
        Row centre = network.centres[index];
        std::ranges::transform(centre, scales, centre.begin(),
                               [](double value, AxisScale scale) { return scale.physical(value); });
        row.moveTo(centre);
        function.offer(row, INFINITY);
        weights.push_back(network.weights[index][0] * input.halfRange);
    }
    function.setWeights(weights);
    return function;
}

} // namespace dl
