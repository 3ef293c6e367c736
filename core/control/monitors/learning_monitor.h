// Lets the kernels keep only what earns its place. What they learn is feedback that no margin covers, so it
// is judged after each pass of the target, in two ways:
//
// - By the law's miss. Weights that explain too little of it are fitting noise and transients, and would
//   drift without bound. They shrink toward those of training.
// - By the measured tracking error, which needs no model. If that has risen, or has never fallen, the loop
//   runs a pass without what it has learned. If it does better so, the best weights return, and the second
//   time learning is paused. If it does as well, learning idles until the error changes: noise and loads
//   hide much of a harm, so it is the gain that must be shown.
#pragma once

#include "core/control/monitors/learning_pause.h"
#include "core/control/monitors/pass_meter.h"
#include "core/method/3_1_kernel_sum.h"

namespace dl {

class CProgram;
struct ExportPlan;

class LearningMonitor {
public:
    /// `lag` is the steps that the loop takes to show a force. `untaught` are the weights that the kernels
    /// have without on-line learning, and 0 for any further centre. They must outlive it.
    LearningMonitor(double lag, std::span<const double> untaught);

    /// For another plant, on which these kernels are the best so far.
    void restart(const KernelSum& kernels);

    /// First in each step, with the target as it was given and the tracked reading.
    void observe(double target, double reading, KernelSum& kernels);
    /// In a step that learns: the law's miss, and what it would be without on-line learning.
    void noteMiss(double miss, double untaughtMiss);
    /// A load has come or gone, so a large error in this pass need not be learning's.
    void noteLoad() { disturbed_ = true; }

    /// Two at least, so that the loop has shown what is usual for it.
    bool hasSeenPasses() const { return errorLimit_ > 0; }
    bool learns() const { return appliesLearned() && !isHeld(); }
    /// False during a pass that measures the loop without.
    bool appliesLearned() const { return doubt_ < kDoubtToCompare; }
    std::optional<LearningPause> pause() const;

    void serialize(Archive& archive, const KernelSum& kernels);
    void emitC(CProgram& out, const KernelSum& kernels, const ExportPlan& plan) const;

private:
    static constexpr std::size_t kDoubtToCompare = 8;
    static constexpr std::size_t kProbationPasses = 64;
    static constexpr std::size_t kHeldPasses = 256;

    /// Paused for a harm, or idle for want of a gain.
    bool isHeld() const { return passesLeft_ > kProbationPasses; }
    bool isIdle() const { return isHeld() && pause_.errorRatio <= 1; }
    void measureAgainst(double error);
    void watchForChange(double error);
    void judgeWithLearned(double error, KernelSum& kernels);
    void judgeWithout(PassMeter::Pass pass, KernelSum& kernels);
    void goBack(double errorWithout, KernelSum& kernels);
    void forget(KernelSum& kernels);
    void keepAsBest(std::span<const double> weights);

    std::span<const double> untaught_;
    PassMeter meter_;
    PerCentre best_{};
    double squaredMisses_ = 0; ///< these two: of the present pass
    double squaredUntaughtMisses_ = 0;
    double usualError_ = 0; ///< of the latest passes; 0 before the first
    double lastError_ = 0;
    double leastError_ = 0; ///< with the best weights
    double errorLimit_ = 0; ///< a pass above it adds to the doubt
    std::size_t doubt_ = 0;
    std::size_t passesLeft_ = 0; ///< of the hold, and then of the probation in which one failure pauses
    bool disturbed_ = false;
    bool taught_ = false; ///< whether the weights hold anything learned
    LearningPause pause_;
};

} // namespace dl
