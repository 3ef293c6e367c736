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

} // namespace dl
