#include "core/run/recent_steps.h"

namespace dl {

RecentSteps::RecentSteps(const TrainingData& like, std::size_t capacity)
    : sensors_(like.measuredStates), disturbances_(like.disturbances.size()), capacity_(capacity),
      values_(capacity * width()) {}

void RecentSteps::add(const WatchedStep& step, double target) {
    const std::span<const double> readings = std::span(step.measured).first(sensors_);
    if (!(length(readings, Norm::Euclidean) + std::abs(step.input) < kLargestMagnitude)) {
        clear();
        return;
    }
    const std::span<double> row = std::span(values_).subspan(added_++ % capacity_ * width(), width());
    std::ranges::copy(readings, row.begin());
    row[sensors_] = step.input;
    row[sensors_ + 1] = target;
    std::ranges::copy(std::span(step.disturbances).first(disturbances_), row.last(disturbances_).begin());
}

WatchedStep RecentSteps::at(std::size_t row) const {
    const auto first = values_.begin() + placeOf(row);
    return {{first, first + sensors_},
            first[static_cast<std::ptrdiff_t>(sensors_)],
            {first + sensors_ + 2, first + width()}};
}

TrainingData RecentSteps::asRecord(const TrainingData& like) const {
    TrainingData record = emptyRecordLike(like);
    for (std::size_t row = 0; row < size(); ++row) {
        const WatchedStep step = at(row);
        record.append(step.measured, step.input, step.disturbances);
    }
    return record;
}

void RecentSteps::serialize(Archive& archive) {
    archive.count(added_, kMaxCounter);
    archive.numbers(std::span(values_).first(size() * width()));
}

} // namespace dl
