// The proven region in words.
#pragma once

#include "core/verdict/run_facts.h"

namespace dl {

inline constexpr const char* kRegionCondition = "region";
inline constexpr const char* kRegionHoldOutCondition = "region_proviso";

// All of these require that the analysis has a region.

std::vector<Condition> regionConditions(const Analysis& analysis, const Premises& premises, StripTuning strip,
                                        const Evaluation& found, const Wording& wording);

/// Where the plant is not the one that the region was proven for.
std::optional<Condition> voidRegion(const Analysis& analysis, const RunFacts& facts);

/// Where no σ and γ_Δ prove one.
std::string whyNoRegion(const Analysis& analysis, const Premises& premises);

/// Where the latest period of the run has left the region of `found`.
std::optional<Condition> escapeFromRegion(const Analysis& analysis, const Evaluation& found,
                                          const RunFacts& facts);

} // namespace dl
