// The constants of the observer and of its shaper, by rehearsal on the identified models.
#pragma once

#include "core/tuning/rehearsal.h"
#include "core/tuning/tuned_constants.h"

namespace dl {

/// The steps that each level needs, as a round number. Both ranges are physical.
std::size_t holdFor(const Identification& found, Interval inputLimits, Interval levels);

/// The rows in a step of a rehearsal that is quick enough. `hold` is in rows.
double rehearsalStep(const Identification& found, std::size_t hold);
Rehearsal modelRehearsal(const Identification& found, Interval inputLimits, const Demands& demands,
                         std::size_t hold, double rowsPerStep);

/// The loop with the model's own inverse in the place of the kernel inverse, which is far quicker to run.
ControlLaw quickLoop(const Identification& found, TunedConstants constants, const Cast& cast);

/// A cautious loop that settles within about a third of the hold.
TunedConstants usualConstants(const Identification& found, const GivenConstants& given, std::size_t hold);

struct ObserverSearch {
    GivenConstants given;
    std::size_t hold;
    int evaluations = 60;
};

TunedConstants tuneObserver(const Identification& found, const Rehearsal& rehearsal,
                            const ObserverSearch& search, const Progress& progress);

} // namespace dl
