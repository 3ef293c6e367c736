// What a regulator can stand, and what a disturbance can do to it, at worst over a set of models.
#pragma once

#include "core/loop/linear_loop.h"
#include "core/loop/model_set.h"

namespace dl {

struct Robustness {
    Margins margins;              ///< over the levels and the models
    double worstLevel;            ///< where the sensitivity peak is highest
    double perturbedPeak;         ///< that peak on the perturbed plants; infinite if one is unstable
    bool learningMayMend = false; ///< where only a roughly trained inverse makes the loop unstable
    ModelSource worstSource = ModelSource::Fit; ///< of the model with the highest peak
    double recordPeak = 0;    ///< the peak on the models of the record alone, which is all that tuning sees
    bool coversPlant = false; ///< whether the simulated plant itself is among the models
    /// The most that a missed resonance moves the loop gain, as a share of its distance from −1. Below 1, the
    /// loop is stable whatever the phase of that resonance is.
    double resonanceShare = 0;
};

/// Nothing where the input can hold none of the levels.
std::optional<Robustness> robustnessOf(const Regulator& regulator, const RegulatorOptions& options,
                                       const ModelSet& set);

/// The most that a disturbance on the input of scaled size 1 can do.
struct DisturbanceGains {
    double output = 0; ///< to the tracked signal, in its unit: ‖h_y‖₁
    double state = 0;  ///< to the norm of the controller's scaled state: ‖h_x‖₁
    double ripple = 0; ///< of the tracked signal from peak to peak, under a relay at half duty
};

/// `settlingSteps` is a guess at how long the loop takes. Nothing where it is unstable, or never settles.
std::optional<DisturbanceGains> disturbanceGainsOf(const Regulator& regulator,
                                                   const RegulatorOptions& options, const ModelSet& set,
                                                   std::size_t settlingSteps, const Progress& progress);

/// The tracked signal's answer to one pulse of the target, from the step after it, on the regulator's own
/// model and without the shaper's integral action. Nothing where that is unstable, or never settles.
std::optional<std::vector<double>> targetResponseOf(const Regulator& regulator, const Actuator& actuator,
                                                    const LevelModels& models, std::size_t settlingSteps,
                                                    const Progress& progress);

} // namespace dl
