#pragma once

#include "core/control/law.h"
#include "core/control/laws/law_kinds.h"
#include "core/method/3_5_algorithm_1.h"

namespace dl {

/// Up to format 3, a session held the paper's controller and a PID, whichever law was in control.
inline std::unique_ptr<Law> readEarlierLaw(Archive& archive, const LawKind& kind, LawParts parts) {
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
