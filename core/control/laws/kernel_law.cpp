// The paper's controller: the kernel inverse computes the whole input.
#include "core/control/export/inverse_export.h"
#include "core/control/law.h"
#include "core/control/laws/law_kinds.h"
#include "core/control/laws/residual_law.h"
#include "core/control/monitors/learning_monitor.h"

namespace dl {
namespace {

class KernelLaw final : public Law {
public:
    explicit KernelLaw(const LawParts& parts)
        : trained_(parts.trained), controller_(*trained_), fallback_(parts.fallback),
          monitor_(0, trained_->function().weights()) {}
    std::unique_ptr<Law> clone() const override { return std::make_unique<KernelLaw>(*this); }

    Decision decide(const LawInput& input, const Tuning& tuning) override {
        if (!tuning.learning.monitored || tuning.learning.mode == LearningMode::Frozen) {
            return step(input, tuning);
        }
        monitor_.observe(input.givenTarget, input.estimate.reading, controller_.function());
        if (!monitor_.learns()) {
            return stepWithoutLearning(input, tuning);
        }
        const Decision decision = step(input, tuning);
        if (decision.miss != 0) {
            const double most = controller_.believedMiss(tuning.learning);
            monitor_.noteMiss(std::clamp(decision.miss, -most, most),
                              controller_.newestMissOf(trained_->function(), tuning.learning));
        }
        return decision;
    }
    void noteApplied(double input) override { controller_.noteApplied(input); }
    void interrupt() override { controller_.breakRecord(); }
    void restart() override {
        interrupt();
        monitor_.restart(controller_.function());
    }
    void startBumpless(const Handover& handover, const Tuning& tuning) override {
        controller_.alignWith(handover.steps, tuning.learning);
    }
    void makeRoom(const Learning& learning) override { controller_.makeRoom(learning); }

    const Controller& controller() const override { return controller_; }
    std::optional<LearningPause> learningPause() const override { return monitor_.pause(); }

    LinearLaw linearise(const LinearShaper& shaper, const Learning& learning) const override {
        return linearInverseLaw(shaper,
                                {[&](const Point& omega) { return controller_.function().valueAt(omega); },
                                 controller_.design().calibration().coordinates, 1e-4,
                                 learning.mode == LearningMode::Frozen ? 0 : learning.window});
    }
    void transfer(Archive& archive) override {
        controller_.transfer(archive);
        monitor_.transfer(archive, controller_.function());
    }
    void emitC(CProgram& out, const ExportPlan& plan) const override {
        out.whole("FALLS_BACK", fallback_ == Fallback::Shaper ? 1 : 0);
        emitKernels(out, controller_.function(), controller_.design(), plan);
        monitor_.emitC(out, controller_.function(), plan);
        emitInverse(out, controller_, plan);
    }

private:
    Decision step(const LawInput& input, const Tuning& tuning) {
        return controller_.step(input.estimate.state, input.reference, tuning,
                                fallback_ == Fallback::Shaper ? input.shaperInput : std::nullopt);
    }

    /// Within the same strip as a step that learns, on which the proof rests.
    Decision stepWithoutLearning(const LawInput& input, Tuning tuning) {
        const Tuning withoutEnvelope{tuning.learning, {INFINITY, tuning.strip.gammaDelta}, tuning.lambda2};
        tuning.strip.gammaDelta =
            controller_.boundsAt(input.estimate.state, input.reference, withoutEnvelope).gammaDelta;
        tuning.learning.mode = LearningMode::Frozen;
        Decision decision = step(input, tuning);
        if (!monitor_.appliesLearned() &&
            (decision.action == StripAction::Idle || decision.action == StripAction::Acted)) {
            const double proposed = controller_.valueOf(trained_->function());
            const double held = decision.strip.clamp(proposed);
            decision.action = held != proposed ? StripAction::Acted : StripAction::Idle;
            decision.input = controller_.design().scaledInputLimits().clamp(held);
            controller_.noteApplied(decision.input);
        }
        return decision;
    }

    std::shared_ptr<const Controller> trained_;
    Controller controller_;
    Fallback fallback_;
    LearningMonitor monitor_;
};

} // namespace

std::unique_ptr<Law> kernelLaw(const LawParts& parts) {
    return parts.scheme == LearningScheme::Residual ? residualLaw(parts) : std::make_unique<KernelLaw>(parts);
}

} // namespace dl
