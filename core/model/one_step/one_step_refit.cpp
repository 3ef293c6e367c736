#include "core/model/one_step/one_step_refit.h"

#include "core/base/progress.h"
#include "core/model/one_step/hidden_state_fit.h"
#include "core/model/one_step/one_step_judgement.h"

namespace dl {
namespace {

/// The rows from `firstRow` on, after a few in which the filter settles.
std::vector<Stretch> settledStretches(const OneStepFit& fit, const TrainingData& data, std::size_t firstRow) {
    return stretchesOf(data, fit.scaling, firstRow - std::min(firstRow, kFirstScoredRow), data.rows());
}

/// A record without loads leaves a filter that would never find one.
StochasticModel expectingLoads(StochasticModel plant, double rows) {
    constexpr double kLoadVariance = 1e-3; ///< of its wandering in so many rows
    plant.noise.load = std::max(plant.noise.load, kLoadVariance / rows);
    return plant;
}

/// Of the tracked sensor.
std::vector<ExtendedKalman::Innovation> innovationsOf(const StochasticModel& plant, const Stretch& stretch,
                                                      std::size_t tracked) {
    std::vector<ExtendedKalman::Innovation> innovations;
    filterOver(stretch, plant,
               [&](const FilteredStep& step) { innovations.push_back(step.innovations[tracked]); });
    return innovations;
}

/// ĝ(x, gain · u), behind that dead time. The disturbances do what they did before.
StochasticModel withActuator(StochasticModel plant, double gain, std::size_t delay) {
    const std::size_t input = plant.model.states();
    KernelNetwork network = plant.model.network();
    network.sharpness[input] *= gain;
    std::ranges::for_each(network.centres, [&](Row& centre) { centre[input] /= gain; });
    std::ranges::for_each(network.linear, [&](Row& linear) { linear[input] *= gain; });
    std::ranges::for_each(plant.paths, [&](DisturbancePath& path) { path.gain /= gain; });
    plant.model = {std::move(network), plant.model.sensors(), delay};
    return plant;
}

/// A change of the actuator shows at every level, which a change of single weights would not know.
StochasticModel withLikeliestActuator(const StochasticModel& old, const std::vector<Stretch>& record,
                                      const Progress& progress) {
    constexpr double kWorthwhile = 0.02;
    StochasticModel best = old;
    double least = predictionCost(old, record) - kWorthwhile;
    const auto consider = [&](StochasticModel tried) {
        progress.throwIfCancelled();
        centreLoad(tried, record);
        if (const double cost = predictionCost(tried, record); cost < least) {
            least = cost;
            best = std::move(tried);
        }
    };
    for (std::size_t delay = 0; delay <= kMostOneStepDelay; ++delay) {
        for (const double gain : {0.4, 0.63, 1.0, 1.6, 2.5}) {
            consider(withActuator(old, gain, delay));
        }
    }
    for (const double factor : {1.26, 1.12, 1.06}) {
        const StochasticModel middle = best;
        for (const double gain : {factor, 1 / factor}) {
            consider(withActuator(middle, gain, middle.model.delay()));
        }
    }
    return best;
}

/// See WeightFitOptions. A weight may change by a part of what the input or the motion does to its state.
State precisionOfChanges(const StochasticModel& plant, std::span<const Stretch> record) {
    constexpr double kShare = 0.2;
    State squares(plant.model.states(), 1e-12);
    for (const Stretch& stretch : record) {
        filterOver(stretch, plant, [&](const FilteredStep& step) {
            for (std::size_t state = 0; state < squares.size(); ++state) {
                squares[state] += std::pow(step.next.next[state] - step.state[state], 2) +
                                  std::pow(step.next.perInput[state], 2);
            }
        });
    }
    const auto rows = static_cast<double>(rowsOf(record));
    std::ranges::for_each(squares, [&](double& sum) { sum = rows / (kShare * kShare * sum); });
    return squares;
}

} // namespace

double unexplainedShare(const OneStepFit& fit, const TrainingData& data, std::size_t firstRow, double rows) {
    constexpr double kMedianSquare = 0.455; ///< for a variance of 1
    const StochasticModel plant = expectingLoads(fit.fitted, rows);
    std::vector<double> squares;
    double missed = 0;
    double expected = 0;
    double owed = 0;
    for (Stretch& stretch : settledStretches(fit, data, firstRow)) {
        const auto informed = innovationsOf(plant, stretch, fit.tracked);
        for (std::size_t row = 1; row < stretch.inputs.size(); ++row) {
            stretch.inputs[row] = std::lerp(stretch.inputs[row - 1], stretch.inputs[row], 1 / (1 + rows));
        }
        const auto uninformed = innovationsOf(plant, stretch, fit.tracked);
        for (std::size_t row = kFirstScoredRow; row < informed.size(); ++row) {
            missed += squares.emplace_back(informed[row].value * informed[row].value);
            expected += informed[row].variance;
            owed += std::pow(uninformed[row].value - informed[row].value, 2);
        }
    }
    if (squares.empty() || !std::isfinite(missed + owed)) {
        return squares.empty() ? 0 : 1;
    }
    // Most rows of a loop are at rest, and show the noise. Under a moving target the filter knows it better.
    const auto middle = squares.begin() + std::ssize(squares) / 2;
    std::ranges::nth_element(squares, middle);
    const double noise = std::min(expected, *middle / kMedianSquare * static_cast<double>(squares.size()));
    return std::sqrt(std::max(missed - noise, 0.0) / (owed + noise));
}

double costDespiteLoads(const OneStepFit& fit, const TrainingData& data, std::size_t firstRow) {
    constexpr std::size_t kMostRows = 1200;
    const std::vector<Stretch> record = excerptOf(settledStretches(fit, data, firstRow), kMostRows);
    StochasticModel plant = fit.fitted;
    double least = INFINITY;
    for (const double load : {1e-8, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2}) {
        plant.noise.load = load;
        least = std::min(least, predictionCost(plant, record));
    }
    return least * static_cast<double>(rowsOf(record) * plant.model.sensors());
}

std::optional<OneStepFit> refitted(const OneStepFit& old, const TrainingData& data,
                                   const Progress& progress) {
    constexpr int kRounds = 3;
    constexpr double kLeastRelative = 0.03;
    const std::vector<Stretch> record = excerptOf(stretchesOf(data, old.scaling, 0, data.rows()), 4000);
    const std::vector<Stretch> excerpt = excerptOf(record, 1200);
    StochasticModel plant = expectingLoads(old.fitted, 10);
    plant.noise.relative = std::max(plant.noise.relative, kLeastRelative);
    plant = withLikeliestActuator(plant, excerpt, progress);
    const KernelNetwork prior = plant.model.network();
    const State precision = precisionOfChanges(plant, record);
    for (int round = 0; round < kRounds; ++round) {
        fitWeights(plant, record, {precision, 6, &prior}, progress);
        fitNoise(plant, excerpt, NoiseParts::OfPlant, progress);
    }
    centreLoad(plant, record);
    OneStepFit fit{old.scaling, old.tracked, withSteadyStates(std::move(plant), record, old.tracked)};
    if (fit.fitted.steady.empty()) {
        return std::nullopt;
    }
    fit.tested = fit.fitted;
    fit.report = fitOf(fit.tested, fit, data, firstJudgedRow(data));
    return fit;
}

} // namespace dl
