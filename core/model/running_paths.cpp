#include "core/model/running_paths.h"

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

} // namespace dl
