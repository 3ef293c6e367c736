#include "core/control/laws/law_kinds.h"

#include "core/control/law.h"
#include "core/method/3_5_algorithm_1.h"

namespace dl {

std::unique_ptr<Law> midpointLaw(const LawParts& parts);

const KernelSum& Law::kernels() const {
    return inverse().function();
}

std::size_t Law::dictionarySize() const {
    return kernels().size();
}

Decision Law::inverseAt(const State& state, const State& reference, const Tuning& tuning) const {
    Decision decision = inverse().boundsAt(state, reference, tuning);
    decision.input =
        kernels().valueAt(inverse().trainingSet().calibration().coordinates.omega(state, reference));
    return decision;
}

std::span<const LawKind> lawKinds() {
    static constexpr std::array kKinds{
        LawKind{.name = "kernel", .make = kernelLaw, .isMethod = true},
        LawKind{.name = "midpoint", .make = midpointLaw, .basis = LawBasis::Envelope},
        LawKind{.name = "local-linear", .make = shaperLaw, .basis = LawBasis::Shaper},
        LawKind{.name = "pid", .make = pidLaw, .needsPidGains = true, .basis = LawBasis::Reading}};
    return kKinds;
}

} // namespace dl
