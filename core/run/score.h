// Measures of a run, kept as running sums so that they cover steps which the trace no longer holds.
#pragma once

#include "core/base/archive.h"
#include "core/plant/target.h"

namespace dl {

/// NaN where the run has not yet shown a measure.
struct Metrics {
    /// The mean |error|, transients included, from the second pass on, as a share of the levels' span.
    double meanErrorPercent = NAN;
    /// RMS change of the input late in each level, from the second pass on, as a share of its range.
    /// For a relay it is the share of those steps in which it switched.
    double jitterPercent = NAN;
    double rmsError = NAN;
    /// RMS error over the second half of each level, from the second pass on, as a share of the levels' span.
    double settledErrorPercent = NAN;
    double overshootPercent = NAN; ///< mean over the steps of the target, as a share of each step
    double settlingSteps = NAN;    ///< mean time to stay within 5% of a step of the target
    double inputEffort = NAN;      ///< RMS change of the input from one step to the next
    std::size_t dictionary = 0;
    std::size_t emptyStrips = 0;
    /// The mean error of each of the latest whole passes through the targets. It is not saved with a pinned
    /// run.
    std::vector<double> passErrorsPercent;
    std::size_t firstPass = 0; ///< of those, from 0

    void serialize(Archive& archive);
};

struct ScoredStep {
    std::size_t step;
    double target;
    double outcome; ///< the tracked state one step later
    double input;
    double span; ///< what the errors are shares of
    double inputSpan = 1;
};

enum class JitterMeasure { RmsChange, Switchings };

class Score {
public:
    explicit Score(JitterMeasure measure = JitterMeasure::RmsChange) : measure_(measure) {}

    void add(const ScoredStep& step, const Target& signal);
    /// The counts are left for the caller to fill.
    Metrics metrics() const;

    double lastTarget() const { return lastTarget_; }

    void serialize(Archive& archive);

private:
    struct Mean {
        double sum = 0;
        double count = 0;

        void add(double value) {
            sum += value;
            ++count;
        }
        double value() const { return count > 0 ? sum / count : NAN; }
    };

    /// The first pass counts only until there is a second.
    struct ByPass {
        Mean first;
        Mean later;

        void add(bool firstPass, double value) { (firstPass ? first : later).add(value); }
        double value() const { return (later.count > 0 ? later : first).value(); }
    };

    /// The response to the latest step of the target.
    struct Response {
        double size = 0;
        double age = 0;
        double overshoot = 0;
        double settledAfter = 0;
    };

    void closeResponse();

    JitterMeasure measure_;
    Mean squaredError_;
    ByPass settled_;
    ByPass absoluteError_;
    ByPass steadyChange_;
    Mean squaredInputChange_;
    Mean overshoot_;
    Mean settling_;
    Response response_;
    Mean pass_;
    std::size_t passes_ = 0;
    std::array<double, 64> passErrors_{}; ///< a ring
    double lastTarget_ = 0;
    double lastInput_ = 0;
};

} // namespace dl
