#include "core/tuning/local_tuning.h"

#include "core/base/text.h"
#include "core/control/estimators/direct_measurement.h"
#include "core/control/laws/law_kinds.h"
#include "core/control/regulator.h"
#include "core/method/3_5_algorithm_1.h"
#include "core/tuning/peak_ladder.h"

namespace dl {
namespace {

/// The input's cost, the integral gain and the rate's cost.
Constants searchGrid(const std::function<double(const Constants&)>& costOf, const GivenConstants& given,
                     const std::optional<Constants>& neighbour, const Progress& progress) {
    // Each trial costs milliseconds, so one constant after the other is tried on a coarse grid.
    Constants best =
        neighbour.value_or(Constants{given.inputCost.value_or(0.01), 0.02, given.rateCost.value_or(1)});
    const auto tryEach = [&](std::size_t index, std::initializer_list<double> values) {
        MinimiseOptions options{.bounds = {{0, INFINITY}, {0, 1}, {0, INFINITY}}, .evaluations = 0};
        for (const double value : values) {
            options.starts.push_back(best);
            options.starts.back()[index] = value;
        }
        best = minimise(costOf, options, progress);
    };
    if (!given.inputCost && !neighbour) {
        tryEach(0, {1e-6, 1e-4, 1e-3, 1e-2, 0.1, 1});
    }
    if (!given.rateCost && !neighbour) {
        tryEach(2, {0, 0.3, 1, 3, 10});
    }
    if (!given.inputCost) {
        tryEach(0, {best[0], best[0] / 10, best[0] / 3, best[0] * 3});
    }
    if (!neighbour) {
        tryEach(1, {0.02, 0.05, 0.1});
    }
    // The best lies at the limit of the sensitivity, which the grid may miss by far.
    if (!given.inputCost) {
        tryEach(0, {best[0], best[0] / 1.7, best[0] * 1.7});
    }
    if (!given.rateCost && best[2] > 0) {
        tryEach(2, {best[2], best[2] / 1.7, best[2] * 1.7});
    }
    tryEach(1, {best[1], best[1] / 1.4, best[1] * 1.4});
    return best;
}

} // namespace

std::size_t localHold(const SurrogateSet& surrogates, Interval levels) {
    constexpr std::size_t kBrisk = 40;
    const std::size_t crossing = crossingSteps(surrogates, levels, 1000);
    return crossing <= kBrisk || crossing == 1000
               ? kUsualHold
               : static_cast<std::size_t>(roundedValue(5.0 * static_cast<double>(crossing), 2));
}

TuningTrial localTrial(const TrainingSet& trainingSet, const Shaper& shaper, const Demands& demands,
                       std::size_t hold) {
    return {localSurrogates(trainingSet, shaper),
            localModelSet(trainingSet, shaper, spreadLevels(demands.levels, kTunedLevels)), demands,
            std::min<std::size_t>(hold, 500)};
}

void tuneLocally(TunedConstants& constants, const KernelInverse& inverse, const LocalShaper& shaper,
                 const TuningTrial& trial, const GivenConstants& given, const Progress& progress) {
    const DirectMeasurement estimator(inverse.trainingSet().calibration().scaling, shaper.tracked());
    const std::unique_ptr<Law> law = kernelLaw({std::make_shared<const KernelInverse>(inverse)});
    const auto loopOf = [&](const Constants& values, double /*rowsPerStep*/) {
        // The estimates and the strip play no part in how well the loop tracks.
        return std::pair(
            Regulator(unitsOf(inverse.trainingSet(), shaper.tracked()), estimator,
                      std::make_shared<const LocalShaper>(shaper, LqrWeights{values[0], values[2]}), *law),
            RegulatorOptions{.tuning = {.learning = {.mode = LearningMode::Fixed, .slabShare = 0.1},
                                        .strip = {.sigma = INFINITY}},
                             .reference = {.integral = values[1]}});
    };
    const auto search = [&](const TuningTrial& tried, const std::optional<Constants>& neighbour) {
        return searchGrid(
            [&](const Constants& values) {
                const auto [regulator, options] = loopOf(values, 1);
                return tried.robustCost(regulator, options, progress);
            },
            given, neighbour, progress);
    };
    const Constants best = LoopFamily<Constants>{loopOf, search}.tunedOn(trial, progress);
    constants.costs = {best[0], best[2]};
    constants.integral = best[1];
}

} // namespace dl
