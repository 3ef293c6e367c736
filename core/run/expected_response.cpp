#include "core/run/expected_response.h"

#include "core/design/run_options.h"
#include "core/model/diagnostics/sensor_noise.h"

#include <numeric>

namespace dl {
namespace {

/// A reading that has made no more than this share of the model's move is taken to have made none.
constexpr double kWeakShare = 0.15;

/// Of the last quarter.
double lastMeanOf(std::span<const double> levels) {
    const std::span<const double> last = levels.last(levels.size() / 4 + 1);
    return std::reduce(last.begin(), last.end()) / static_cast<double>(last.size());
}

/// The study's plant without noise, and with its measured disturbances at the middle of their ranges.
class QuietPlant {
public:
    explicit QuietPlant(const Study& study)
        : plant_(study.plantAtStart()), conditions_(study.recordedConditions()), tracked_(study.tracked),
          steps_(std::clamp<std::size_t>(12 * study.tuned.hold, 1200, 100'000)) {
        std::ranges::fill(conditions_.disturbance, 0);
        conditions_.load = 0;
        conditions_.measured = {};
        for (const Interval range : study.disturbanceRanges) {
            conditions_.measured.push_back(range.middle());
        }
    }

    /// The tracked signal under a steady input. It ends early where that runs away.
    std::vector<double> hold(double input) {
        std::vector<double> levels{plant_.trueSignal(tracked_)};
        while (levels.size() < steps_ && std::abs(levels.back()) < kLargestMagnitude) {
            plant_.advance(input, conditions_, random_);
            levels.push_back(plant_.trueSignal(tracked_));
        }
        return levels;
    }

    /// The mean at which those levels end, unless they drift by more than the tolerance. They may still ring.
    std::optional<double> steadyLevelOf(std::span<const double> levels, double tolerance) const {
        const bool steady =
            levels.size() == steps_ &&
            std::abs(lastMeanOf(levels) - lastMeanOf(levels.first(steps_ * 3 / 4))) < tolerance;
        return steady ? std::optional(lastMeanOf(levels)) : std::nullopt;
    }

private:
    RunningPlant plant_;
    PlantConditions conditions_;
    std::size_t tracked_;
    std::size_t steps_;
    Random random_{0, RandomStream::RunNoise};
};

/// The answer to a step of the input from `from` to a limit.
struct AnswerToLimit {
    std::vector<double> moves; ///< of the tracked signal, from 0
    std::optional<Interval>
        levels; ///< the steady ones before and after, in that order; nothing unless it settles

