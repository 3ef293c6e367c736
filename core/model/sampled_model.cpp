#include "core/model/sampled_model.h"

namespace dl {
namespace {

/// From −1 to 1, which it reaches at ±1 with no kink.
double softSign(double x) {
    const double within = Interval{-1, 1}.clamp(x);
    return within * (2 - std::abs(within));
}

/// Friction turns round within 5% of the range, or up to four times more or less.
double sharpnessOf(double constant) {
    return 20 * std::pow(4.0, std::tanh(constant));
}

} // namespace

SampledModel::SampledModel(const Model& model, double rowsPerStep)
    : model_(model), rowsPerStep_(rowsPerStep), linear_(model, rowsPerStep),
      inputCurve_(std::span(model.inputShape).first(model.structure.inputDegree), model.kink),
      outputCurve_(std::span(model.outputShape).first(model.structure.outputDegree)),
      delay_(std::lround(std::max(0.0, model.delay) / rowsPerStep)),
      standstill_(outputCurve_.inverse(model.standstill)),
      frictionSharpness_(sharpnessOf(model.termsOf(Effect::Friction)[1])),
      rateFrictionSharpness_(sharpnessOf(model.termsOf(Effect::RateFriction)[1])) {
    std::ranges::transform(model.extent, perExtent_.begin(), [](double extent) { return 1 / extent; });
    for (const DisturbancePath& path : model.paths) {
        paths_.emplace_back(path, rowsPerStep);
    }
}

Drive SampledModel::nonlinearDrive(const ModelState& state) const {
    // Polynomials say nothing true far beyond the record, and the input must always keep some effect.
    constexpr Interval kNearRecord{-1.25, 1.25};
    constexpr double kLeastGain = 0.15;
    const double v = kNearRecord.clamp(linearOutput(state));
    const double rate = kNearRecord.clamp(state[1] * perExtent_[1]);
    const double bend = kNearRecord.clamp(state[2] * perExtent_[2]);
    const Structure& structure = model_.structure;
    const auto& restoring = model_.termsOf(Effect::Restoring);
    const auto& gain = model_.termsOf(Effect::Gain);
    Drive drive{1 + v * (gain[0] + v * gain[1]), model_.offset + v * v * (restoring[0] + v * restoring[1])};
    if (const auto& k = model_.termsOf(Effect::Damping); structure.has(Effect::Damping)) {
        drive.bias += rate * (v * (k[0] + v * k[1]) + (k[2] * rate + k[3] * std::abs(rate)));
    }
    if (const auto& k = model_.termsOf(Effect::Coupling); structure.has(Effect::Coupling)) {
        drive.gain += k[0] * rate + k[1] * bend;
        drive.bias += bend * (k[2] * v + k[3] * rate + k[4] * bend);
    }
    if (structure.has(Effect::Friction)) {
        drive.bias += model_.termsOf(Effect::Friction)[0] * softSign((v - standstill_) * frictionSharpness_);
    }
    if (structure.has(Effect::RateFriction)) {
        drive.bias += model_.termsOf(Effect::RateFriction)[0] * softSign(rate * rateFrictionSharpness_);
    }
    drive.gain = std::max(drive.gain, kLeastGain);
    return drive;
}

} // namespace dl
