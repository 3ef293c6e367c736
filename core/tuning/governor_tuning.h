// The constants of the governor, by trials of the finished loop on its surrogates.
#pragma once

#include "core/tuning/step_trial.h"

namespace dl {

/// A loop as it will run, and the plants that it may meet. Those take steps of one row.
struct TriedLoop {
    Regulator regulator;
    RegulatorOptions options;
    SurrogateSet surrogates;
    std::size_t hold;
    std::shared_ptr<const TrainingData> replayed; ///< the record with the measured disturbances, or null
};

/// How far noise, a relay and the record's measured disturbances take the signal from a target at which it
/// rests: below it, as a negative number, and above. That is the most to expect in a long run.
Interval wanderAt(const TriedLoop& loop, double level, const Progress& progress);

/// `levels` spans the targets, and `known` all levels at which the models mean something. Throws Cancelled.
Governor tuneGovernor(const TriedLoop& loop, Interval limits, Interval levels, Interval known,
                      const Progress& progress);

} // namespace dl
