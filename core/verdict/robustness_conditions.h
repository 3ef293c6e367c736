// The margins, the band and a changed plant in words. They speak of the models, and are no part of the
// theorem.
#pragma once

#include "core/verdict/run_facts.h"

namespace dl {

inline constexpr const char* kRobustnessCondition = "robustness";
inline constexpr const char* kBandCondition = "band";

/// "Stays stable from ×0.4 to ×2.4 of the gain, and with 1.8 s more dead time". Each figure is rounded to the
/// safe side.
std::string marginsInWords(const Margins& margins, double sampleTime);

/// These two require the robustness.
bool withinGainMargins(const LoopFacts& loop);
Condition robustnessCondition(const RunFacts& facts);

Fix leavePaper();

Condition bandCondition(double band, const Wording& wording);

/// Requires that the plant has changed.
Condition plantChangeCondition(const RunFacts& facts);

} // namespace dl
