// What the setting `defaults` and the preset select, beyond the default values of other settings. Old
// sessions keep their behaviour through this one place.
#pragma once

#include "core/control/estimators/rolling_predictor.h"
#include "core/control/regulator.h"
#include "core/settings/settings.h"
#include "core/tuning/tuned_constants.h"

namespace dl {

/// Whether what a one-step model fails to explain becomes its plant's disturbance.
enum class RecordNoise { Carried, LeftOut };

enum class PidTuning {
    Trial, ///< as the method is tuned
    Plain, ///< with no filter, no set-point weight, and no regard for jitter or loads
};

/// What the shaper rests on where no model of fixed structure serves.
enum class FreeFormModel {
    OneStep,
    LocalFits, ///< linear ones about the samples, with no observer on them
};

struct Behaviour {
    RecordNoise recordNoise;
    PidTuning pidTuning;
    PidStart pidStart;
    AntiWindup antiWindup;
    Prediction prediction;
    Fallback fallback;
    LearningScheme behindObserver;
    ModelError modelError;
    FreeFormModel freeFormModel;
    bool monitorsLearning;
    bool fitsByPrediction;
    bool seeksHysteresis;
    bool tunesGently;
    bool prefersLags; ///< to a resonance that a thin record does not demand
    bool provesRegion;
    bool refitsOneStep; ///< whether the observer on that model is retrained, and takes measured disturbances
    bool screensRecord; ///< for stretches that do not show the plant, a late input and a warm-up
    bool skipsFirstLoads;
    bool heedsRelay;       ///< whose steady cycle shows little of the plant
    bool weighsSteps;      ///< as evidence on the sign of the gain
    bool forgivesFriction; ///< for what looks like a missed mode

    bool operator==(const Behaviour&) const = default;
};

inline Behaviour behaviourOf(const Settings& settings) {
    const std::size_t defaults = settings.count(Key::Defaults);
    const bool paper = settings.text(Key::Preset) == "paper";
    return {.recordNoise = defaults < 2 ? RecordNoise::LeftOut : RecordNoise::Carried,
            .pidTuning = defaults < 2 ? PidTuning::Plain : PidTuning::Trial,
            .pidStart = defaults < 6 ? PidStart::Middle : PidStart::SteadyInput,
            .antiWindup = defaults < 6 ? AntiWindup::Rests : AntiWindup::Unwinds,
            .prediction = defaults < 3 ? Prediction::Whole : Prediction::Rolling,
            .fallback = paper ? Fallback::None : Fallback::Shaper,
            .behindObserver = paper || defaults < 4 ? LearningScheme::WholeInput : LearningScheme::Residual,
            .modelError = defaults < 6 ? ModelError::Ignored : ModelError::Respected,
            .freeFormModel = paper || defaults < 6 ? FreeFormModel::LocalFits : FreeFormModel::OneStep,
            .monitorsLearning = !paper,
            .fitsByPrediction = defaults > 5,
            .seeksHysteresis = defaults > 5,
            .tunesGently = defaults > 6,
            .prefersLags = defaults > 6,
            .provesRegion = !paper && defaults > 6,
            .refitsOneStep = defaults > 6,
            .screensRecord = defaults > 6,
            .skipsFirstLoads = defaults > 6,
            .heedsRelay = defaults > 6,
            .weighsSteps = defaults > 6,
            .forgivesFriction = defaults > 6};
}

} // namespace dl
