#include "core/loop/model_set.h"

#include "core/plant/model_plant.h"

namespace dl {
namespace {

constexpr std::array kSpeeds{1 + kTimeScaleTolerance, 1 / (1 + kTimeScaleTolerance)};

bool isLinear(const Model& model) {
    return model.structure.isLinear() && model.sides.empty();
}

void addAtEachLevel(ModelSet& set, std::vector<LinearPlant> LevelModels::*group, const Model& model,
                    const Identification& found) {
    const SampledModel sampled(model);
    Plant plant;
    moveAs(plant, sampled, found);
    for (LevelModels& each : set) {
        const State state = steadySignals(sampled, found, each.level);
        (each.*group).push_back(linearised(plant, {state, plant.steadyInput(state)}, found.scaling));
    }
}

} // namespace

ModelSet identifiedModelSet(const Identification& found, std::span<const double> levels) {
    const std::vector<const Model*> models = found.allModels();
    const bool linear = std::ranges::all_of(models, [](const Model* model) { return isLinear(*model); });
    ModelSet set;
    for (const double level : linear ? levels.subspan(levels.size() / 2, 1) : levels) {
        set.push_back({level});
    }
    for (const Model* model : models) {
        addAtEachLevel(set, &LevelModels::models, *model, found);
    }
    for (const double speed : kSpeeds) {
        Model scaled = found.model;
        scaled.timeScale /= speed;
        addAtEachLevel(set, &LevelModels::perturbed, scaled, found);
    }
    for (LevelModels& each : set) {
        const LinearPlant& own = each.models.front();
        // A fit cannot tell a dead time to better than a step.
        const double change = std::max(1.0, std::round(kDeadTimeTolerance * own.delay));
        each.perturbed.push_back({own.dynamics, own.delay + change});
        if (own.delay >= 2 * change) {
            each.perturbed.push_back({own.dynamics, own.delay - change});
        }
    }
    return set;
}

Plant localPlant(const Scaling& scaling, const Shaper& shaper) {
    return {.advance = [&shaper, scaling](const State& state, double input,
                                          std::span<const double> /*constants*/) {
        return scaling.physical(shaper.reachFrom(scaling.scaled(state)).next(scaling.input.scaled(input)));
    }};
}

ModelSet localModelSet(const Design& design, const Shaper& shaper, std::span<const double> levels) {
    const Scaling& scaling = design.calibration().scaling;
    const Plant plant = localPlant(scaling, shaper);
    ModelSet set;
    for (const double level : levels) {
        const LinearShaper settled =
            shaper.linearise(scaling.states[shaper.tracked()].scaled(level), Shaping::On);
        if (!settled.reachable) {
            continue;
        }
        const SteadyPoint point{scaling.physical(settled.steadyState),
                                scaling.input.physical(settled.steadyInput)};
        set.push_back({level, {linearised(plant, point, scaling)}});
        for (const double speed : kSpeeds) {
            set.back().perturbed.push_back(linearised(plant, point, scaling, speed));
        }
    }
    return set;
}

std::vector<double> spreadLevels(std::span<const double> levels, std::size_t most) {
    std::vector<double> sorted(levels.begin(), levels.end());
    std::ranges::sort(sorted);
    sorted.erase(std::unique(sorted.begin(), sorted.end()), sorted.end());
    if (sorted.size() <= most) {
        return sorted;
    }
    std::vector<double> spread(most);
    for (std::size_t index = 0; index < most; ++index) {
        spread[index] = sorted[index * (sorted.size() - 1) / (most - 1)];
    }
    return spread;
}

} // namespace dl
