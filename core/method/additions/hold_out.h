// A guarantee holds provided that the estimates do. This tests them: they are made again from three quarters
// of the samples, and the other quarter is checked against them.
#pragma once

#include "core/method/4_1_training.h"

namespace dl {

struct HoldOutTest {
    static constexpr std::size_t kLeastHeldOut = 100;
    static constexpr std::size_t kLeastCompared = 5;

    std::size_t heldOut = 0;
    std::size_t compared = 0; ///< those with a close enough neighbour to say anything of ε
    std::size_t misses = 0; ///< those outside the envelope of δ and γ*, or more than 2ε from such a neighbour

    bool isTelling() const { return heldOut >= kLeastHeldOut && compared >= kLeastCompared; }
    static std::size_t mostMissesAmong(std::size_t steps) { return steps / 100; }
    std::size_t mostMisses() const { return mostMissesAmong(heldOut); }
    bool passes() const { return isTelling() && misses <= mostMisses(); }

    bool operator==(const HoldOutTest&) const = default;
};

HoldOutTest validateOnHeldOut(const TrainingSet& trainingSet, const TrainingOptions& options,
                              const Progress& progress);

} // namespace dl
