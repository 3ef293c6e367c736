#include "core/tuning/model_selection.h"

#include "core/base/error.h"
#include "core/tuning/observer_tuning.h"

namespace dl {
namespace {

/// [controller][plant]. Each controller is tuned roughly, on its own model.
std::vector<std::vector<double>> crossCosts(std::span<const CandidateModel> candidates,
                                            std::span<const double> levels, const Progress& progress) {
    const Identification& first = candidates.front().found;
    const Interval limits = first.scaling.input.physical({-1, 1});
    const Demands demands{{levels.begin(), levels.end()}};
    std::size_t hold = SIZE_MAX;
    for (const CandidateModel& candidate : candidates) {
        hold = std::min(hold, holdFor(candidate.found, limits, rangeOf(levels)));
    }
    std::vector<TuningTrial> trials;
    for (const CandidateModel& candidate : candidates) {
        Identification alone = candidate.found;
        alone.validation = alone.model;
        alone.plausible.clear();
        trials.push_back(modelTrial(alone, limits, demands, hold, trialStep(first, hold)));
    }
    std::vector<std::vector<double>> costs(candidates.size());
    for (std::size_t index = 0; index < candidates.size(); ++index) {
        const Identification& found = candidates[index].found;
        const TunedConstants constants = tuneObserver(
            found, trials[index], {.hold = hold, .evaluations = 15, .restarts = false}, progress);
        for (const TuningTrial& trial : trials) {
            costs[index].push_back(trial.cost(
                modelRegulator(found, constants, limits, trial.surrogates().rowsPerStep), {}, progress));
        }
    }
    return costs;
}

/// Nothing unless each of several long experiments has a sound model, and those do clearly better than the
/// joint one.
std::vector<CandidateModel> modelsByExperiment(const TrainingData& data, const Identification& joint,
                                               const ModelChoice& choice, std::span<const double> levels,
                                               const Progress& progress) {
    constexpr double kWellExplained = 0.92;
    constexpr double kClearlyBetter = 0.6;
    std::vector<RowRange> experiments = segmentsOf(data.wholeRecord(), data.wholeRecord().rows());
    std::erase_if(experiments, [](RowRange rows) { return rows.size() < kLeastExperimentRows; });
    if (experiments.size() < 2 || experiments.size() > kMostExperiments) {
        return {};
    }
    std::vector<double> jointly(experiments.size());
    std::ranges::transform(experiments, jointly.begin(),
                           [&](RowRange rows) { return explainedOn(joint, data, rows); });
    if (std::ranges::min(jointly) >= kWellExplained) {
        return {};
    }
    std::vector<CandidateModel> models;
    double balance = 0;
    for (std::size_t index = 0; index < experiments.size(); ++index) {
        Progress quiet(&progress);
        try {
            Identification own = selectModel(
                identifyRows(data, experiments[index], joint.tracked, choice, quiet), levels, progress);
            // An experiment in which little happens has no say.
            if (own.isUsable()) {
                balance += kClearlyBetter * (1 - jointly[index]) - (1 - own.explained);
                models.push_back({std::move(own)});
            }
        } catch (const InputError&) {
            continue;
        }
    }
    return models.size() > 1 && balance > 0 ? models : std::vector<CandidateModel>();
}

} // namespace

Identification identifyPlant(const TrainingData& data, std::size_t tracked, const ModelChoice& choice,
                             std::span<const double> levels, Progress& progress) {
    Identification joint = selectModel(identify(data, tracked, choice, progress), levels, progress);
    std::vector<CandidateModel> models = modelsByExperiment(data, joint, choice, levels, progress);
    if (models.empty()) {
        joint.boundError(data, choice);
        return joint;
    }
    const std::vector<std::vector<double>> costs = crossCosts(models, levels, progress);
    const auto best = std::ranges::min_element(costs, {}, std::ranges::max) - costs.begin();
    Identification leading = std::move(models[best].found);
    models.erase(models.begin() + best);
    for (CandidateModel& other : models) {
        leading.others.push_back(std::move(other.found.model));
    }
    leading.boundError(data, choice);
    return leading;
}

Identification selectModel(std::vector<CandidateModel> candidates, std::span<const double> levels,
                           const Progress& progress) {
    constexpr double kUncontrollable = 1.7;
    constexpr double kOverfitted = 0.1;
    constexpr double kNearlyAsGood = 1.4;
    constexpr double kClearlyBetter = 0.85;
    if (candidates.size() == 1) {
        return std::move(candidates.front().found);
    }
    const std::vector<std::vector<double>> costs = crossCosts(candidates, levels, progress);
    double leastOwn = INFINITY;
    for (std::size_t index = 0; index < candidates.size(); ++index) {
        leastOwn = std::min(leastOwn, costs[index][index]);
    }
    std::vector<std::size_t> sound;
    for (std::size_t index = 0; index < candidates.size(); ++index) {
        if (!(costs[index][index] > kUncontrollable * leastOwn)) {
            sound.push_back(index);
        }
    }
    // A structure that foretells the held-out rows much worse than another has fitted the noise.
    const auto explained = [&](std::size_t index) { return candidates[index].found.explained; };
    const double mostExplained = explained(std::ranges::max(sound, {}, explained));
    std::erase_if(sound, [&](std::size_t index) { return explained(index) < mostExplained - kOverfitted; });
    std::vector<std::size_t> good = sound;
    std::erase_if(good, [&](std::size_t index) {
        return candidates[index].cost > kNearlyAsGood * candidates[sound.front()].cost;
    });
    const auto worstOf = [&](std::size_t controller) {
        return costs[controller]
                    [std::ranges::max(good, {}, [&](std::size_t plant) { return costs[controller][plant]; })];
    };
    std::size_t chosen = sound.front();
    for (const std::size_t index : good) {
        chosen = worstOf(index) < kClearlyBetter * worstOf(chosen) ? index : chosen;
    }
    std::erase(good, chosen);
    Identification& found = candidates[chosen].found;
    for (const std::size_t index : good) {
        (index == good.front() ? found.validation : found.plausible.emplace_back()) =
            candidates[index].found.model;
    }
    return std::move(found);
}

} // namespace dl
