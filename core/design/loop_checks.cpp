#include "core/design/loop_checks.h"

#include "core/plant/plant_at_rest.h"

namespace dl {
namespace {

bool restsOnIdentification(const ModelStage& stage) {
    return stage.usesObserver ? stage.observesStructure()
                              : (stage.identification && stage.identification->isUsable() &&
                                 stage.data->measuredStates == stage.data->states.size());
}

ModelSet modelSetWith(ModelError error, const DesignStage& stage, std::span<const double> levels) {
    const ModelSet set = modelSetOf(stage, levels);
    return error == ModelError::Respected && restsOnIdentification(stage)
               ? withMissedModes(set, *stage.identification)
               : set;
}

/// Once a rig has retrained the controller, the plant of the settings no longer stands for it.
bool knowsPlant(const ModelStage& stage) {
    const bool retrainedOnRig = stage.retrained && stage.retrained->source == PlantSource::Real;
    return !stage.plant->advance.hasHiddenState() && stage.plant->name != kFittedPlant && !retrainedOnRig;
}

bool respondAlike(const LinearPlant& first, const LinearPlant& second, std::size_t signal) {
    return std::ranges::all_of(std::array{1e-3, 0.03, 1.0}, [&](double radians) {
        const Complex response = first.response(Frequency(radians), 1)[signal];
        return std::abs(second.response(Frequency(radians), 1)[signal] - response) <=
               1e-4 * std::abs(response);
    });
}

ModelSet plantSetOf(const TuningStage& stage, std::span<const double> levels) {
    RestRequest request{stage.tracked, 0, stage.calibration().inputLimits};
    for (const Interval range : std::span(stage.signalRanges).first(stage.wiring.sensors.size())) {
        request.signalScales.push_back(range.width() / 2);
    }
    const PlantConditions conditions = stage.recordedConditions();
    ModelSet set;
    for (const double level : levels) {
        request.level = level;
        if (std::optional<LinearPlant> plant =
                linearisedAtRest(*stage.plant, stage.wiring, conditions, request)) {
            set.push_back({.level = level, .models = {std::move(*plant)}, .source = ModelSource::Plant});
        }
    }
    return set;
}

} // namespace

ModelSet modelSetOf(const DesignStage& stage, std::span<const double> levels) {
    return restsOnIdentification(stage) ? identifiedModelSet(*stage.identification, levels)
           : stage.oneStep              ? oneStepModelSet(*stage.oneStep, levels)
                                        : localModelSet(stage.trainingSet(), *stage.shaper, levels);
}

ModelSet checkedSetOf(const DesignStage& stage, std::span<const double> levels) {
    ModelSet set = modelSetWith(ModelError::Respected, stage, levels);
    if (!knowsPlant(stage)) {
        return set;
    }
    ModelSet plants = plantSetOf(stage, levels);
    // Where one level stands for all on the models, it does so for a linear plant too.
    if (restsOnIdentification(stage) && set.front().level == set.back().level && !plants.empty() &&
        std::ranges::all_of(plants, [&](const LevelModels& each) {
            return respondAlike(plants.front().models.front(), each.models.front(), stage.tracked);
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
        if (found && !found->margins.stable && study.law->traits().learns && !study.usesObserver &&
            request.window > 0 && options.regulator.reference.shaping) {
            // An inverse that has learned the plant gives the shaper's own input. Given the whole state, it
            // also makes the plant move as the shaper's models do.
            std::erase_if(set, [&](const LevelModels& each) {
                return each.source == ModelSource::Plant && study.seesPlantState();
            });
            const auto learned =
                robustnessOf(study.regulatorWith(*shaperLaw(study.lawParts())), options.regulator, set);
            if (learned && !learned->margins.stable && learned->worstSource == ModelSource::Plant) {
                return learned;
            }
            found->learningMayMend = learned && learned->margins.stable;
        }
        return found;
    });
}

std::optional<Robustness> robustnessOnRecord(const Study& study, const RunOptions& options) {
    return robustnessOf(study.regulatorWith(*study.law), options.regulator,
                        modelSetWith(study.behaviour.modelError, study, checkedLevels(options.target)));
}

} // namespace dl
