// The middle of the envelope.
#include "core/control/export/inverse_export.h"
#include "core/control/laws/baseline.h"
#include "core/control/laws/law_kinds.h"
#include "firmware_templates.h"

namespace dl {
namespace {

class MidpointLaw final : public Baseline {
public:
    using Baseline::Baseline;
    std::unique_ptr<Law> clone() const override { return std::make_unique<MidpointLaw>(*this); }

    LinearLaw linearise(const LinearShaper& shaper, const Learning& /*learning*/) const override {
        // The cones' tips are rough, so the slopes are taken across many of them.
        const TrainingSet& trainingSet = inverse().trainingSet();
        return linearInverseLaw(shaper,
                                {[&](const Point& omega) { return trainingSet.envelope(omega).middle(); },
                                 trainingSet.calibration().coordinates, 0.1});
    }
    void emitC(CProgram& out, const ExportPlan& /*plan*/) const override {
        emitEnvelope(out, inverse().trainingSet());
        out.addPart(c_template::midpoint_law);
    }

private:
    double inputFor(const LawInput& /*input*/, const Decision& bounds) override {
        return bounds.envelope.middle();
    }
};

} // namespace

std::unique_ptr<Law> midpointLaw(const LawParts& parts) {
    return std::make_unique<MidpointLaw>(parts);
}

} // namespace dl
