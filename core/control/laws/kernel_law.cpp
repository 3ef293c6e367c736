// The paper's controller: the kernel inverse computes the whole input.
#include "core/control/export/inverse_export.h"
#include "core/control/law.h"
#include "core/control/law_kinds.h"
#include "core/control/laws/residual_law.h"

namespace dl {
namespace {

class KernelLaw final : public Law {
public:
    explicit KernelLaw(const LawParts& parts) : controller_(*parts.trained), fallback_(parts.fallback) {}
    std::unique_ptr<Law> clone() const override { return std::make_unique<KernelLaw>(*this); }

    Decision decide(const LawInput& input, const Tuning& tuning) override {
        return controller_.step(input.estimate.state, input.reference, tuning,
                                fallback_ == Fallback::Shaper ? input.shaperInput : std::nullopt);
    }
    void noteApplied(double input) override { controller_.noteApplied(input); }
    void interrupt() override { controller_.breakRecord(); }
    void startBumpless(const Handover& handover, const Tuning& tuning) override {
        controller_.alignWith(handover.steps, tuning.learning);
    }
    void makeRoom(const Learning& learning) override { controller_.makeRoom(learning); }

    const Controller& controller() const override { return controller_; }

    LinearLaw linearise(const LinearShaper& shaper, const Learning& learning) const override {
        return linearInverseLaw(shaper,
                                {[&](const Point& omega) { return controller_.function().valueAt(omega); },
                                 controller_.design().calibration().coordinates, 1e-4,
                                 learning.mode == LearningMode::Frozen ? 0 : learning.window});
    }
    void transfer(Archive& archive) override { controller_.transfer(archive); }
    void emitC(CProgram& out, const ExportPlan& plan) const override {
        out.whole("FALLS_BACK", fallback_ == Fallback::Shaper ? 1 : 0);
        emitInverse(out, controller_, plan);
    }

private:
    Controller controller_;
    Fallback fallback_;
};

} // namespace

std::unique_ptr<Law> kernelLaw(const LawParts& parts) {
    return parts.scheme == LearningScheme::Residual ? residualLaw(parts) : std::make_unique<KernelLaw>(parts);
}

} // namespace dl
