// What a run has shown, period by period. Each edit ends a period, and its facts are kept as they stood.
// Every verdict on a run is made from this one record.
#pragma once

#include "core/loop/tracking.h"
#include "core/stability/verdict.h"
#include <optional>
#include <string>

namespace dl {

/// All that a verdict is about, beside the data.
struct Argument {
    StripTuning strip;
    Guesses guesses;
    AnalysisRequest request;

    bool operator==(const Argument&) const = default;
};

struct ObservedStep {
    TrialStep done;
    bool targetMoved;
    double stateNorm; ///< the larger of that acted on and that reached
    double referenceNorm;
    State reading; ///< this and the next are physical
    State reached;
    bool unfiltered;
};

struct RunPeriod {
    std::size_t from = 0;
    Argument argument;
    double startNorm = 0; ///< ‖x₀‖ of the argument, which an edit of something else leaves as it was
    State start;          ///< x₀ itself, as measured
    State lowest;         ///< of each state since then
    State highest;
    double peakNorm = 0;
    double peakReference = 0;
    std::size_t emptyStrips = 0;
    std::optional<std::size_t> unfilteredFrom; ///< the first step at which the InvarianceFilter stood aside
    TrackingMonitor tracking; ///< goes on from the period before, so that no edit hides a failure
};

class RunLog {
public:
    /// Of several edits between two steps, only the last leaves a period.
    void begin(std::size_t step, const Argument& argument, const State& state, double stateNorm);
    void observe(const ObservedStep& step, const TrackingRule& rule);

    /// There is one at least, once the log has begun.
    std::span<const RunPeriod> periods() const { return periods_; }
    RunPeriod& present() { return periods_.back(); }
    const RunPeriod& present() const { return periods_.back(); }

    void serialize(Archive& archive, std::size_t steps);

private:
    std::vector<RunPeriod> periods_;
};

class Regulator;
struct Learning;
struct LearningPause;

struct PausedLearning {
    std::size_t step; ///< at which the pause began
    std::string reason;
};

/// A clause without a full stop.
std::string reasonFor(const LearningPause& pause);

/// Nothing while the regulator learns, or is not meant to.
std::optional<PausedLearning> pausedLearningOf(const Regulator& regulator, const Learning& learning);

} // namespace dl
