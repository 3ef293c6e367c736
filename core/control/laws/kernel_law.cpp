// The paper's controller: the kernel inverse computes the whole input.
#include "core/control/export/inverse_export.h"
#include "core/control/law.h"
#include "core/control/laws/law_kinds.h"
#include "core/control/laws/residual_law.h"
#include "core/control/monitors/learning_monitor.h"
#include "core/method/3_5_algorithm_1.h"

namespace dl {
namespace {

class KernelLaw final : public Law {
public:
    explicit KernelLaw(const LawParts& parts)
        : trained_(parts.trained), inverse_(*trained_), shaper_(parts.shaper), fallback_(parts.fallback),
          monitor_(0, trained_->function().weights()) {}
    std::unique_ptr<Law> clone() const override { return std::make_unique<KernelLaw>(*this); }

    Decision decide(const LawInput& input, const Tuning& tuning) override {
        if (!tuning.learning.monitored || tuning.learning.mode == LearningMode::Frozen) {
            return step(input, tuning);
        }
        monitor_.observe(input.givenTarget, input.estimate.reading, inverse_.function());
        if (!monitor_.learns()) {
            return stepWithoutLearning(input, tuning);
        }
        const Decision decision = step(input, tuning);
        if (decision.miss != 0) {
            const double most = inverse_.believedMiss(tuning.learning);
            monitor_.noteMiss(std::clamp(decision.miss, -most, most),
                              inverse_.newestMissOf(trained_->function(), tuning.learning));
        }
        return decision;
    }
    void noteApplied(double input) override { inverse_.noteApplied(input); }
    void interrupt() override { inverse_.breakRecord(); }
    void restart() override {
        interrupt();
        monitor_.restart(inverse_.function());
    }
    void startBumpless(const Handover& handover, const Tuning& tuning) override {
        inverse_.alignWith(handover.steps, tuning.learning);
    }
    void makeRoom(const Learning& learning) override { inverse_.makeRoom(learning); }

    LawTraits traits() const override {
        return {.learns = true, .keepsStrip = true, .fallsBack = fallback_ == Fallback::Shaper};
    }
    const KernelInverse& inverse() const override { return inverse_; }
    std::optional<LearningPause> learningPause() const override { return monitor_.pause(); }
    Decision inverseAt(const State& state, const State& reference, const Tuning& tuning) const override {
        Decision decision = Law::inverseAt(state, reference, tuning);
        if (tuning.basis == StripBasis::Model) {
            decision.strip =
                inverse_.boundsAt(state, reference, tuning, shaper_->inputFor(state, reference)).strip;
        }
        return decision;
    }

    LinearLaw linearise(const LinearShaper& shaper, const Learning& learning) const override {
        return linearInverseLaw(shaper,
                                {[&](const Point& omega) { return inverse_.function().valueAt(omega); },
                                 inverse_.trainingSet().calibration().coordinates, 1e-4,
                                 learning.mode == LearningMode::Frozen ? 0 : learning.window});
    }
    void serialize(Archive& archive) override {
        inverse_.serialize(archive);
        monitor_.serialize(archive, inverse_.function());
    }
    void emitC(CProgram& out, const ExportPlan& plan) const override {
        out.whole("FALLS_BACK", fallback_ == Fallback::Shaper ? 1 : 0);
        emitKernels(out, inverse_.function(), inverse_.trainingSet(), plan);
        monitor_.emitC(out, inverse_.function(), plan);
        emitInverse(out, inverse_, plan);
    }

private:
    Decision step(const LawInput& input, const Tuning& tuning) {
        const State& state = input.estimate.state;
        // A whole next state from the caller has not passed the shaper.
        const std::optional<double> modelInput = !input.shaperInput && tuning.basis == StripBasis::Model
                                                     ? shaper_->inputFor(state, input.reference)
                                                     : input.shaperInput;
        return inverse_.step(state, input.reference, tuning,
                             fallback_ == Fallback::Shaper ? modelInput : std::nullopt);
    }

    /// Within the same strip as a step that learns, on which the proof rests.
    Decision stepWithoutLearning(const LawInput& input, Tuning tuning) {
        const Tuning withoutEnvelope{tuning.learning, {INFINITY, tuning.strip.gammaDelta}, tuning.lambda2};
        tuning.strip.gammaDelta =
            inverse_.boundsAt(input.estimate.state, input.reference, withoutEnvelope).gammaDelta;
        tuning.learning.mode = LearningMode::Frozen;
        Decision decision = step(input, tuning);
        if (!monitor_.appliesLearned() &&
            (decision.action == StripAction::Idle || decision.action == StripAction::Acted)) {
            const double proposed = inverse_.valueOf(trained_->function());
            const double held = decision.strip.clamp(proposed);
            decision.action = held != proposed ? StripAction::Acted : StripAction::Idle;
            decision.input = inverse_.trainingSet().scaledInputLimits().clamp(held);
            inverse_.noteApplied(decision.input);
        }
        return decision;
    }

    std::shared_ptr<const KernelInverse> trained_;
    KernelInverse inverse_;
    std::shared_ptr<const Shaper> shaper_;
    Fallback fallback_;
    LearningMonitor monitor_;
};

} // namespace

std::unique_ptr<Law> kernelLaw(const LawParts& parts) {
    return parts.scheme == LearningScheme::Residual ? residualLaw(parts) : std::make_unique<KernelLaw>(parts);
}

} // namespace dl
