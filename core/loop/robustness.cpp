#include "core/loop/robustness.h"

#include "core/model/linear/peak_gain.h"

#include <numbers>

namespace dl {
namespace {

/// From the first harmonic, with room for the others and for pulses that are a step longer or shorter.
double rippleOf(const Regulator& regulator, const Actuator& actuator, const LinearPlant& plant) {
    if (!actuator.isRelay()) {
        return 0;
    }
    const double cycle = std::max(2.0, static_cast<double>(actuator.cycle));
    const Frequency frequency(2 * std::numbers::pi / cycle);
    return std::numbers::pi / 2 * (1 + 4 / cycle) * regulator.units().inputLimits.width() *
           std::abs(plant.dynamics.response(frequency, {1.0})[regulator.estimator().trackedSensor()]);
}

/// The least factor g above 1 at which a disc of radius g·`radius` about g·`centre` reaches −1.
double gainToReach(Complex centre, double radius) {
    const double square = std::norm(centre) - radius * radius;
    const double root = std::sqrt(centre.real() * centre.real() - square);
    // In 1/g, the roots of |1 + g·centre|² = (g·radius)² lie at −Re centre ± root.
    const double inverse = root - centre.real();
    return inverse > 0 && inverse < 1 ? 1 / inverse : INFINITY;
}

/// The controller knows nothing of a missed resonance, so it is luck if its phase suits the loop, and more
/// gain makes it ring long before it turns unstable. Only its size counts here.
void noteMissedResonances(Robustness& worst, const LinearRegulator& linear, const LinearPlant& plant) {
    constexpr double kResonantDamping = 0.1;
    constexpr double kSameResonance = 0.15;
    const LinearPlant model{plant.dynamics, plant.delay};
    const std::vector<double> modelled = model.resonances();
    for (const AddedMode& added : plant.added) {
        const Mode& mode = added.mode;
        if (mode.decay > kResonantDamping * mode.frequency ||
            std::ranges::any_of(modelled, [&](double frequency) {
                return std::abs(mode.frequency / frequency - 1) < kSameResonance;
            })) {
            continue;
        }
        const Frequency top(mode.frequency);
        const Complex centre = linear.openLoop(model, top).gain();
        const double radius = std::abs(linear.openLoop(plant, top).gain() - centre);
        const double share = radius / std::abs(1.0 + centre);
        worst.resonanceShare = std::max(worst.resonanceShare, share);
        if (share < 1) {
            worst.margins.gainUp = std::min(worst.margins.gainUp, gainToReach(centre, radius));
        }
    }
}

} // namespace

std::optional<Robustness> robustnessOf(const Regulator& regulator, const RegulatorOptions& options,
                                       const ModelSet& set) {
    std::optional<Robustness> worst;
    for (const LevelModels& each : set) {
        const LinearRegulator linear(regulator, options, each.level);
        if (!linear.isReachable()) {
            continue;
        }
        worst = worst.value_or(Robustness{{}, each.level, 0});
        for (const LinearPlant& plant : each.models) {
            const Margins margins = linear.margins(plant);
            if (margins.sensitivityPeak > worst->margins.sensitivityPeak) {
                worst->worstLevel = each.level;
                worst->worstSource = each.source;
            }
            if (each.source == ModelSource::Plant) {
                worst->coversPlant = true;
            } else {
                worst->recordPeak = std::max(worst->recordPeak, margins.sensitivityPeak);
            }
            worst->margins = worstOf(worst->margins, margins);
            if (!margins.stable) {
                worst->perturbedPeak = INFINITY;
                return worst;
            }
        }
        noteMissedResonances(*worst, linear, each.models.front());
        for (const LinearPlant& plant : each.perturbed) {
            worst->perturbedPeak = std::max(worst->perturbedPeak, linear.margins(plant).sensitivityPeak);
        }
    }
    return worst;
}

std::optional<DisturbanceGains> disturbanceGainsOf(const Regulator& regulator,
                                                   const RegulatorOptions& options, const ModelSet& set,
                                                   std::size_t settlingSteps, const Progress& progress) {
    const RegulatorUnits& units = regulator.units();
    std::optional<DisturbanceGains> worst;
    for (const LevelModels& each : set) {
        const LinearRegulator linear(regulator, options, each.level);
        for (const LinearPlant& plant :
             std::span(each.models).first(linear.isReachable() ? each.models.size() : 0)) {
            const auto response = [&](const Frequency& frequency) {
                return linear.disturbanceResponse(plant, frequency);
            };
            const auto gains =
                linear.margins(plant).stable
                    ? peakGains(response, 1 + units.scaling.states.size(), settlingSteps, progress)
                    : std::nullopt;
            if (!gains) {
                return std::nullopt;
            }
            const DisturbanceGains before = worst.value_or(DisturbanceGains());
            worst = {std::max(before.output, gains->front()),
                     std::max(before.state, length(std::span(*gains).subspan(1), units.norm)),
                     std::max(before.ripple, rippleOf(regulator, options.actuator, plant))};
        }
    }
    return worst;
}

std::optional<std::vector<double>> targetResponseOf(const Regulator& regulator, const Actuator& actuator,
                                                    const LevelModels& models, std::size_t settlingSteps,
                                                    const Progress& progress) {
    const LinearRegulator linear(regulator, {.actuator = actuator}, models.level);
    const LinearPlant& plant = models.models.front();
    if (!linear.isReachable() || !linear.margins(plant).stable) {
        return std::nullopt;
    }
    const auto found = impulseResponses(
        [&](const Frequency& frequency) {
            return Phasors{frequency.z * linear.targetResponse(plant, frequency)};
        },
        1, settlingSteps, progress);
    return found ? std::optional(found->front()) : std::nullopt;
}

} // namespace dl
