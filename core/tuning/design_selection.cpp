#include "core/tuning/design_selection.h"

#include "core/control/shapers/one_step_shaper.h"
#include "core/method/4_1_training.h"
#include "core/model/diagnostics/input_effect.h"
#include "core/model/diagnostics/judgement.h"
#include "core/model/one_step/one_step_judgement.h"
#include "core/tuning/observer_tuning.h"
#include "core/tuning/one_step_tuning.h"

namespace dl {
namespace {

constexpr int kRoughEvaluations = 15;

double nextRowErrorOf(const Identification& found, const TrainingData& data, std::size_t firstRow) {
    constexpr double kMemoryRows = 16;
    return predictionErrorOf(found, data.wholeRecord(), firstRow, kMemoryRows);
}

struct DesignTrial {
    Interval limits;
    Demands demands;
    OneStepSearch search;
    TuningTrial trial;

    DesignTrial(const std::shared_ptr<const OneStepFit>& fit, std::span<const double> levels)
        : limits(fit->scaling.input.physical({-1, 1})), demands(usualDemands(*fit, levels)),
          search{fit, {}, oneStepHold(*fit, limits, demands), kRoughEvaluations},
          trial(oneStepTrial(*fit, limits, demands, search.hold)) {}

    static Demands usualDemands(const OneStepFit& fit, std::span<const double> levels) {
        constexpr double kUsualSensitivity = 1.7;
        const Interval resting = fit.scaling.states[fit.tracked].physical(fit.fitted.steady.levels());
        Demands demands{.sensitivity = kUsualSensitivity};
        std::ranges::transform(levels, std::back_inserter(demands.levels),
                               [&](double level) { return resting.clamp(level); });
        return demands;
    }

    Regulator tunedObserver(const Progress& progress) const {
        return oneStepRegulator(search.fit, tuneOneStepObserver(search, trial, progress), limits);
    }
};

bool leavesOnlyNoise(const Identification& found, const TrainingData& data) {
    constexpr double kWellExplained = 0.9;
    constexpr double kAboutTheNoise = 1.2;
    const double noise = found.sensorError() * found.scaling.states[found.tracked].halfRange;
    return found.explained >= kWellExplained &&
           nextRowErrorOf(found, data, firstJudgedRow(data.wholeRecord())) < kAboutTheNoise * noise;
}

/// Those that follow the held-out rows, and clearly better than that model does. A trial on one model favours
/// the loop that is built on it, so that must first prove to be the truer one.
std::vector<OneStepFit> truerModelsThan(const Identification& found, const TrainingData& data,
                                        const Progress& progress) {
    constexpr double kClearlyTruer = 0.85;
    // Such a plant has no inverse, however well a model follows it.
    if (!found.isUsable() && inputEffect(data, found.tracked).fold) {
        return {};
    }
    const double most = kClearlyTruer * nextRowErrorOf(found, data, firstJudgedRow(data.wholeRecord()));
    std::vector<OneStepFit> fits = fitOneStepModels(data, found.tracked, Sensing::Partial, progress);
    std::erase_if(fits, [&](const OneStepFit& fit) {
        return !fit.isUsable() || (found.isUsable() && !(predictionErrorOf(fit, data) < most));
    });
    return fits;
}

} // namespace

std::shared_ptr<const OneStepFit> oneStepModelInPlaceOf(const Identification& found, const TrainingData& data,
                                                        std::span<const double> levels,
                                                        const Progress& progress) {
    constexpr double kClearlyBetter = 0.85;
    std::vector<DesignTrial> trials;
    for (OneStepFit& fit :
         leavesOnlyNoise(found, data) ? std::vector<OneStepFit>() : truerModelsThan(found, data, progress)) {
        trials.emplace_back(std::make_shared<const OneStepFit>(std::move(fit)), levels);
    }
    if (trials.empty() || (trials.size() == 1 && !found.isUsable())) {
        return trials.empty() ? nullptr : trials.front().search.fit;
    }
    // Each loop must keep its margins on its own model, and do well on the likeliest one too.
    std::size_t best = 0;
    double leastCost = INFINITY;
    double ownCost = INFINITY;
    for (std::size_t index = 0; index < trials.size(); ++index) {
        const Regulator regulator = trials[index].tunedObserver(progress);
        const double own = oneStepCost(trials[index].trial, regulator, {}, progress);
        if (const double cost = own + trials.front().trial.cost(regulator, {}, progress); cost < leastCost) {
            best = index;
            leastCost = cost;
            ownCost = own;
        }
    }
    const auto& [limits, demands, search, trial] = trials[best];
    if (!found.isUsable()) {
        return search.fit;
    }
    const std::size_t hold = holdFor(found, limits, rangeOf(demands.levels));
    const TunedConstants constants =
        tuneObserver(found, modelTrial(found, limits, demands, hold, trialStep(found, hold)),
                     {.hold = hold, .evaluations = kRoughEvaluations, .restarts = false}, progress);
    return ownCost < kClearlyBetter *
                         oneStepCost(trial, modelRegulator(found, constants, limits, 1), {}, progress)
               ? search.fit
               : nullptr;
}

bool prefersObserver(const std::shared_ptr<const OneStepFit>& fit,
                     const std::shared_ptr<const TrainingData>& data, std::span<const double> levels,
                     const Progress& progress) {
    constexpr double kMuchBetter = 0.7;
    const DesignTrial each(fit, levels);
    Progress quiet(&progress);
    const Trained trained =
        train(data,
              {.inputLimits = each.limits,
               .widths = KernelWidths::ForEachAxis,
               .modelled = std::make_shared<const TrainingData>(modelledSteps(*fit, *data, each.limits))},
              quiet);
    const TunedConstants direct = tuneDirectLoop(each.search, trained.inverse, each.trial, progress);
    return oneStepCost(each.trial, each.tunedObserver(progress), {}, progress) <
           kMuchBetter * oneStepCost(each.trial, directRegulator(fit, trained.inverse, direct.costs),
                                     directOptions(direct.integral), progress);
}

} // namespace dl
