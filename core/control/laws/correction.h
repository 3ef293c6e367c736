// What the kernels have learned beyond the model: g(x) = Σ aᵢ κᵢ(x), a force in the scaled input's units that
// comes again in the same state. They act on the tracked signal and its rate.
//
// The observer is told of g, so its load estimate d̂ holds only what g still misses, late by the filter's lag.
// Each kernel is therefore passed through the same filter, which gives φ, and each step bounds the weights'
// change to the slab |φ·Δa − (d̂ − b)| ≤ half-width. A relaxed projection moves toward that:
//
//   a += η (d̂ − b) φ / (0.5 + ‖φ‖²)
//
// b is the load that was there at rest. Only a moving target shows which forces belong to the state, so at
// rest nothing is learned. Nor is anything while the state stands still, as it does on a stuck sensor: that
// would build a spike in g. A LearningMonitor decides what is kept.
#pragma once

#include "core/control/laws/error_dynamics.h"
#include "core/control/monitors/learning_monitor.h"
#include "core/method/3_2_envelope.h"

namespace dl {

class CProgram;
struct ExportPlan;

struct CorrectionStep {
    State present; ///< the state on which an input acts now
    double load;   ///< d̂, in the scaled input's units
    bool targetMoved;
    bool inControl;   ///< false during a fallback
    double halfWidth; ///< of the slab
    double room;      ///< for g within the strip; a miss counts as no more than this
    double largestFirstMiss =
        INFINITY; ///< beyond it a miss is a load, until the loop has shown what is usual
};

class Correction {
public:
    /// The training states give the first centres, all of weight 0.
    Correction(const TrainingSet& trainingSet, const ErrorDynamics& errors);

    /// Before the first step: other kernels in place of those.
    void startFrom(KernelSum kernels) {
        kernels_ = std::move(kernels);
        restartMonitor();
    }
    void restartMonitor() { monitor_.restart(kernels_); }
    const LearningMonitor& monitor() const { return monitor_; }
    /// See LearningMonitor::observe.
    void observe(double target, double reading) { monitor_.observe(target, reading, kernels_); }

    const KernelSum& kernels() const { return kernels_; }
    double valueAt(const State& state) const { return kernels_.valueAt(std::span(state).first(axes())); }
    void makeRoom() { kernels_.makeRoom(); }

    /// Once a step. Returns d̂ − b.
    double learn(const CorrectionStep& step);
    /// g at the state, which is offered to the dictionary while it learns.
    double growAt(const State& state, double coherence);
    /// The least change of the weights that moves g by so much at that state.
    void shift(double change) { kernels_.shift(row_, change); }
    /// The next load will not follow from the last input.
    void interrupt() { stepsLeft_ = 0; }

    void serialize(Archive& archive);
    void emitC(CProgram& out, const ExportPlan& plan) const;

private:
    static constexpr double kFirstMedianMiss = 0.03;

    std::size_t axes() const { return kernels_.centres().dimension(); }
    /// A miss far above the usual ones is taken for a new load, which b must follow and g must not.
    void watchForLoad(double miss, double largestFirstMiss);
    void filterKernels(const State& present);
    /// From 0 for a state that stands still, to 1 for one that crosses a kernel within the lag.
    double motionOf(const State& present);

    KernelSum kernels_;
    ErrorDynamics error_;
    double lag_;                      ///< of the filter and the dead time
    double relaxation_;               ///< η
    double restRate_;                 ///< at which b follows d̂ at rest
    double movingRate_;               ///< and else
    std::size_t movingSteps_;         ///< for which it learns after the target has moved
    std::vector<PerCentre> filtered_; ///< each kernel's share of that error; the last is φ
    std::vector<PerCentre> scratch_;
    KernelRow row_;
    double steadyLoad_ = 0;                ///< b
    double steadyCorrection_ = 0;          ///< the part of φ·a that changes as slowly as b
    double medianMiss_ = kFirstMedianMiss; ///< of |d̂ − b|, while the target moves
    std::array<double, 2> laggedState_{};
    std::size_t stepsLeft_ = 0;
    std::size_t loadStepsLeft_ = 0; ///< for which b follows a new load
    LearningMonitor monitor_;
};

} // namespace dl
