#pragma once

#include <cstddef>

namespace dl {

/// Every setting, in the order of the table in catalog.cpp. Files store the dotted name, never this number.
enum class Key {
    Preset,
    Defaults,
    Title,
    Notes,
    LessonSteps,
    LessonControls,
    Seed,

    PlantName,
    PlantEquations,
    PlantPeriod,
    PlantInitial,
    PlantConstants,
    PlantNoise,
    PlantSensors,
    PlantMeasurementNoise,
    PlantResolution,
    PlantDelay,
    PlantGain,
    PlantLoad,
    InputMin,
    InputMax,

    DataSamples,
    DataExperiment,
    DataHold,

    DataFile,
    DataSeparator,
    DataDecimal,
    DataHeader,
    DataEncoding,
    DataDateOrder,
    DataSkipLines,
    DataSheet,
    DataInput,
    DataStates,
    DataTime,
    DataInputBefore,
    DataUnwrap,
    DataFirstRow,
    DataLastRow,
    DataResample,
    DataEvery,
    DataLags,
    DataVelocity,
    DataMaxSamples,

    Observer,
    ModelKind,
    ModelOrder,
    ModelDelay,
    ObserverLoadNoise,
    ObserverInputNoise,

    TuningJitter,
    TuningSensitivity,
    TuningLoad,
    TuningRehearsal,

    Sigma,
    GammaDelta,
    Lambda1,
    Lambda2,
    Beta,
    ReferenceBound,

    ControllerKind,
    LearningMode,
    Coherence,
    LearningWindow,
    KernelWidth,
    Scaling,
    Norm,
    Coordinates,
    WarmStart,
    SlabShare,
    RejectOutliers,
    Envelope,

    GainEstimator,
    Horizon,
    Radius,
    MarginDelta,
    MarginGammaStar,
    MarginGammaG,
    MarginEpsilon,

    ReferenceKind,
    ReferenceState,
    ReferenceLevels,
    ReferenceHold,
    ReferencePeriod,
    ReferenceValue,
    ReferenceShaping,
    ReferenceIntegral,
    ShaperInputCost,
    ShaperRateCost,
    ShaperNeighbours,

    RunSteps,
    RunEndless,
    RunEvents,

    RigSafeInput,
    RigTimeout,
    RigMin,
    RigMax,
    RigPeriod,
};

inline constexpr std::size_t kKeyCount = static_cast<std::size_t>(Key::RigPeriod) + 1;

} // namespace dl
