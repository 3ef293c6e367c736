// The constants of the observer and of its shaper, by trials on the identified models.
#pragma once

#include "core/tuning/tuned_constants.h"
#include "core/tuning/tuning_trial.h"

namespace dl {

/// The steps that each level needs, as a round number. Both ranges are physical.
std::size_t holdFor(const Identification& found, Interval inputLimits, Interval levels);

/// The rows in a step of a trial that is quick enough. `hold` is in rows.
double trialStep(const Identification& found, std::size_t hold);
TuningTrial modelTrial(const Identification& found, Interval inputLimits, const Demands& demands,
                       std::size_t hold, double rowsPerStep);

/// The observer and the shaper with its own input: the loop before anything is learned.
Regulator modelRegulator(const Identification& found, TunedConstants constants, Interval inputLimits,
                         double rowsPerStep);

/// A cautious loop that settles within about a third of the hold.
TunedConstants usualConstants(const Identification& found, const GivenConstants& given, std::size_t hold);

struct ObserverSearch {
    GivenConstants given;
    std::size_t hold;
    int evaluations = 60;
    bool restarts = true;
    bool checksEachRow = false; ///< for jitter that a trial in long steps does not show
};

TunedConstants tuneObserver(const Identification& found, const TuningTrial& trial,
                            const ObserverSearch& search, const Progress& progress);

/// The steps that a level must last, on that model and with the demanded actuator.
std::size_t identifiedHold(const Identification& found, Interval limits, const Demands& demands);

} // namespace dl