    std::optional<std::size_t> stepsTo(double size) const {
        const auto found =
            std::ranges::find_if(moves, [size](double move) { return std::abs(move) >= size; });
        return found != moves.end() ? std::optional<std::size_t>(found - moves.begin()) : std::nullopt;
    }
    /// After these it stays that near to its steady level.
    std::size_t stepsToStayWithin(double distance) const {
        return moves.rend() - std::find_if(moves.rbegin(), moves.rend(), [&](double move) {
                   return std::abs(move - levels->width()) > distance;
               });
    }
};

AnswerToLimit answerTo(const Study& study, double from, double limit) {
    QuietPlant plant(study);
    const std::vector<double> before = plant.hold(from);
    AnswerToLimit test{plant.hold(limit)};
    const double tolerance = 0.02 * std::abs(lastMeanOf(test.moves) - lastMeanOf(before));
    const std::optional<double> start = plant.steadyLevelOf(before, tolerance);
    if (const std::optional<double> end = plant.steadyLevelOf(test.moves, tolerance); start && end) {
        test.levels = {*start, *end};
        std::ranges::for_each(test.moves, [&](double& move) { move -= *start; });
    } else {
        test.moves = QuietPlant(study).hold(limit);
        test.moves.resize(std::min(test.moves.size(), before.size()));
        std::ranges::transform(test.moves, before, test.moves.begin(), std::minus());
    }
    return test;
}

Interval effectiveInputsOf(const DesignStage& stage, Interval limits) {
    constexpr int kParts = 64;
    constexpr double kNoEffect = 0.03;
    const auto effectAt = [&](int part) {
        return stage.estimator->effectOf(limits.at(part / double{kParts}));
    };
    const Interval effects{effectAt(0), effectAt(kParts)};
    int lower = 0;
    int upper = kParts;
    for (; lower < kParts && effectAt(lower + 1) < effects.at(kNoEffect); ++lower) {
    }
    for (; upper > lower + 1 && effectAt(upper - 1) > effects.at(1 - kNoEffect); --upper) {
    }
    return {limits.at(lower / double{kParts}), limits.at(upper / double{kParts})};
}

/// What one step test says beyond its LimitResponse.
struct SideFindings {
    LimitResponse response;
    double lag = 1;  ///< in steps
    double gain = 0; ///< of the move that counts, for a unit of the input
    double span = 0; ///< of the moves in question
    std::optional<double> steadyLevel;
};

std::optional<SideFindings> findingsAt(const Study& study, Interval limits, double limit) {
    constexpr double kOneLag = 0.63;
    constexpr double kFirstMove = 0.03;
    constexpr std::size_t kSpareSteps = 5;
    // A lost sensor reads as if the actuator were off. Where one actuator works both ways, so does a mere
    // load.
    const double other = 2 * limits.middle() - limit;
    const bool hasSides =
        study.actuator.twoSided && limits.contains(0) && std::abs(limit) > limits.width() / 4;
    const double from = hasSides ? 0 : other;
    const AnswerToLimit test = answerTo(study, from, limit);
    const Interval recorded = study.signalRanges[study.tracked];
    const double whole = test.levels ? std::abs(test.levels->width()) : INFINITY;
    const double move = std::min(kOneLag * whole, recorded.width() / 2);
    const std::optional<std::size_t> reached = test.stepsTo(move);
    if (!reached || !(move > 0) || (test.levels && !test.stepsTo(kOneLag * whole)) ||
        !std::isfinite(test.moves[*reached])) {
        return std::nullopt;
    }
    const std::size_t deadTime = *test.stepsTo(kFirstMove * move);
    const std::size_t settled = test.levels ? test.stepsToStayWithin((1 - kOneLag) * whole) : SIZE_MAX;
    const double direction = std::copysign(1.0, test.levels ? test.levels->width() : test.moves[*reached]);
    // A plant that rings is on its way back for half of each period.
    const bool rings = test.levels && settled > 2 * *test.stepsTo(kOneLag * whole);
    const double edge = study.data->states[study.tracked].wrapPeriod > 0
                            ? INFINITY
                            : std::max(direction * recorded.at(0.02), direction * recorded.at(0.98));
    SideFindings found{
        {.direction = direction,
         .patience = std::min(settled, 2 * *reached) + deadTime + kSpareSteps + 2 * study.actuator.cycle,
         .headway = kWeakShare * move,
         .fullLevel = INFINITY,
         .recordedLevel = edge}};
    if (test.levels) {
        // A load acts on the input, which a curved plant may show much less than in proportion.
        const double underWeakInput = lastMeanOf(QuietPlant(study).hold(std::lerp(from, limit, kWeakShare)));
        found.response.weakLevel =
            rings ? -INFINITY
                  : std::min({edge, direction * test.levels->at(kWeakShare), direction * underWeakInput});
        found.response.fullLevel = direction * test.levels->at(1 - kWeakShare);
        found.response.recordedLevel = std::min(edge, found.response.fullLevel);
        found.steadyLevel = test.levels->upper;
    }
    found.span = test.levels ? whole : 2 * recorded.width();
    found.lag = std::max(
        1.0, static_cast<double>((test.levels ? *test.stepsTo(kOneLag * whole) : *reached) - deadTime));
    found.gain = (test.levels ? whole : move) / std::abs(limit - from);
    return found;
}

} // namespace

std::vector<SignalBounds> signalBoundsOf(const RecordStage& stage) {
    constexpr double kUnheardOf = 3; ///< times the record's largest step
    const TrainingData& record = stage.data->wholeRecord();
    const std::vector<std::size_t> rows = record.sampleRows();
    std::vector<SignalBounds> bounds;
    for (const Signal& signal : record.states) {
        double largest = 0;
        for (const std::size_t row : rows) {
            largest = std::max(largest, std::abs(signal.values[row + 1] - signal.values[row]));
        }
        const Interval range = rangeOf(signal.values);
        bounds.push_back({range, kUnheardOf * largest + SignalConditioner::kRangeMargin * range.width(),
                          signal.wrapPeriod});
    }
    return bounds;
}

ExpectedResponse expectedResponseOf(const Study& study) {
    constexpr double kBandsForAMove = 20;
    constexpr double kCountsForAMove = 8;
    const Interval limits = study.calibration().inputLimits;
    ExpectedResponse expected{.limits = limits,
                              .effectiveInputs = effectiveInputsOf(study, limits),
                              .steadyInputAtZero = limits.middle()};
    if (study.tracked >= study.wiring.sensors.size()) {
        return expected;
    }
    const std::optional<SideFindings> lower = findingsAt(study, limits, limits.lower);
    const std::optional<SideFindings> upper = findingsAt(study, limits, limits.upper);
    if (!lower && !upper) {
        return expected;
    }
    expected.atLimit = {lower.value_or(SideFindings()).response, upper.value_or(SideFindings()).response};
    // Where the two sides differ, the one that asks less of the plant counts.
    const SideFindings& first = lower ? *lower : *upper;
    const SideFindings& second = upper ? *upper : *lower;
    expected.settles = first.steadyLevel || second.steadyLevel;
    const double lag = expected.settles ? std::min(first.lag, second.lag) : std::max(first.lag, second.lag);
    expected.lagRate = 1 - std::exp(-1 / lag);

    // As little filtering as the noise allows, since a sensor that has come off comes to rest sooner than the
    // plant.
    constexpr double kNoisesInBand = 6;
    const double noise = whiteNoiseIn(study.data->wholeRecord().states[study.tracked].values);
    const double narrowest = 0.005 * study.signalRanges[study.tracked].width();
    expected.smoothing =
        std::max(1 / (1 + lag / 8), 1 / (1 + 2 * std::pow(kNoisesInBand * noise / narrowest, 2)));
    const double filteredNoise = noise * std::sqrt(expected.smoothing / (2 - expected.smoothing));
    expected.stillBand =
        std::max({narrowest, kNoisesInBand * filteredNoise, study.wiring.resolution[study.tracked]});
    for (LimitResponse& response : expected.atLimit) {
        response.headway = std::max(response.headway, expected.stillBand);
    }
    const auto inputFor = [&](double move, double leastShare) {
        return std::max(leastShare * limits.width(), move / std::min(first.gain, second.gain));
    };
    expected.changeToMove = inputFor(kBandsForAMove * expected.stillBand, 0.25);
    expected.changeToShow = inputFor(kCountsForAMove * study.wiring.resolution[study.tracked], 0.15);
    expected.largeError = 0.1 * std::max(first.span, second.span);
    if (first.steadyLevel && second.steadyLevel && *first.steadyLevel != *second.steadyLevel) {
        expected.steadyInputSlope = limits.width() / (*second.steadyLevel - *first.steadyLevel);
        expected.steadyInputAtZero = limits.lower - expected.steadyInputSlope * *first.steadyLevel;
    }
    return expected;
}

} // namespace dl
