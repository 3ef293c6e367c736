#include "core/model/disturbance_path.h"

#include "core/base/limits.h"

namespace dl {

std::array<double, 2> DisturbancePath::lags() const {
    constexpr Interval kLogarithms{-5, 18};
    const Interval sorted = rangeOf(logLags);
    return {std::exp(kLogarithms.clamp(sorted.upper)), std::exp(kLogarithms.clamp(sorted.lower))};
}

void DisturbancePath::serialize(Archive& archive) {
    archive.choice(entry, PathEntry::Input);
    archive.number(gain);
    archive.numbers(logLags);
    archive.number(delay);
    archive.require(std::abs(gain) < 1e30, "the path of a disturbance");
}

SampledPath::SampledPath(const DisturbancePath& path, double rowsPerStep)
    : entry(path.entry), gain(path.gain) {
    const auto [slow, quick] = path.lags();
    kept = {std::exp(-rowsPerStep / slow), std::exp(-rowsPerStep / quick)};
    coupling = slow - quick > 1e-6 * slow ? slow * (kept[0] - kept[1]) / (slow - quick)
                                          : kept[0] * rowsPerStep / slow;
    // Written so that NaN gives 0 too.
    const double steps = path.delay > 0 ? std::min<double>(path.delay, kMaxDelay) / rowsPerStep : 0;
    delay = static_cast<std::size_t>(steps);
    fraction = steps - std::floor(steps);
}

void SampledPath::addResponse(std::span<const double> values, std::span<double> effects) const {
    double previous = values.front();
    LagState lags{previous, previous};
    for (std::size_t step = 0; step < effects.size(); ++step) {
        const double value = values[step - std::min(step, delay)];
        lags = next(lags, value, previous);
        previous = value;
        effects[step] += gain * lags[1];
    }
}

} // namespace dl
