#include "core/method/4_1_online_estimates.h"

namespace dl {
namespace {

std::variant<LocalGainEstimator, LipschitzEstimator> gainEstimatorFor(const Calibration& calibration) {
    if (calibration.gainEstimator == GainEstimator::Paper) {
        return LipschitzEstimator(
            {1, calibration.states(), calibration.norm, calibration.gainRadius, calibration.horizon});
    }
    return LocalGainEstimator({calibration.states(), calibration.norm, calibration.gainRadius,
                               calibration.gainInputGap, calibration.horizon});
}

} // namespace

Row inputResponse(const Sample& sample) {
    return joined(State{sample.input}, sample.next);
}

OnlineEstimates::OnlineEstimates(const Calibration& calibration)
    : inverse_(
          {2 * calibration.states(), 1, calibration.norm, calibration.inverseRadius, calibration.horizon}),
      gain_(gainEstimatorFor(calibration)) {}

void OnlineEstimates::train(std::span<const Sample> samples, const Coordinates& coordinates,
                            const Progress& progress) {
    inverse_.train(inverseRows(samples, coordinates), progress);
    if (auto* local = std::get_if<LocalGainEstimator>(&gain_)) {
        for (const Sample& sample : samples) {
            progress.throwIfCancelled();
            local->add(gainSample(sample.state, sample.input, sample.next));
        }
    } else {
        std::vector<Row> rows(samples.size());
        std::ranges::transform(samples, rows.begin(), inputResponse);
        std::get<LipschitzEstimator>(gain_).train(rows, progress);
    }
}

void OnlineEstimates::add(const Sample& sample, const Row& inverseRow) {
    inverse_.add(inverseRow);
    if (auto* local = std::get_if<LocalGainEstimator>(&gain_)) {
        local->add(gainSample(sample.state, sample.input, sample.next));
    } else {
        std::get<LipschitzEstimator>(gain_).add(inputResponse(sample));
    }
}

double OnlineEstimates::gammaG() const {
    const auto* local = std::get_if<LocalGainEstimator>(&gain_);
    return local != nullptr ? local->gain() : std::get<LipschitzEstimator>(gain_).slope();
}

void OnlineEstimates::serialize(Archive& archive) {
    inverse_.serialize(archive);
    std::visit([&](auto& estimator) { estimator.serialize(archive); }, gain_);
}

} // namespace dl
