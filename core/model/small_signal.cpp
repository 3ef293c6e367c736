#include "core/model/small_signal.h"

#include "core/model/linear/state_space.h"

namespace dl {

SmallSignalModel::SmallSignalModel(const Model& model, double level) : linear(model) {
    constexpr double kAround = 0.15;
    const SampledModel sampled(model);
    const ModelState steady = sampled.steadyStateAt(level);
    const double input = sampled.steadyInput(steady);
    for (std::size_t axis = 0; axis < model.structure.order; ++axis) {
        const double step = (axis == 0 ? kAround : 0.4) * model.extent[axis];
        const auto forceAt = [&](double offset) {
            ModelState moved = steady;
            moved[axis] += offset;
            return sampled.drive(moved).force(input);
        };
        linear.denominator[axis] -= (forceAt(step) - forceAt(-step)) / (2 * step);
    }
    const auto slopeOf = [](const StaticNonlinearity& curve, double at) {
        return (curve(at + kAround) - curve(at - kAround)) / (2 * kAround);
    };
    curveSlopes = slopeOf(sampled.inputCurve(), sampled.inputCurve().inverse(input)) *
                  sampled.drive(steady).gain * slopeOf(sampled.outputCurve(), steady[0]);
}

std::complex<double> SmallSignalModel::responseAt(double frequency) const {
    const std::complex s(0.0, frequency * linear.timeScale);
    return std::polar(curveSlopes, -frequency * linear.delay) * polynomialAt(linear.numerator, s) /
           polynomialAt(linear.denominator, s);
}

std::vector<std::complex<double>> SmallSignalModel::poles() const {
    std::vector<std::complex<double>> sorted = polesOf(linear);
    std::ranges::sort(sorted, {}, [](std::complex<double> pole) { return std::abs(pole); });
    return sorted;
}

TransferFunction transferFunctionOf(const SmallSignalModel& model, const AxisScale& input,
                                    const AxisScale& output, double rowTime) {
    const Model& linear = model.linear;
    const double unit = linear.denominator[0] != 0 ? linear.denominator[0] : linear.denominator[1];
    const auto inTime = [&](std::span<const double> polynomial, double factor) {
        std::vector<double> falling;
        for (const double coefficient : polynomial) {
            falling.insert(falling.begin(), factor * coefficient / unit);
            factor *= linear.timeScale * rowTime;
        }
        return falling;
    };
    return {inTime(std::span(linear.numerator).first(linear.structure.zeros + 1),
                   model.curveSlopes * output.halfRange / input.halfRange),
            inTime(std::span(linear.denominator).first(linear.structure.order + 1), 1),
            linear.delay * rowTime};
}

} // namespace dl
