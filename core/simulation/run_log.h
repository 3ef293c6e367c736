// What a run has shown, period by period. Each edit ends a period, and its facts are kept as they stood.
// Every verdict on a run is made from this one record.
#pragma once

#include "core/stability/verdict.h"

namespace dl {

/// All that a verdict is about, beside the data.
struct Argument {
    StripTuning strip;
    Guesses guesses;
    AnalysisRequest request;

    bool operator==(const Argument&) const = default;
};

struct ObservedStep {
    std::size_t step;
    double stateNorm; ///< the larger of that acted on and that reached
    double referenceNorm;
    StripAction action;
    bool atLimit;
    double error;         ///< as a share of the targets' span
    bool targetMoved;     ///< by a step
    std::size_t patience; ///< the steps that the loop gets to reach a new target
    std::size_t batch;    ///< the steps after those that make one judgement
};

/// How a loop did once it should have reached its targets.
struct Tracking {
    /// An RMS error beyond this share of the span is no control at all.
    static constexpr double kPlainFailure = 0.2;

    std::size_t endStep = 0;
    double steps = 0;
    double squaredErrors = 0;
    double atLimit = 0;
    double stripActed = 0;

    double error() const { return std::sqrt(squaredErrors / steps); }
    bool fails() const { return steps > 0 && !(error() <= kPlainFailure); }
};

struct RunPeriod {
    std::size_t from = 0;
    Argument argument;
    double startNorm = 0; ///< ‖x₀‖ of the argument, which an edit of something else leaves as it was
    double peakNorm = 0;
    double peakReference = 0;
    std::size_t emptyStrips = 0;
    Tracking latest; ///< the batch under way
    Tracking judged; ///< the last whole batch, or the first that failed
    std::size_t waited = 0;
};

class RunLog {
public:
    /// Of several edits between two steps, only the last leaves a period.
    void begin(std::size_t step, const Argument& argument, double stateNorm);
    void observe(const ObservedStep& step);

    /// There is one at least, once the log has begun.
    std::span<const RunPeriod> periods() const { return periods_; }
    RunPeriod& present() { return periods_.back(); }
    const RunPeriod& present() const { return periods_.back(); }

    void transfer(Archive& archive, std::size_t steps);

private:
    std::vector<RunPeriod> periods_;
};

} // namespace dl
