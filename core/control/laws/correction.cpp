#include "core/control/laws/correction.h"

#include "core/numeric/passes.h"
#include "core/numeric/regression.h"

#include <numeric>

namespace dl {
namespace {

KernelSum dictionaryOfStates(const TrainingSet& trainingSet) {
    // Sparse, since a run visits only a part of these states, and brings the centres for that part itself.
    constexpr double kFirstCoherence = 0.05;
    const Calibration& calibration = trainingSet.calibration();
    return dictionaryOf(inverseRows(trainingSet.samples(), calibration.coordinates),
                        std::min<std::size_t>(calibration.states(), 2), calibration.kernelWidth,
                        kFirstCoherence, Progress());
}

} // namespace

Correction::Correction(const TrainingSet& trainingSet, const ErrorDynamics& errors)
    : kernels_(dictionaryOfStates(trainingSet)), error_(errors),
      lag_(error_.lag() + static_cast<double>(errors.delay)), filtered_(error_.size, PerCentre{}),
      scratch_(filtered_), monitor_(lag_, {}) {
    // Learning is a loop of its own round the filter and the dead time, and must be slow against both.
    relaxation_ = 0.4 / lag_;
    restRate_ = 1 / lag_;
    movingRate_ = restRate_ / 32;
    movingSteps_ = static_cast<std::size_t>(2 * lag_);
}

double Correction::learn(const CorrectionStep& step) {
    stepsLeft_ = step.targetMoved ? movingSteps_ : stepsLeft_;
    const double miss = step.load - steadyLoad_;
    if (stepsLeft_ > 0) {
        watchForLoad(miss, step.largestFirstMiss);
    }
    const bool forceMayRecur = stepsLeft_ > 0 && loadStepsLeft_ == 0;
    loadStepsLeft_ -= loadStepsLeft_ > 0 ? 1 : 0;
    steadyLoad_ += (forceMayRecur ? movingRate_ : restRate_) * miss;
    const double motion = motionOf(step.present);
    if (stepsLeft_ == 0) {
        return miss;
    }
    --stepsLeft_;
    if (forceMayRecur && step.inControl && monitor_.learns()) {
        const PerCentre& regressor = filtered_.back();
        // A constant part of g earns nothing, since b would have taken its place.
        const double explained = kernels_.weighted(regressor) - steadyCorrection_;
        steadyCorrection_ += movingRate_ * explained;
        monitor_.noteMiss(miss, miss + explained);
        const double beyondSlab =
            std::clamp(miss - std::clamp(miss, -step.halfWidth, step.halfWidth), -step.room, step.room);
        kernels_.addToWeights(regressor,
                              relaxation_ * motion * beyondSlab /
                                  (0.5 + dot(regressor, regressor, kernels_.centres().paddedSize())));
    }
    filterKernels(step.present);
    return miss;
}

void Correction::watchForLoad(double miss, double largestFirstMiss) {
    constexpr double kUnusual = 5; ///< times the median, which noise seldom reaches
    constexpr double kLeastMedian = 1e-6;
    if (std::abs(miss) > (monitor_.hasSeenPasses() ? kUnusual * medianMiss_ : largestFirstMiss)) {
        loadStepsLeft_ = movingSteps_ + movingSteps_ / 2;
        monitor_.noteLoad();
    }
    // A force that lasts raises the median within some ten lags, and is learned from then on.
    const double growth = 1 + restRate_ / 4;
    medianMiss_ *= std::abs(miss) + kLeastMedian > medianMiss_ ? growth : 1 / growth;
}

double Correction::motionOf(const State& present) {
    double squares = 0;
    for (std::size_t axis = 0; axis < axes(); ++axis) {
        const double moved = present[axis] - laggedState_[axis];
        laggedState_[axis] += restRate_ * moved;
        squares += moved * moved;
    }
    return std::min(1.0, squares / (kernels_.width() * kernels_.width()));
}

void Correction::filterKernels(const State& present) {
    const std::size_t count = kernels_.centres().paddedSize();
    row_.moveTo(std::span(present).first(axes()));
    kernels_.fill(row_);
    for (std::size_t row = 0; row < error_.size; ++row) {
        // Shares that have faded would else end as subnormal numbers, which are slow.
        constexpr double kFloor = 1e-30;
        std::fill_n(scratch_[row].begin(), kernels_.size(), kFloor);
        addScaled(scratch_[row], error_.input[row], row_.values, count);
        for (std::size_t column = 0; column < error_.size; ++column) {
            addScaled(scratch_[row], error_.transition[row][column], filtered_[column], count);
        }
    }
    std::swap(filtered_, scratch_);
}

double Correction::growAt(const State& state, double coherence) {
    row_.moveTo(std::span(state).first(axes()));
    if (stepsLeft_ > 0 && monitor_.learns()) {
        kernels_.offer(row_, coherence);
    }
    return kernels_.valueAt(row_);
}

void Correction::serialize(Archive& archive) {
    kernels_.serialize(archive);
    for (PerCentre& shares : filtered_) {
        archive.numbers({shares.data(), kernels_.size()});
    }
    archive.number(steadyLoad_);
    archive.numbers(laggedState_);
    archive.count(stepsLeft_, kMaxCounter);
    if (archive.format() > 5) {
        archive.number(steadyCorrection_);
        archive.positive(medianMiss_);
        archive.count(loadStepsLeft_, kMaxCounter);
    }
    monitor_.serialize(archive, kernels_);
}

} // namespace dl
