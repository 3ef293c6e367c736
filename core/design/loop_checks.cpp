#include "core/design/loop_checks.h"

#include "core/plant/plant_at_rest.h"

namespace dl {
namespace {

std::optional<LoopGains> loopGainsOf(const Study& study, const Analysis& analysis, const Progress& progress) {
    // There the kernels are the loop's integrator, so no response without them is worth the name.
    if (study.usesObserver() && study.scheme() == LearningScheme::WholeInput) {
        return std::nullopt;
    }
    const Interval targets = study.trackedScale().physical(analysis.request.targets);
    const std::optional<DisturbanceGains> gains = disturbanceGainsOf(
        study.regulatorWith(*study.method),
        {{.learning = {.mode = LearningMode::Frozen}},
         analysis.request.reference,
         actuatorOf(study.settings)},
        modelSetOf(study, spreadLevels(std::array{targets.lower, targets.middle(), targets.upper}, 3)),
        2 * study.tuned->hold, progress);
    if (!gains) {
        return std::nullopt;
    }
    LoopGains found{.output = gains->output, .state = gains->state, .ripple = gains->ripple};
    for (const OperatingPoint& point : analysis.operating) {
        found.largestState = std::max(found.largestState, point.stateNorm);
        if (study.scheme() == LearningScheme::WholeInput) {
            const double input = study.method->kernels().valueAt(point.omega);
            found.outside = std::max(found.outside, std::abs(input - point.envelope.clamp(input)));
        }
    }
    return found;
}

bool restsOnIdentification(const Study& study) {
    return study.usesObserver() || (study.identification && study.identification->isUsable() &&
                                    study.data->measuredStates == study.data->states.size());
}

ModelSet modelSetWith(ModelError error, const Study& study, std::span<const double> levels) {
    const ModelSet set = modelSetOf(study, levels);
    return error == ModelError::Respected && restsOnIdentification(study)
               ? withMissedModes(set, *study.identification)
               : set;
}

/// Once a rig has retrained the controller, the plant of the settings no longer stands for it.
bool knowsPlant(const Study& study) {
    const bool retrainedOnRig = study.retrained && study.retrained->source == PlantSource::Real;
    return study.plant->advance && !study.plant->advanceHidden && study.plant->name != kFittedPlant &&
           !retrainedOnRig;
}

bool respondAlike(const LinearPlant& first, const LinearPlant& second, std::size_t signal) {
    return std::ranges::all_of(std::array{1e-3, 0.03, 1.0}, [&](double radians) {
        const Complex response = first.response(Frequency(radians), 1)[signal];
        return std::abs(second.response(Frequency(radians), 1)[signal] - response) <=
               1e-4 * std::abs(response);
    });
}

ModelSet plantSetOf(const Study& study, std::span<const double> levels) {
    RestRequest request{study.tracked(), 0, study.trainingSet().calibration().inputLimits};
    for (const Interval range : std::span(study.signalRanges).first(study.wiring.sensors.size())) {
        request.signalScales.push_back(range.width() / 2);
    }
    const PlantConditions conditions = recordedConditionsOf(study);
    ModelSet set;
    for (const double level : levels) {
        request.level = level;
        if (std::optional<LinearPlant> plant =
                linearisedAtRest(*study.plant, study.wiring, conditions, request)) {
            set.push_back({.level = level, .models = {std::move(*plant)}, .source = ModelSource::Plant});
        }
    }
    return set;
}

} // namespace

ModelSet modelSetOf(const Study& study, std::span<const double> levels) {
    return restsOnIdentification(study) ? identifiedModelSet(*study.identification, levels)
                                        : localModelSet(study.trainingSet(), *study.shaper, levels);
}

ModelSet checkedSetOf(const Study& study, std::span<const double> levels) {
    ModelSet set = modelSetWith(ModelError::Respected, study, levels);
    if (!knowsPlant(study)) {
        return set;
    }
    ModelSet plants = plantSetOf(study, levels);
    // Where one level stands for all on the models, it does so for a linear plant too.
    if (restsOnIdentification(study) && set.front().level == set.back().level && !plants.empty() &&
        std::ranges::all_of(plants, [&](const LevelModels& each) {
            return respondAlike(plants.front().models.front(), each.models.front(), study.tracked());
        })) {
        plants = {plants[plants.size() / 2]};
    }
    std::ranges::move(plants, std::back_inserter(set));
    return set;
}

std::vector<double> checkedLevels(const Target& target) {
    constexpr std::size_t kMostLevels = 6;
    const Interval range = target.range();
    std::vector<double> levels = target.levels;
    levels.insert(levels.end(), {range.lower, range.upper});
    if (target.kind != TargetKind::Steps) {
        levels.push_back(range.middle());
    }
    return spreadLevels(levels, kMostLevels);
}

RobustnessRequest robustnessRequestOf(const RunOptions& options) {
    const Learning& learning = options.regulator.tuning.learning;
    return {checkedLevels(options.target), options.regulator.reference.integral,
            learning.mode == LearningMode::Frozen ? 0 : learning.window};
}

std::optional<Robustness> robustnessUnder(const Study& study, const RunOptions& options) {
    const RobustnessRequest request = robustnessRequestOf(options);
    return study.robustness->get(request, [&]() -> std::optional<Robustness> {
        ModelSet set = checkedSetOf(study, request.levels);
        std::optional<Robustness> found =
            robustnessOf(study.regulatorWith(*study.law), options.regulator, set);
        if (found && !found->margins.stable && study.lawKind->isMethod && !study.usesObserver() &&
            request.window > 0 && options.regulator.reference.shaping) {
            // An inverse that has learned the plant gives the shaper's own input. Given the whole state, it
            // also makes the plant move as the shaper's models do.
            std::erase_if(set, [&](const LevelModels& each) {
                return each.source == ModelSource::Plant && study.seesPlantState();
            });
            const auto learned =
                robustnessOf(study.regulatorWith(*shaperLaw(lawPartsOf(study))), options.regulator, set);
            if (learned && !learned->margins.stable && learned->worstSource == ModelSource::Plant) {
                return learned;
            }
            found->learningMayMend = learned && learned->margins.stable;
        }
        return found;
    });
}

std::optional<Robustness> robustnessOnRecord(const Study& study, const RunOptions& options) {
    return robustnessOf(
        study.regulatorWith(*study.law), options.regulator,
        modelSetWith(behaviourOf(study.settings).modelError, study, checkedLevels(options.target)));
}

std::shared_ptr<const Analysis> analysisOf(const Study& study, const AnalysisRequest& request,
                                           const Evidence& evidence, const Progress& progress) {
    Analysis analysis = analyse(study.trained.trainingSet, *study.shaper, request, evidence, progress);
    analysis.loop = loopGainsOf(study, analysis, progress);
    return std::make_shared<const Analysis>(std::move(analysis));
}

} // namespace dl
