// The shaper's own input.
#include "core/control/export/c_text.h"
#include "core/control/laws/baseline.h"
#include "core/control/laws/law_kinds.h"
#include "firmware_templates.h"

namespace dl {
namespace {

class ShaperLaw final : public Baseline {
public:
    explicit ShaperLaw(const LawParts& parts) : Baseline(parts), shaper_(parts.shaper) {}
    std::unique_ptr<Law> clone() const override { return std::make_unique<ShaperLaw>(*this); }

    LinearLaw linearise(const LinearShaper& shaper, const Learning& /*learning*/) const override {
        return linearShaperLaw(shaper);
    }
    void emitC(CProgram& out, const ExportPlan& /*plan*/) const override {
        out.addPart(c_template::shaper_law);
    }

private:
    double inputFor(const LawInput& input, const Decision& /*bounds*/) override {
        return input.shaperInput ? *input.shaperInput
                                 : shaper_->shape(input.estimate.state, input.goal()).input;
    }

    std::shared_ptr<const Shaper> shaper_;
};

} // namespace

std::unique_ptr<Law> shaperLaw(const LawParts& parts) {
    return std::make_unique<ShaperLaw>(parts);
}

} // namespace dl
