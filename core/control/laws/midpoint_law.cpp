// The middle of the envelope.
#include "core/control/law_kinds.h"
#include "core/control/laws/baseline.h"

namespace dl {
namespace {

class MidpointLaw final : public Baseline {
public:
    using Baseline::Baseline;
    std::unique_ptr<Law> clone() const override { return std::make_unique<MidpointLaw>(*this); }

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
