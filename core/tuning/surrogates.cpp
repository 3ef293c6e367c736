#include "core/tuning/surrogates.h"

#include "core/loop/model_set.h"
#include "core/plant/model_plant.h"

#include <numeric>

namespace dl {
namespace {

// The unperturbed loop keeps a little below the budget, since a few levels show the jitter only roughly. A
// perturbed one may be busier, but must not start to hunt.
constexpr double kPlainJitter = 0.92;
constexpr double kPerturbedJitter = 1.5;

struct GainChange {
    double gain;
    double weight;
    double jitterAllowance;
};

constexpr GainChange kLikelyChange{1.4, 0.4, kPerturbedJitter};
/// Margins speak of small signals. This one finds the loops that a saturating input then locks into a swing.
constexpr GainChange kLargeChange{2, 0.1, 2.5};

/// The input `unchanged` does what it did before.
Surrogate withStrongerActuator(Surrogate surrogate, GainChange change, double unchanged) {
    surrogate.conditions.actuatorGain = change.gain;
    surrogate.conditions.load = (1 - change.gain) * unchanged;
    surrogate.weight = change.weight;
    surrogate.jitterAllowance = change.jitterAllowance;
    return surrogate;
}

Surrogate withLongerDeadTime(Surrogate surrogate, std::size_t steps) {
    surrogate.wiring.delay += steps;
    surrogate.weight = 0.3;
    surrogate.jitterAllowance = kPerturbedJitter;
    return surrogate;
}

Surrogate modelSurrogate(const Model& model, const Identification& found, double rowsPerStep) {
    // Even a perfect sensor must not tempt the tuning to trust the model without limit.
    constexpr double kLeastNoise = 5e-4;
    const SampledModel sampled(model, rowsPerStep);
    const std::size_t tracked = found.tracked;
    const double halfRange = found.scaling.states[tracked].halfRange;
    Plant plant{.disturbance = State(found.noise.size(), 0.0)};
    moveAs(plant, sampled, found);
    if (rowsPerStep > 1) {
        // Over a step of several rows, noise and rounding average out alike.
        plant.sensorNoise[tracked] = std::sqrt(3.0) * found.sensorError() * halfRange;
        plant.resolution[tracked] = 0;
    }
    plant.sensorNoise[tracked] =
        std::max(plant.sensorNoise[tracked], kLeastNoise * halfRange) / std::sqrt(rowsPerStep);
    for (const SideSensor& side : model.sides) {
        plant.sensorNoise[side.signal] =
            std::sqrt(3 / rowsPerStep) * side.miss * found.scaling.states[side.signal].halfRange;
        plant.resolution[side.signal] = 0;
    }
    return surrogateOf(std::move(plant), [sampled, units = Identification{found.scaling, tracked}](
                                             double level) { return steadySignals(sampled, units, level); });
}

} // namespace

Surrogate surrogateOf(Plant plant, std::function<State(double)> steadyAt) {
    plant.inputRange = {-INFINITY, INFINITY};
    Wiring wiring{std::vector<std::size_t>(plant.disturbance.size()), plant.resolution, plant.delay};
    std::iota(wiring.sensors.begin(), wiring.sensors.end(), 0);
    const PlantConditions conditions{.disturbance = plant.disturbance, .sensorNoise = plant.sensorNoise};
    return {std::make_shared<const Plant>(std::move(plant)),
            wiring,
            conditions,
            std::move(steadyAt),
            1,
            kPlainJitter};
}

Surrogate Surrogate::withoutNoise() const {
    Surrogate clean = *this;
    for (State* noise :
         {&clean.conditions.disturbance, &clean.conditions.sensorNoise, &clean.wiring.resolution}) {
        std::ranges::fill(*noise, 0.0);
    }
    return clean;
}

std::vector<Surrogate> SurrogateSet::likelyChanges() const {
    std::vector<Surrogate> likely{
        withStrongerActuator(plants[1], {1 + kTimeScaleTolerance, 1, 1}, inputLimits.middle())};
    std::ranges::copy_if(std::span(plants).subspan(2), std::back_inserter(likely),
                         [](const Surrogate& each) { return each.conditions.actuatorGain == 1; });
    return likely;
}

double SurrogateSet::sensorError() const {
    return plants.front().conditions.sensorNoise[tracked] + plants.front().wiring.resolution[tracked] / 2;
}

std::vector<Surrogate> SurrogateSet::models() const {
    std::vector<Surrogate> all{plants[0], plants[1]};
    all.back().conditions.actuatorGain = 1;
    all.back().conditions.load = 0;
    all.insert(all.end(), plausible.begin(), plausible.end());
    return all;
}

SurrogateSet modelSurrogates(const Identification& found, Interval inputLimits, double rowsPerStep) {
    const Surrogate own = modelSurrogate(found.model, found, rowsPerStep);
    const std::size_t later = std::max<std::size_t>(
        1, std::lround((0.08 * found.model.delay + 0.03 * found.model.timeScale) / rowsPerStep));
    const Surrogate validation = modelSurrogate(found.validation, found, rowsPerStep);
    // A gain acts about 0. Where the range lies far from it, or the gain is large, that would put every level
    // out of reach.
    SurrogateSet set{{validation, withStrongerActuator(own, kLargeChange, inputLimits.middle()),
                      withStrongerActuator(validation, kLikelyChange, inputLimits.clamp(0)),
                      withLongerDeadTime(own, later)},
                     found.scaling,
                     inputLimits,
                     found.tracked,
                     rowsPerStep};
    set.misfit = 1 - found.explained;
    // A slower plant brakes later, which matters only once the input saturates.
    Model slower = found.model;
    slower.timeScale *= 1 + kTimeScaleTolerance;
    // A valve that has come looser is pushed too far at each turn, which can make a brisk loop chatter.
    slower.hysteresis = slower.hysteresis.times(0.85);
    set.plants.push_back(modelSurrogate(slower, found, rowsPerStep));
    set.plants.back().weight = kLargeChange.weight;
    set.plants.back().jitterAllowance = kPerturbedJitter;
    for (const Model& other : found.others) {
        set.plants.push_back(modelSurrogate(other, found, rowsPerStep));
    }
    for (const Model* model : found.allModels()) {
        if (*model != found.model && *model != found.validation) {
            set.plausible.push_back(modelSurrogate(*model, found, rowsPerStep));
        }
    }
    return set;
}

SurrogateSet localSurrogates(const TrainingSet& trainingSet, const Shaper& shaper) {
    const Calibration& calibration = trainingSet.calibration();
    const Scaling& scaling = calibration.scaling;
    const State none(calibration.states(), 0.0);
    Plant plant = localPlant(scaling, shaper);
    plant.disturbance = typicalMiss(trainingSet.samples(), [&](const Sample& sample) {
        return shaper.reachFrom(sample.state).next(sample.input);
    });
    plant.sensorNoise = plant.resolution = none;
    for (std::size_t axis = 0; axis < none.size(); ++axis) {
        plant.disturbance[axis] *= scaling.states[axis].halfRange;
    }
    const Surrogate own = surrogateOf(std::move(plant), [&shaper, scaling](double level) {
        return scaling.physical(shaper.steadyState(scaling.states[shaper.tracked()].scaled(level)));
    });
    // Data whose next state shows the input leave no doubt about the dead time.
    return {.plants = {own, withStrongerActuator(own, kLikelyChange, calibration.inputLimits.clamp(0))},
            .scaling = scaling,
            .inputLimits = calibration.inputLimits,
            .tracked = shaper.tracked(),
            .steadyEmphasis = 0.3,
            .overshootEmphasis = 3};
}

} // namespace dl
