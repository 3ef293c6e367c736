// What tuning is asked for, and what it finds.
#pragma once

#include "core/base/archive.h"
#include "core/control/shapers/model_law.h"

#include "core/control/actuator.h"
#include <optional>

namespace dl {

/// The steps that a level is held for, unless the plant needs more.
inline constexpr std::size_t kUsualHold = 100;

/// Whether tuning must keep its margins on the modes that the model missed too.
enum class ModelError { Respected, Ignored };

/// A sensitivity peak that is no limit at all.
inline constexpr double kAnySensitivity = 100;

/// The most that the user allows after any step of the target, on any model of the record.
struct StepRequirements {
    std::optional<double> overshoot;    ///< as a share of the step
    std::optional<double> settlingTime; ///< in rows

    bool any() const { return overshoot || settlingTime; }
    bool operator==(const StepRequirements&) const = default;
};

/// What the user asks of the loop.
struct Demands {
    std::vector<double> levels;           ///< physical; at least two
    double jitter = 0.02;                 ///< as a share of the input's range
    double load = 0.08;                   ///< the same
    double sensitivity = kAnySensitivity; ///< the largest peak Ms
    Actuator actuator;
    ModelError modelError = ModelError::Respected;
    StepRequirements requirements;
    /// Whether overshoot and the input's travel have a price, which rises as the sensitivity peak falls.
    bool gentle = false;

    bool operator==(const Demands&) const = default;
};

/// What a trial chooses, unless the user has.
struct TunedConstants {
    LqrWeights costs{0.01, 0};
    double detuning = 1; ///< multiplies the input cost, after the trial of the kernels
    FilterNoise noise{1, 0};
    double integral = 0;
    std::size_t hold = kUsualHold; ///< long enough for the plant to settle

    LqrWeights weightsInForce() const { return {detuning * costs.input, costs.rate, costs.lead}; }

    void serialize(Archive& archive) {
        for (double* value : {&costs.input, &costs.rate, &detuning, &noise.load, &noise.force, &integral}) {
            archive.number(*value);
            archive.require(*value >= 0, "a tuning constant");
        }
        if (archive.format() > 5) {
            archive.positive(costs.lead);
        }
        archive.count(hold, kMaxHistory);
        archive.require(weightsInForce().input > 0 && noise.load > 0 && integral <= 1 && hold > 0,
                        "a tuning constant");
    }

    bool operator==(const TunedConstants&) const = default;
};

struct GivenConstants {
    std::optional<double> inputCost;
    std::optional<double> rateCost;
    std::optional<double> loadNoise;
    std::optional<double> inputNoise;

    bool operator==(const GivenConstants&) const = default;
};

/// For a loop without the observer and without a trial.
inline TunedConstants usualDirectConstants(const GivenConstants& given, std::size_t states, bool integrates) {
    constexpr double kUsualIntegral = 0.05;
    return {.costs = {given.inputCost.value_or(states == 1 ? 1e-6 : 0.01), given.rateCost.value_or(0)},
            .integral = integrates ? kUsualIntegral : 0};
}

} // namespace dl
