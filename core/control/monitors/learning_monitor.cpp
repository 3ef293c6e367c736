#include "core/control/monitors/learning_monitor.h"

#include <algorithm>

namespace dl {
namespace {

constexpr double kWorse = 1.04;
constexpr double kClearlyWorse = 1.3;
constexpr double kMostErrorLeft = 0.9; ///< learning that leaves more is compared with the loop without
constexpr std::size_t kDoubtIfClear = 4;

std::size_t shortestPassFor(double lag) {
    // Enough steps to average the noise, and for a transient to fade.
    return std::max<std::size_t>(200, static_cast<std::size_t>(5 * lag));
}

/// Further weights of the second count as 0.
bool weightsDiffer(std::span<const double> weights, std::span<const double> fewer) {
    return !std::ranges::equal(weights.first(fewer.size()), fewer) ||
           std::ranges::any_of(weights.subspan(fewer.size()), [](double weight) { return weight != 0; });
}

} // namespace

LearningMonitor::LearningMonitor(double lag, std::span<const double> untaught)
    : untaught_(untaught), meter_(shortestPassFor(lag)) {
    keepAsBest(untaught);
}

void LearningMonitor::restart(const KernelSum& kernels) {
    meter_ = PassMeter(meter_.shortest());
    keepAsBest(kernels.weights());
    squaredMisses_ = squaredUntaughtMisses_ = usualError_ = lastError_ = leastError_ = errorLimit_ = 0;
    doubt_ = passesLeft_ = 0;
    disturbed_ = false;
    taught_ = weightsDiffer(kernels.weights(), untaught_);
}

void LearningMonitor::keepAsBest(std::span<const double> weights) {
    std::fill(std::ranges::copy(weights, best_.begin()).out, best_.end(), 0.0);
}

void LearningMonitor::forget(KernelSum& kernels) {
    keepAsBest(untaught_);
    kernels.setWeights(best_);
    taught_ = false;
}

void LearningMonitor::noteMiss(double miss, double untaughtMiss) {
    squaredMisses_ += miss * miss;
    squaredUntaughtMisses_ += untaughtMiss * untaughtMiss;
    taught_ = true;
}

void LearningMonitor::observe(double target, double reading, KernelSum& kernels) {
    ++pause_.steps;
    const std::optional<PassMeter::Pass> pass = meter_.add(target, reading, !appliesLearned());
    if (doubt_ >= kDoubtToCompare + kDoubtIfClear && (pass ? pass->targetMoved : meter_.targetMoved())) {
        doubt_ = 0;
    }
    if (!pass) {
        return;
    }
    const bool waits = isHeld() && !taught_;
    if (pass->kind == PassMeter::Kind::Novel && !waits) {
        usualError_ = 0;
        doubt_ = 0;
    } else if (pass->kind == PassMeter::Kind::Comparable && (taught_ || waits)) {
        if (usualError_ == 0) {
            measureAgainst(pass->meanError);
        } else if (waits) {
            watchForChange(pass->meanError);
        } else if (appliesLearned()) {
            judgeWithLearned(pass->meanError, kernels);
        } else {
            judgeWithout(*pass, kernels);
        }
        lastError_ = pass->meanError;
        passesLeft_ -= passesLeft_ > 0 ? 1 : 0;
    }
    squaredMisses_ = squaredUntaughtMisses_ = 0;
    disturbed_ = false;
}

void LearningMonitor::measureAgainst(double error) {
    usualError_ = leastError_ = error;
    errorLimit_ = kMostErrorLeft * error;
}

void LearningMonitor::watchForChange(double error) {
    // A load that comes and goes leaves usual passes in between, and a change of the plant leaves none.
    // Learning that did no harm may try again on less evidence.
    const bool idle = isIdle();
    const bool changed = idle ? error > kClearlyWorse * usualError_ || kClearlyWorse * error < usualError_
                              : error > 2 * usualError_;
    doubt_ = changed ? doubt_ + (idle && !disturbed_ ? kDoubtIfClear : 1) : 0;
    if (doubt_ >= kDoubtToCompare) {
        measureAgainst(error);
    }
    if (doubt_ >= kDoubtToCompare || passesLeft_ == kProbationPasses + 1) {
        doubt_ = 0;
        passesLeft_ = idle ? 0 : kProbationPasses;
    }
}

void LearningMonitor::judgeWithLearned(double error, KernelSum& kernels) {
    constexpr double kMostMissLeft = 0.7;
    const bool explainsMiss = squaredMisses_ <= kMostMissLeft * squaredUntaughtMisses_;
    const double clearLimit = kClearlyWorse * errorLimit_;
    if (error > clearLimit && lastError_ <= clearLimit) {
        // Most often a load has come or gone, and what the pass made of that is best forgotten.
        kernels.setWeights(best_);
    } else if (!explainsMiss) {
        kernels.shrinkToward(untaught_, 0.5);
    }
    // After a change of the plant the old weights miss, and then the error falls. Neither is so when
    // learning itself drives the loop to swing.
    const bool swings = error > clearLimit && explainsMiss && !disturbed_ && error > 0.9 * lastError_;
    if (error > errorLimit_) {
        doubt_ = std::min(doubt_ + (swings ? kDoubtIfClear : 1), kDoubtToCompare);
    } else if (doubt_ > 0) {
        --doubt_;
    }
    // Loads only add to the error, so the quieter passes speak for the weights.
    usualError_ = swings ? std::min(error, lastError_)
                         : std::min({0.75 * usualError_ + 0.25 * error,
                                     (disturbed_ ? 1.01 : 1.05) * usualError_, 1.1 * error});
    errorLimit_ = std::min(errorLimit_, 1.1 * usualError_);
    // One lucky pass must not stay the best for ever.
    leastError_ *= 1.01;
    if (error < leastError_ && !isHeld()) {
        leastError_ = error;
        keepAsBest(kernels.weights());
    }
}

void LearningMonitor::judgeWithout(PassMeter::Pass pass, KernelSum& kernels) {
    const double error = pass.meanError;
    // The first of these passes still holds the swing that the weights have left.
    if (doubt_ == kDoubtToCompare ? error < 1.9 * lastError_ : kWorse * error < usualError_) {
        doubt_ += kClearlyWorse * error < usualError_ ? kDoubtIfClear : 1;
        // A rest says nothing of what the weights do for a moving target. They are left out until it ends.
        if (doubt_ < kDoubtToCompare + kDoubtIfClear || !pass.targetMoved) {
            doubt_ = std::min(doubt_, kDoubtToCompare + kDoubtIfClear);
            return;
        }
        goBack(error, kernels);
    } else if (const double both = std::min(error, lastError_); both > 2 * leastError_) {
        // The plant or the load has changed, so neither the best weights nor a pause need still be right.
        usualError_ = both;
        leastError_ = 2 * both;
        passesLeft_ = std::min(passesLeft_, kProbationPasses);
    } else if (error < kWorse * usualError_ && pass.targetMoved) {
        // No harm shows, but no gain either.
        forget(kernels);
        if (!isHeld()) {
            // On probation it has done harm before, and that is then the reason for a pause.
            pause_ = {.errorRatio = passesLeft_ > 0 ? pause_.errorRatio : 1};
            passesLeft_ = kProbationPasses + kHeldPasses;
        }
    }
    errorLimit_ = pass.targetMoved ? kMostErrorLeft * error : error;
    doubt_ = 0;
}

void LearningMonitor::goBack(double errorWithout, KernelSum& kernels) {
    constexpr double kLuckOfTheBest = 1.15;
    if (!isHeld()) {
        pause_ = {.errorRatio = usualError_ / std::max(errorWithout, 1e-12)};
    }
    if (isHeld() || kLuckOfTheBest * leastError_ > errorWithout) {
        forget(kernels);
    } else {
        kernels.setWeights(best_);
    }
    passesLeft_ = kProbationPasses + (passesLeft_ > 0 ? kHeldPasses : 0);
    leastError_ = isHeld() ? errorWithout : std::min(leastError_, errorWithout);
}

std::optional<LearningPause> LearningMonitor::pause() const {
    if (!isHeld() || isIdle()) {
        return std::nullopt;
    }
    LearningPause pause = pause_;
    pause.keepsBest = weightsDiffer(best_, untaught_);
    return pause;
}

void LearningMonitor::serialize(Archive& archive, const KernelSum& kernels) {
    if (archive.loading()) {
        archive.require(kernels.size() >= untaught_.size(), "the dictionary");
        restart(kernels);
    }
    if (archive.format() < 6) {
        return;
    }
    meter_.serialize(archive);
    archive.numbers({best_.data(), kernels.size()});
    for (double* value : {&squaredMisses_, &squaredUntaughtMisses_, &usualError_, &lastError_, &leastError_,
                          &errorLimit_, &pause_.errorRatio}) {
        archive.number(*value);
    }
    for (std::size_t* count : {&doubt_, &passesLeft_, &pause_.steps}) {
        archive.count(*count, kMaxCounter);
    }
    archive.flag(disturbed_);
    archive.flag(taught_);
}

} // namespace dl
