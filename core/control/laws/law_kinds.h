// The values of the setting `controller`.
#pragma once

#include <memory>
#include <span>
#include <string_view>

namespace dl {

class Law;
struct LawParts;

/// What a law's input is computed from. Each needs those before it.
enum class LawBasis { Reading, Shaper, Envelope, Kernels };

struct LawKind {
    std::string_view name;
    std::unique_ptr<Law> (*make)(const LawParts& parts);
    bool isMethod = false; ///< else a baseline, which learns nothing and which the theorem does not cover
    bool needsPidGains = false;
    LawBasis basis = LawBasis::Kernels;
};

/// The method comes first.
std::span<const LawKind> lawKinds();

/// Tuning and the pictures build these directly. Each is defined in its file in core/control/laws.
std::unique_ptr<Law> kernelLaw(const LawParts& parts), shaperLaw(const LawParts& parts),
    pidLaw(const LawParts& parts);

} // namespace dl
