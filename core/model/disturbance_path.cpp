#include "core/model/disturbance_path.h"

#include "core/base/limits.h"

namespace dl {

RunningPaths::RunningPaths(std::span<const SampledPath> paths) {
    for (const SampledPath& path : paths) {
        paths_.push_back({path, std::vector<double>(path.delay + 2)});
    }
}

void RunningPaths::take(const Disturbances& values) {
    if (values.empty() || values.size() != paths_.size()) {
        return;
    }
    for (std::size_t index = 0; index < paths_.size(); ++index) {
        Running& each = paths_[index];
        each.value = values[index];
        if (!started_) {
            each.previous = each.value;
            each.lags = {each.value, each.value};
            std::ranges::fill(each.effects, each.path.gain * each.value);
        }
        each.nextLags = each.path.next(each.lags, each.value, each.previous);
        each.effects[each.placeOf(each.path.delay + 1)] = each.path.gain * each.nextLags[1];
    }
    started_ = true;
}

void RunningPaths::advance() {
    for (Running& each : paths_) {
        each.lags = each.nextLags;
        each.previous = each.value;
        each.effects[each.oldest] = each.effect(each.path.delay + 1);
        each.oldest = each.placeOf(1);
    }
}

void RunningPaths::serialize(Archive& archive) {
    if (paths_.empty()) {
        return;
    }
    archive.flag(started_);
    for (Running& each : paths_) {
        archive.numbers(each.effects);
        archive.count(each.oldest, each.effects.size() - 1);
        archive.numbers(each.lags);
        archive.number(each.previous);
        each.nextLags = archive.loading() ? each.lags : each.nextLags;
        each.value = archive.loading() ? each.previous : each.value;
    }
}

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
