// A controller on targets that move, under forces that come again, and on a rig that has changed.
#pragma once

#include "tests/support/rigs.h"

namespace dl::test {

/// The mean error of each pass through the study's own targets, in % of the rig's span. `load` may be empty.
std::vector<double> passErrorsOn(const Rig& rig, OutsideLoop& loop, std::size_t period, std::size_t passes,
                                 std::uint64_t seed,
                                 const std::function<double(std::size_t step)>& load = {});

/// Settings for ramps and holds across the rig's levels, which last three of its holds.
Texts rampsFor(const Rig& rig);
/// The error of the second pass through those.
double errorOnRamps(const Rig& rig, const std::shared_ptr<const Study>& study, std::uint64_t seed);

/// The rig `servo` under a force that depends on its state, which its record does not show.
struct RepeatedForce {
    std::string name;
    Rig rig;
    std::size_t period;

    /// For a sine over most of the levels.
    Texts settings() const;
};
std::vector<RepeatedForce> repeatedForces();

/// Four rigs with another dead time or time scale than the common ones of the same name.
std::vector<Rig> changedRigs();

struct RetrainedScore {
    double error;
    std::size_t retrainings;
};
/// As tryOnRig, with any retraining that the study's settings allow.
RetrainedScore tryWithRetraining(const Rig& rig, const std::shared_ptr<const Study>& study,
                                 std::uint64_t seed);

} // namespace dl::test
