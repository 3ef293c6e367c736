#include "core/tuning/observer_tuning.h"

#include "core/base/text.h"
#include "core/control/estimators/observer_estimator.h"
#include "core/control/laws/law_kinds.h"
#include "core/control/shapers/model_shaper.h"
#include "core/tuning/peak_ladder.h"

namespace dl {
namespace {

/// In radians a row.
struct Bandwidths {
    double law;
    double filter;
    double load; ///< of the load's estimate
};

/// The constants that give about those.
Constants logarithmsFor(const Model& model, Bandwidths bandwidths) {
    const double plant = gainAt(model, bandwidths.filter);
    return {2 * std::log(gainAt(model, bandwidths.law)),
            2 * std::log(0.4 / (bandwidths.law * model.timeScale)), 2 * std::log(bandwidths.load / plant),
            2 * std::log(0.5 / plant)};
}

TunedConstants constantsOf(const Constants& logarithms, const GivenConstants& given, std::size_t hold) {
    const auto chosen = [&](std::size_t index) {
        return std::exp(Interval{-27, 27}.clamp(logarithms[index]));
    };
    return {{given.inputCost.value_or(chosen(0)), given.rateCost.value_or(chosen(1))},
            1,
            {given.loadNoise.value_or(chosen(2)), given.inputNoise.value_or(chosen(3))},
            0,
            hold};
}

Constants searchObserver(const Identification& found, const TuningTrial& trial, const ObserverSearch& search,
                         const std::optional<Constants>& neighbour, const Progress& progress) {
    const GivenConstants& given = search.given;
    const std::size_t hold = search.hold;
    const double rowsPerStep = trial.surrogates().rowsPerStep;
    MinimiseOptions options{.firstStep = 1.5, .evaluations = search.evaluations};
    for (const double radiansPerHold : {4, 10, 25, 60, 150}) {
        const double frequency = std::min(radiansPerHold / static_cast<double>(hold), 1.5 / rowsPerStep);
        for (const double share : {0.15, 0.4, 1.0}) {
            options.starts.push_back(
                logarithmsFor(found.model, {frequency, share * frequency, share * frequency}));
        }
        if (trial.hasMissedModes()) {
            // Under a resonance, all those may be unstable.
            options.starts.push_back(
                logarithmsFor(found.model, {frequency, 0.02 * frequency, 0.02 * frequency}));
        }
        if (trial.hasMissedModes() && trial.demands().gentle) {
            // A tall one leaves next to no feedback. A simplex that must walk that far slows the law too.
            options.starts.push_back(
                logarithmsFor(found.model, {frequency, 0.02 * frequency, 1e-4 * frequency}));
            options.starts.back().back() = -27;
        }
        // Where a slow filter will not do, as for a double integrator, a fast one that blames the input
        // recovers the law's own margins.
        for (const double share : {2.5, 6.0}) {
            options.otherStarts.push_back(logarithmsFor(
                found.model, {frequency, std::min(share * frequency, 1.5 / rowsPerStep), frequency / 3}));
        }
    }
    for (const std::optional<double>& fixed :
         {given.inputCost, given.rateCost, given.loadNoise, given.inputNoise}) {
        options.bounds.push_back(fixed ? Interval() : Interval{-27, 27});
    }
    if (rowsPerStep > 1 && trial.demands().gentle && !given.inputCost) {
        // A trial cannot see what a law does within its steps. A faster one would pass each renewal of a long
        // prediction on to the input as a pulse.
        options.bounds.front().lower =
            Interval{-27, 26}.clamp(2 * std::log(gainAt(found.model, 0.4 / rowsPerStep)));
    }
    const auto costOf = [&](const Constants& logarithms) {
        const auto regulator = [&, constants = constantsOf(logarithms, given, hold)](double rows) {
            return modelRegulator(found, constants, trial.surrogates().inputLimits, rows);
        };
        const Regulator onEachRow = regulator(1);
        return TuningTrial::penalised(trial.marginPenalty(onEachRow, {}), [&] {
            return trial.cost(rowsPerStep > 1 ? regulator(rowsPerStep) : onEachRow, {}, progress);
        });
    };
    if (neighbour) {
        return searchNear(*neighbour, std::vector<Constants>{{2, 2, -3, -2}, {0, 0, -3, -2}, {2, 2, 0, 0}},
                          options.bounds, trial, costOf, progress);
    }
    Constants best = minimise(costOf, options, progress);
    if (search.restarts) {
        // The limit on the margins makes a narrow valley, in which a simplex stalls. A fresh one goes on.
        options.starts = {best};
        options.otherStarts.clear();
        best = minimise(costOf, options, progress);
    }
    return best;
}

/// A trial in long steps can understate the jitter of each row. Nothing unless it has, for this loop.
std::optional<Demands> stricterDemandsFor(const Identification& found, const TuningTrial& trial,
                                          const TunedConstants& constants, const Progress& progress) {
    constexpr double kTolerance = 1.15;
    constexpr std::size_t kLongestCheck = 20'000;
    if (trial.surrogates().rowsPerStep == 1 || constants.hold > kLongestCheck) {
        return std::nullopt;
    }
    const Interval limits = trial.surrogates().inputLimits;
    Demands demands = trial.demands();
    const double excess = modelTrial(found, limits, demands, constants.hold, 1)
                              .steadyJitter(modelRegulator(found, constants, limits, 1), progress) /
                          demands.jitter;
    demands.jitter /= excess;
    return std::isfinite(excess) && excess > kTolerance ? std::optional(demands) : std::nullopt;
}

} // namespace

std::size_t holdFor(const Identification& found, Interval inputLimits, Interval levels) {
    const auto patience = static_cast<std::size_t>(
        std::min(found.model.delay + 30 * found.model.timeScale, kMaxHistory / 100.0));
    const std::size_t crossing = crossingSteps(modelSurrogates(found, inputLimits, 1), levels, patience);
    constexpr double kCrossings = 7;
    return static_cast<std::size_t>(
        std::max<double>(kUsualHold, roundedValue(kCrossings * static_cast<double>(crossing), 2)));
}

double trialStep(const Identification& found, std::size_t hold) {
    constexpr double kMostSteps = 800;
    constexpr double kMostWork = 8000; ///< the hold times the dead time, in steps
    const auto rows = static_cast<double>(hold);
    return std::ceil(std::max(rows / kMostSteps, std::sqrt(rows * found.model.delay / kMostWork)));
}

TuningTrial modelTrial(const Identification& found, Interval inputLimits, const Demands& demands,
                       std::size_t hold, double rowsPerStep) {
    const ModelSet models = identifiedModelSet(found, spreadLevels(demands.levels, kTunedLevels));
    return {modelSurrogates(found, inputLimits, rowsPerStep),
            demands.modelError == ModelError::Respected ? withMissedModes(models, found) : models, demands,
            static_cast<std::size_t>(static_cast<double>(hold) / rowsPerStep)};
}

Regulator modelRegulator(const Identification& found, TunedConstants constants, Interval inputLimits,
                         double rowsPerStep) {
    // Over a longer step the load wanders further, and the sensor's noise averages out.
    constants.noise.load *= rowsPerStep * rowsPerStep;
    const auto model = std::make_shared<const ObserverModel>(found, constants.noise, rowsPerStep);
    Scaling scaling{{found.scaling.states[found.tracked]}, found.scaling.input};
    scaling.states.resize(found.model.structure.order);
    const auto shaper = std::make_shared<const ModelShaper>(model, scaling, constants.costs, inputLimits);
    return {{scaling, inputLimits},
            ObserverEstimator(model, scaling, Prediction::Rolling),
            shaper,
            *shaperLaw({.shaper = shaper})};
}

TunedConstants usualConstants(const Identification& found, const GivenConstants& given, std::size_t hold) {
    const double frequency = 15 / static_cast<double>(hold);
    return constantsOf(logarithmsFor(found.model, {frequency, frequency, frequency}), given, hold);
}

TunedConstants tuneObserver(const Identification& found, const TuningTrial& trial,
                            const ObserverSearch& search, const Progress& progress) {
    const auto constants = [&](const Constants& logarithms) {
        return constantsOf(logarithms, search.given, search.hold);
    };
    const LoopFamily<Constants> family{
        .loopOf =
            [&](const Constants& logarithms, double rowsPerStep) {
                return std::pair(
                    modelRegulator(found, constants(logarithms), trial.surrogates().inputLimits, rowsPerStep),
                    RegulatorOptions());
            },
        .search =
            [&](const TuningTrial& tried, const std::optional<Constants>& neighbour) {
                const Constants first = searchObserver(found, tried, search, neighbour, progress);
                const std::optional<Demands> stricter =
                    search.checksEachRow ? stricterDemandsFor(found, tried, constants(first), progress)
                                         : std::nullopt;
                return stricter ? searchObserver(found, tried.under(*stricter), search, neighbour, progress)
                                : first;
            }};
    return constants(family.tunedOn(trial, progress));
}

std::size_t identifiedHold(const Identification& found, Interval limits, const Demands& demands) {
    const Actuator& actuator = demands.actuator;
    // A level must last for the actuator to cross its range a few times, and for some cycles of a relay.
    const double ofActuator = std::min(
        3 * limits.width() / actuator.rate + 12 * static_cast<double>(actuator.cycle), kMaxHistory / 20.0);
    return std::max(holdFor(found, limits, rangeOf(demands.levels)),
                    static_cast<std::size_t>(roundedValue(ofActuator, 2)));
}

} // namespace dl
