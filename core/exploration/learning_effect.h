// What learning has done for a simulated run, found by repeating that run frozen, with the same noise and
// the same edits.
#pragma once

#include "core/design/study.h"
#include "core/run/simulation.h"
#include "core/run/trace.h"

namespace dl {

enum class LearningState { Off, Unknown, Helps, NothingToLearn, Harms, Paused };

std::string_view nameOf(LearningState state);

struct LearningEffect {
    LearningState state = LearningState::Off;
    /// Of the frozen run's mean error over the latest passes. Negative where learning has added to it.
    double removedPercent = NAN;
    std::string sentence;
};

class FrozenRepeat {
public:
    /// At step 0.
    explicit FrozenRepeat(const Simulation& run);

    /// Whether it has so far been a repeat of this run, which may have gone further.
    bool repeats(const Simulation& run) const;
    /// Catches up with a run that it repeats, where the answer needs that. Throws Cancelled.
    LearningEffect effectOn(const Simulation& run, const Progress& progress);

private:
    void catchUpWith(const Simulation& run, const Progress& progress);

    std::shared_ptr<const Study> first_;
    Simulation frozen_;
    std::vector<Event> edits_; ///< of the run, as far as they have been repeated
};

/// The middle of the band: the true tracked signal, as a trace's only state, in a run in which nothing is
/// learned and the strip never acts. It has the run's noise, and no events.
Trace responseWithoutLearning(const Study& study, std::size_t steps, const Progress& progress);

} // namespace dl
