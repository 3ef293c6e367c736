#pragma once

#include "core/control/law.h"

namespace dl {

/// The kernel law under LearningScheme::Residual.
std::unique_ptr<Law> residualLaw(const LawParts& parts);
/// The same with these kernels, in place of a cover of the training states.
std::unique_ptr<Law> residualLaw(const LawParts& parts, KernelSum kernels);

} // namespace dl
