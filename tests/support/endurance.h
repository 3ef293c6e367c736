// Long runs with learning and frozen, side by side.
#pragma once

#include "tests/support/rigs.h"

namespace dl::test {

/// Errors are means over a pass, in % of the span of the levels.
struct Endurance {
    double learning = 0; ///< over the last eight passes
    double frozen = 0;
    double worstPass = 0; ///< with learning, from the second pass on
    bool paused = false;  ///< at the end

    double ratio() const { return learning / frozen; }
};

/// Or as many as fit into a million steps.
std::size_t passesWithin(std::size_t passes, std::size_t cycle);

/// Toward the study's own targets, on its own plant.
Endurance endure(const std::shared_ptr<const Study>& study, std::size_t passes);

/// The same on a rig. A load of that share of the input's range comes and goes, out of step with the passes.
Endurance endureOn(const Rig& rig, const std::shared_ptr<const Study>& study, std::size_t passes,
                   double loadShare = 0);

/// A record of one transfer function and a plant of another, with a sine as the target.
std::shared_ptr<const Study> mismatchedStudy(const std::string& recorded, const std::string& actual,
                                             const Texts& more = {});

} // namespace dl::test
