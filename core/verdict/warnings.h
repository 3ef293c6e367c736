#pragma once

#include "core/verdict/run_facts.h"

namespace dl {

/// What does not change the verdict, but should be known.
std::vector<Condition> warningsFor(const Analysis& analysis, const Premises& premises, StripTuning strip,
                                   Verdict verdict, const RunFacts& facts);

/// Of the latest steps, and of a retraining.
std::vector<Condition> warningsOnModel(const ModelFacts& model);

} // namespace dl
