#include "core/tuning/one_step_tuning.h"

#include "core/base/text.h"
#include "core/control/estimators/direct_measurement.h"
#include "core/control/estimators/one_step_observer.h"
#include "core/control/laws/law_kinds.h"
#include "core/control/shapers/one_step_shaper.h"
#include "core/method/3_5_algorithm_1.h"
#include "core/plant/one_step_plant.h"
#include "core/tuning/peak_ladder.h"

namespace dl {
namespace {

constexpr Interval kLogarithms{-27, 27};
/// No move among the data is longer.
constexpr double kAnyLead = 2.5;
/// The least is what takes a load while learning is frozen, idle or paused.
constexpr Interval kIntegrals{0.015, 0.3};

Surrogate oneStepSurrogate(const RestingModel& model, const OneStepFit& fit) {
    Plant plant;
    moveAs(plant, model, fit);
    const auto own = std::make_shared<const OneStepFit>(OneStepFit{fit.scaling, fit.tracked, model});
    return surrogateOf(std::move(plant),
                       [own](double level) { return steadySignals(own->fitted, *own, level); });
}

/// From the scaled input to the scaled tracked signal, as a geometric mean over the levels.
double typicalGain(const OneStepFit& fit, const TuningTrial& trial, double frequency) {
    double logarithms = 0;
    for (const LevelModels& each : trial.models()) {
        logarithms += std::log(std::abs(each.models.front().response(
                                   Frequency(frequency), fit.scaling.input.halfRange)[fit.tracked]) +
                               1e-300);
    }
    return std::exp(logarithms / static_cast<double>(std::max<std::size_t>(trial.models().size(), 1))) /
           fit.scaling.states[fit.tracked].halfRange;
}

/// In radians a step.
std::vector<double> likelyBandwidths(std::size_t hold) {
    std::vector<double> bandwidths;
    for (const double radiansPerHold : {6, 15, 40, 100, 250}) {
        bandwidths.push_back(std::min(radiansPerHold / static_cast<double>(hold), 3.0));
    }
    return bandwidths;
}

/// The logarithms of the shaper's constants that give about that bandwidth.
Constants shaperLogarithms(const OneStepFit& fit, const TuningTrial& trial, double bandwidth) {
    const double gain = typicalGain(fit, trial, bandwidth) / std::max(1.0, bandwidth * bandwidth);
    return {2 * std::log(gain), 2 * std::log(0.4 / bandwidth), std::log(kAnyLead)};
}

LqrWeights costsOf(const Constants& logarithms, const GivenConstants& given) {
    return {given.inputCost.value_or(std::exp(logarithms[0])),
            given.rateCost.value_or(std::exp(logarithms[1])), std::exp(logarithms[2])};
}

struct ObserverSpeeds {
    double law;    ///< its bandwidth
    double filter; ///< this and the next as multiples of that
    double load;
};

/// Those of the shaper, and then those of the load's and the input's noise.
Constants observerLogarithms(const OneStepFit& fit, const TuningTrial& trial, ObserverSpeeds speeds) {
    const double gain = typicalGain(fit, trial, std::min(speeds.filter * speeds.law, 3.0));
    Constants logarithms = shaperLogarithms(fit, trial, speeds.law);
    logarithms.insert(logarithms.end(),
                      {2 * std::log(speeds.load * speeds.law / gain), 2 * std::log(0.5 / gain)});
    std::ranges::for_each(logarithms, [](double& each) { each = kLogarithms.clamp(each); });
    return logarithms;
}

TunedConstants observerConstantsOf(const Constants& logarithms, const OneStepSearch& search) {
    const GivenConstants& given = search.given;
    return {.costs = costsOf(logarithms, given),
            .noise = {given.loadNoise.value_or(std::exp(logarithms[3])),
                      given.inputNoise.value_or(std::exp(logarithms[4]))},
            .hold = search.hold};
}

Interval boundsUnless(const std::optional<double>& given) {
    return given ? Interval() : kLogarithms;
}

using StartsOfTwoKinds = std::array<std::vector<Constants>, 2>;

/// Those of the shaper's constants, and then `others`.
std::vector<Interval> boundsOf(const GivenConstants& given, std::initializer_list<Interval> others) {
    std::vector<Interval> bounds{
        boundsUnless(given.inputCost), boundsUnless(given.rateCost), {std::log(0.05), std::log(kAnyLead)}};
    bounds.insert(bounds.end(), others);
    return bounds;
}

/// The best start of each kind leads a search of its own.
Constants searchFrom(const StartsOfTwoKinds& starts, std::vector<Interval> bounds,
                     const OneStepSearch& search, const std::function<double(const Constants&)>& costOf,
                     const Progress& progress) {
    MinimiseOptions options{.bounds = std::move(bounds), .firstStep = 1.2, .evaluations = 0};
    const auto withBestLead = [&](const Constants& start) {
        MinimiseOptions leads = options;
        leads.starts.clear();
        for (const double lead : {kAnyLead, 0.8, 0.4, 0.2, 0.1}) {
            leads.starts.push_back(start);
            leads.starts.back()[2] = std::log(lead);
        }
        return minimise(costOf, leads, progress);
    };
    std::vector<Constants> firsts;
    for (const std::vector<Constants>& kind : starts) {
        options.starts = kind;
        firsts.push_back(withBestLead(minimise(costOf, options, progress)));
    }
    options.starts = firsts;
    options.evaluations = search.evaluations;
    // The limit on the margins makes a narrow valley, in which a simplex stalls. A fresh one goes on.
    options.starts = {minimise(costOf, options, progress)};
    return minimise(costOf, options, progress);
}

Constants searchObserver(const OneStepSearch& search, const TuningTrial& trial,
                         const std::optional<Constants>& neighbour, const Progress& progress) {
    const OneStepFit& fit = *search.fit;
    const GivenConstants& given = search.given;
    const auto costOf = [&](const Constants& logarithms) {
        return oneStepCost(trial,
                           oneStepRegulator(search.fit, observerConstantsOf(logarithms, search),
                                            trial.surrogates().inputLimits),
                           {}, progress);
    };
    const std::vector<Interval> bounds =
        boundsOf(given, {boundsUnless(given.loadNoise), boundsUnless(given.inputNoise)});
    if (neighbour) {
        return searchNear(*neighbour,
                          std::vector<Constants>{{2, 2, 0, -3, -2}, {0, 0, 0, -3, -2}, {2, 2, 0, 0, 0}},
                          bounds, trial, costOf, progress);
    }
    StartsOfTwoKinds starts;
    for (const double bandwidth : likelyBandwidths(search.hold)) {
        for (const auto& [ofFilter, ofLoad] :
             {std::pair(0.15, 0.15), {0.5, 0.5}, {1, 1}, {2.5, 0.3}, {6, 0.3}}) {
            // Where a slow filter will not do, a fast one that blames the input recovers the law's own
            // margins.
            starts[ofFilter > 1 ? 1 : 0].push_back(
                observerLogarithms(fit, trial, {bandwidth, ofFilter, ofLoad}));
        }
    }
    return searchFrom(starts, bounds, search, costOf, progress);
}

/// The logarithms of the shaper's constants, and of the integral gain.
Constants searchDirectLoop(const OneStepSearch& search, const std::shared_ptr<const KernelInverse>& inverse,
                           const TuningTrial& trial, const std::optional<Constants>& neighbour,
                           const Progress& progress) {
    const auto costOf = [&](const Constants& logarithms) {
        return oneStepCost(trial, directRegulator(search.fit, inverse, costsOf(logarithms, search.given)),
                           directOptions(std::exp(logarithms[3])), progress);
    };
    const std::vector<Interval> bounds =
        boundsOf(search.given, {{std::log(kIntegrals.lower), std::log(kIntegrals.upper)}});
    if (neighbour) {
        return searchNear(*neighbour, std::vector<Constants>{{2, 2, 0, -1}, {2, 0, 0, 0}, {0, 0, 0, -1}},
                          bounds, trial, costOf, progress);
    }
    StartsOfTwoKinds starts;
    for (const double bandwidth : likelyBandwidths(search.hold)) {
        for (std::size_t kind = 0; kind < starts.size(); ++kind) {
            starts[kind]
                .emplace_back(shaperLogarithms(*search.fit, trial, bandwidth))
                .push_back(std::log(kind == 0 ? kIntegrals.lower : 0.08));
        }
    }
    return searchFrom(starts, bounds, search, costOf, progress);
}

} // namespace

SurrogateSet oneStepSurrogates(const OneStepFit& fit, Interval limits) {
    const auto withActuator = [&](const RestingModel& model, double gain) {
        Surrogate changed = oneStepSurrogate(model, fit);
        changed.conditions.actuatorGain = gain;
        changed.conditions.load = (1 - gain) * limits.middle();
        changed.weight = 0.3;
        changed.jitterAllowance = 1.5;
        return changed;
    };
    SurrogateSet set{.plants = {oneStepSurrogate(fit.tested, fit), withActuator(fit.fitted, 1.25)},
                     .scaling = fit.scaling,
                     .inputLimits = limits,
                     .tracked = fit.tracked};
    // Hidden states leave in doubt how late the input can still catch the plant. A loop that counts on the
    // last moment loses it with a weaker actuator.
    if (fit.fitted.model.states() > fit.fitted.model.sensors()) {
        set.plants.push_back(withActuator(fit.tested, 0.75));
    }
    return set;
}

std::size_t oneStepHold(const OneStepFit& fit, Interval limits, const Demands& demands) {
    constexpr std::size_t kPatience = 1000;
    const std::size_t crossing =
        crossingSteps(oneStepSurrogates(fit, limits), rangeOf(demands.levels), kPatience);
    const double ofActuator = std::min(3 * limits.width() / demands.actuator.rate +
                                           12 * static_cast<double>(demands.actuator.cycle),
                                       kMaxHistory / 20.0);
    const double ofPlant =
        crossing <= 2 * kUsualHold / 5 || crossing == kPatience ? 0 : 5 * static_cast<double>(crossing);
    return std::max(kUsualHold, static_cast<std::size_t>(roundedValue(std::max(ofPlant, ofActuator), 2)));
}

TuningTrial oneStepTrial(const OneStepFit& fit, Interval limits, const Demands& demands, std::size_t hold,
                         Emphasis emphasis) {
    constexpr std::size_t kLongestHold = 300;
    constexpr std::size_t kLevelsIfSlow = 4;
    Demands tried = demands;
    tried.levels.resize(std::min(demands.levels.size(), hold > kLongestHold / 2 ? kLevelsIfSlow : SIZE_MAX));
    SurrogateSet surrogates = oneStepSurrogates(fit, limits);
    surrogates.steadyEmphasis = emphasis == Emphasis::Settling ? 0.3 : 0;
    surrogates.overshootEmphasis = emphasis == Emphasis::Settling ? 3 : 0;
    return {surrogates, oneStepModelSet(fit, spreadLevels(demands.levels, kTunedLevels)),
            rangeOf(tried.levels).width() > rangeOf(demands.levels).width() / 2 ? tried : demands,
            std::min(hold, kLongestHold)};
}

double oneStepCost(const TuningTrial& trial, const Regulator& regulator, const RegulatorOptions& options,
                   const Progress& progress) {
    constexpr double kMostPenalty = 1e6;
    return std::min(trial.marginPenalty(regulator, options), kMostPenalty) *
           trial.cost(regulator, options, progress);
}

Regulator oneStepRegulator(const std::shared_ptr<const OneStepFit>& fit, const TunedConstants& constants,
                           Interval limits) {
    const Scaling units = unitsOfStates(*fit);
    const auto shaper = std::make_shared<const OneStepShaper>(fit, units, constants.costs, limits);
    return {{units, limits, fit->tracked},
            OneStepObserver(fit, constants.noise, units),
            shaper,
            *shaperLaw({.shaper = shaper})};
}

TunedConstants tuneOneStepObserver(const OneStepSearch& search, const TuningTrial& trial,
                                   const Progress& progress) {
    const LoopFamily<Constants> family{
        .loopOf =
            [&](const Constants& logarithms, double /*rowsPerStep*/) {
                return std::pair(oneStepRegulator(search.fit, observerConstantsOf(logarithms, search),
                                                  trial.surrogates().inputLimits),
                                 RegulatorOptions());
            },
        .search =
            [&](const TuningTrial& tried, const std::optional<Constants>& neighbour) {
                return searchObserver(search, tried, neighbour, progress);
            }};
    return observerConstantsOf(family.tunedOn(trial, progress), search);
}

TunedConstants usualConstants(const OneStepSearch& search, const TuningTrial& trial) {
    const double bandwidth = 15 / static_cast<double>(search.hold);
    return observerConstantsOf(observerLogarithms(*search.fit, trial, {bandwidth, 1, 1}), search);
}

Regulator directRegulator(const std::shared_ptr<const OneStepFit>& fit,
                          const std::shared_ptr<const KernelInverse>& inverse, LqrWeights costs) {
    const Calibration& calibration = inverse->trainingSet().calibration();
    return {unitsOf(inverse->trainingSet(), fit->tracked),
            DirectMeasurement(calibration.scaling, fit->tracked),
            std::make_shared<const OneStepShaper>(fit, calibration.scaling, costs, calibration.inputLimits),
            *kernelLaw({inverse})};
}

RegulatorOptions directOptions(double integral) {
    // The estimates and the strip play no part in how well the loop tracks.
    return {.tuning = {.learning = {.mode = LearningMode::Fixed, .slabShare = 0.1, .rejectsOutliers = true},
                       .strip = {.sigma = INFINITY}},
            .reference = {.integral = integral}};
}

TunedConstants tuneDirectLoop(const OneStepSearch& search,
                              const std::shared_ptr<const KernelInverse>& inverse, const TuningTrial& trial,
                              const Progress& progress) {
    const LoopFamily<Constants> family{
        .loopOf =
            [&](const Constants& logarithms, double /*rowsPerStep*/) {
                return std::pair(directRegulator(search.fit, inverse, costsOf(logarithms, search.given)),
                                 directOptions(std::exp(logarithms[3])));
            },
        .search =
            [&](const TuningTrial& tried, const std::optional<Constants>& neighbour) {
                return searchDirectLoop(search, inverse, tried, neighbour, progress);
            }};
    const Constants best = family.tunedOn(trial, progress);
    return {.costs = costsOf(best, search.given), .integral = std::exp(best[3]), .hold = search.hold};
}

} // namespace dl
