#include "core/tuning/design_selection.h"

#include "core/control/shapers/one_step_shaper.h"
#include "core/method/4_1_training.h"
#include "core/model/diagnostics/judgement.h"
#include "core/model/one_step/one_step_judgement.h"
#include "core/settings/settings.h"
#include "core/tuning/observer_tuning.h"
#include "core/tuning/one_step_tuning.h"
#include <numeric>

namespace dl {
namespace {

constexpr int kRoughEvaluations = 15;

std::vector<double> nextRowErrorsOf(const Identification& found, const TrainingData& data) {
    constexpr double kMemoryRows = 16;
    return predictionErrorsOf(found, data.wholeRecord(), firstJudgedRow(data.wholeRecord()), kMemoryRows);
}

double rmsOf(std::span<const double> errors) {
    return length(errors, Norm::Euclidean) / std::sqrt(errors.size());
}

/// Whether the input's effect turns round at the middle level.
bool folds(const OneStepFit& fit) {
    constexpr double kClearlyOpposed = -0.3;
    const SteadyStates& steady = fit.fitted.steady;
    const OneStepModel::AtState step(fit.fitted.model, steady.at(steady.levels().middle()).state);
    const State below = step(-0.6).perInput;
    const State above = step(0.6).perInput;
    const double larger = std::max(length(below, Norm::Euclidean), length(above, Norm::Euclidean));
    return std::inner_product(below.begin(), below.end(), above.begin(), 0.0) <
           kClearlyOpposed * larger * larger;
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
        const Interval resting = fit.scaling.states[fit.tracked].physical(fit.fitted.steady.levels());
        Demands demands{.sensitivity = Settings().number(Key::TuningSensitivity)};
        std::ranges::transform(levels, std::back_inserter(demands.levels),
                               [&](double level) { return resting.clamp(level); });
        return demands;
    }

    Regulator tunedObserver(const Progress& progress) const {
        return oneStepRegulator(search.fit, tuneOneStepObserver(search, trial, progress), limits);
    }
};

/// The model of fixed structure as a rival.
class FixedRival {
public:
    FixedRival(const Identification& found, const TrainingData& data)
        : found_(found), data_(data),
          errors_(found.isUsable() ? nextRowErrorsOf(found, data) : std::vector<double>()) {}

    bool leavesOnlyNoise() const {
        constexpr double kWellExplained = 0.9;
        constexpr double kAboutTheNoise = 1.2;
        const double noise = found_.sensorError() * found_.scaling.states[found_.tracked].halfRange;
        return found_.explained >= kWellExplained && rmsOf(errors_) < kAboutTheNoise * noise;
    }

    /// That model's error in foretelling the next row, as a share of the rival's. It is 0 if that has failed.
    double errorShareOf(const OneStepFit& fit) const {
        if (!found_.isUsable()) {
            return 0;
        }
        const std::vector<double> own = predictionErrorsOf(fit, data_);
        // The largest errors may be all that tells the two apart, or may swamp both.
        return std::min(rmsOf(own) / rmsOf(errors_), trimmedRms(own) / trimmedRms(errors_));
    }

    /// Those that follow the held-out rows, and clearly better than the rival does. A trial on one model
    /// favours the loop that is built on it, so that must first prove to be the truer one.
    std::vector<OneStepFit> truerModels(const Progress& progress) const {
        constexpr double kClearlyTruer = 0.85;
        if (leavesOnlyNoise()) {
            return {};
        }
        std::vector<OneStepFit> fits = fitOneStepModels(data_, found_.tracked, Sensing::Partial, progress);
        std::erase_if(fits, [&](const OneStepFit& fit) {
            // A plant that folds has no inverse, however well a model follows it.
            return !fit.isUsable() || folds(fit) || !(errorShareOf(fit) < kClearlyTruer);
        });
        return fits;
    }

private:
    const Identification& found_;
    const TrainingData& data_;
    std::vector<double> errors_;
};

} // namespace

std::shared_ptr<const OneStepFit> oneStepModelInPlaceOf(const Identification& found, const TrainingData& data,
                                                        std::span<const double> levels,
                                                        const Progress& progress) {
    constexpr double kClearlyBetter = 0.85;
    const FixedRival rival(found, data);
    std::vector<DesignTrial> trials;
    for (OneStepFit& fit : rival.truerModels(progress)) {
        trials.emplace_back(std::make_shared<const OneStepFit>(std::move(fit)), levels);
    }
    // A model that misses this much more is of another plant, and no trial could speak for it.
    const auto hasNoRival = [&](const DesignTrial& each) {
        return rival.errorShareOf(*each.search.fit) < 0.2;
    };
    if (trials.empty() || (trials.size() == 1 && hasNoRival(trials.front()))) {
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
    if (hasNoRival(trials[best])) {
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
