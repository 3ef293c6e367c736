#include "core/control/laws/law_kinds.h"

#include "core/control/law.h"

namespace dl {

std::unique_ptr<Law> midpointLaw(const LawParts& parts);

std::span<const LawKind> lawKinds() {
    static constexpr std::array kKinds{
        LawKind{.name = "kernel", .make = kernelLaw, .isMethod = true},
        LawKind{.name = "midpoint", .make = midpointLaw, .basis = LawBasis::Envelope},
        LawKind{.name = "local-linear", .make = shaperLaw, .basis = LawBasis::Shaper},
        LawKind{.name = "pid", .make = pidLaw, .needsPidGains = true, .basis = LawBasis::Reading}};
    return kKinds;
}

std::unique_ptr<Law> readEarlierLaw(Archive& archive, const LawKind& kind, LawParts parts) {
    if (kind.isMethod) {
        std::unique_ptr<Law> law = kind.make(parts);
        law->serialize(archive);
        parts.pid.serialize(archive);
        return law;
    }
    const auto inverse = std::make_shared<KernelInverse>(*parts.trained);
    inverse->serialize(archive);
    parts.trained = inverse;
    parts.pid.serialize(archive);
    return kind.make(parts);
}

} // namespace dl
