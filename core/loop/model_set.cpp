#include "core/loop/model_set.h"

#include "core/model/diagnostics/model_error.h"
#include "core/plant/model_plant.h"
#include "core/plant/one_step_plant.h"

#include <numbers>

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

/// `modeOf` picks each from its bounds.
LinearPlant withModes(LinearPlant plant, const Identification& found, double level,
                      const std::function<Mode(const BoundedMode&)>& modeOf) {
    for (const MissedMode& each : found.missed) {
        plant.added.push_back(
            {each.signal, modeOf(each.bounds).times(modeScaleAt(found, each.signal, level))});
    }
    return plant;
}

LevelModels missedModesAt(const LevelModels& fitted, const Identification& found) {
    const LinearPlant& own = fitted.models.front();
    LevelModels made{.level = fitted.level, .source = ModelSource::Residuals};
    made.models.push_back(withModes(own, found, made.level, &BoundedMode::likeliest));
    const bool turns =
        std::ranges::any_of(found.missed, [](const MissedMode& each) { return each.bounds.phaseError > 0; });
    for (const double side : turns ? std::vector{-1.0, 1.0} : std::vector{0.0}) {
        made.models.push_back(withModes(own, found, made.level, [side](const BoundedMode& bounds) {
            Mode mode = bounds.strongest;
            mode.residue *= std::polar(1.0, side * bounds.phaseError);
            return mode;
        }));
    }
    for (std::size_t index = 0; index < fitted.perturbed.size(); ++index) {
        const LinearPlant& plant = fitted.perturbed[index];
        const double speed = index < kSpeeds.size() ? kSpeeds[index] : 1;
        made.perturbed.push_back(withModes(plant, found, made.level, [&](const BoundedMode& bounds) {
            const Mode& mode = bounds.likeliest;
            return Mode{
                speed * mode.decay, std::abs(std::remainder(speed * mode.frequency, 2 * std::numbers::pi)),
                std::max(0.0, mode.delay + plant.delay - own.delay),
                speed * (speed * mode.frequency > std::numbers::pi ? std::conj(mode.residue) : mode.residue),
                mode.direct};
        }));
    }
    return made;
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

ModelSet withMissedModes(ModelSet set, const Identification& found) {
    const std::size_t levels = found.missed.empty() ? 0 : set.size();
    for (std::size_t index = 0; index < levels; ++index) {
        set.push_back(missedModesAt(set[index], found));
    }
    return set;
}

ModelSet oneStepModelSet(const OneStepFit& fit, std::span<const double> levels) {
    // A plant that moves far in one step has no time scale to stretch.
    constexpr double kMostPoleShift = 0.05;
    ModelSet set;
    for (const double level : levels) {
        set.push_back({level});
    }
    for (const RestingModel* model : {&fit.fitted, &fit.tested}) {
        Plant plant;
        moveAs(plant, *model, fit);
        for (LevelModels& each : set) {
            const State state = steadySignals(*model, fit, each.level);
            const SteadyPoint point{state, plant.steadyInput(state)};
            const LinearPlant& own = each.models.emplace_back(linearised(plant, point, fit.scaling));
            if (model == &fit.tested) {
                continue;
            }
            double fastest = 0;
            for (std::size_t index = 0; index < own.dynamics.order(); ++index) {
                // Unused places of the hidden state are poles at 0.
                const Complex pole = own.dynamics.pole(index);
                fastest = std::max(fastest, std::abs(pole) > 1e-9 ? std::abs(pole - 1.0) : 0);
            }
            const double change = std::min(kTimeScaleTolerance, kMostPoleShift / fastest);
            for (const double speed : {1 + change, 1 / (1 + change)}) {
                each.perturbed.push_back(linearised(plant, point, fit.scaling, speed));
            }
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

ModelSet localModelSet(const TrainingSet& trainingSet, const Shaper& shaper, std::span<const double> levels) {
    const Scaling& scaling = trainingSet.calibration().scaling;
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
