#include "core/run/model_check.h"

#include "core/design/retraining.h"
#include "core/model/one_step/one_step_fit.h"

namespace dl {
namespace {

/// In the later half of the steps. A load takes the error across once or twice, and neither noise nor a
/// relay's ripple so far.
bool hunts(const AnalysisStage& stage, const RecentSteps& steps, std::size_t sensor) {
    constexpr std::size_t kThreeCycles = 6;
    const double noise = stage.observesOneStep() ? stage.oneStep->sensorError()
                         : stage.identification  ? stage.identification->sensorError()
                                                 : stage.calibration().trained.epsilon;
    const double threshold = stage.signalRanges[sensor].width() / 2 * std::max(0.02, 4 * noise) +
                             (stage.analysis->loop ? stage.analysis->loop->ripple : 0);
    std::size_t crossings = 0;
    double side = 0;
    for (std::size_t row = std::max<std::size_t>(steps.size() / 2, 1);
         row < steps.size() && crossings < kThreeCycles; ++row) {
        const double error = steps.at(row).measured[sensor] - steps.target(row - 1);
        if (std::abs(error) > threshold && error * side <= 0) {
            side = error;
            ++crossings;
        }
        crossings = steps.target(row) == steps.target(row - 1) ? crossings : 0;
    }
    return crossings >= kThreeCycles;
}

} // namespace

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

bool targetMoves(const ModelStage& stage, const RecentSteps& steps, RowRange rows) {
    Interval targets = kNoRange;
    for (std::size_t row = rows.first; row < rows.end; ++row) {
        targets = hull(targets, {steps.target(row), steps.target(row)});
    }
    const auto leastMoveFor = [](const auto& fit) {
        return fit.scaling.states[fit.tracked].halfRange * std::max(0.1, 15 * fit.sensorError());
    };
    return targets.width() >
           (stage.oneStep ? leastMoveFor(*stage.oneStep) : leastMoveFor(*stage.identification));
}

ModelCheck checkModel(const AnalysisStage& stage, const RecentSteps& steps) {
    const std::size_t sensor = stage.tracked % stage.data->measuredStates;
    ModelCheck check{.hunts = hunts(stage, steps, sensor)};
    if (!canRetrain(stage) || !steps.isFull()) {
        return check;
    }
    // The newest moves have not had their answer yet, and the oldest came before the first row.
    if (targetMoves(stage, steps, {steps.size() / 16, steps.size() * 7 / 8})) {
        check.misfit = misfitOf(stage, steps.asRecord(*stage.data));
    }
    return check;
}

} // namespace dl
