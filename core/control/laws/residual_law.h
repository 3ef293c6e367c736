#pragma once

#include "core/control/law.h"

namespace dl {

/// The kernel law under LearningScheme::Residual.
std::unique_ptr<Law> residualLaw(const LawParts& parts);

} // namespace dl
