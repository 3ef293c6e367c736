#include "core/simulation/options.h"

#include "core/settings/value.h"

namespace dl {
namespace {

Learning learningOf(const Settings& settings) {
    return {settings.choice<LearningMode>(Key::LearningMode), settings.number(Key::Coherence),
            settings.count(Key::LearningWindow), settings.number(Key::SlabShare)};
}

Target targetOf(const Study& study, const Settings& settings) {
    const Numbers levels = settings.chosen<Numbers>(Key::ReferenceLevels).value_or(study.automaticLevels);
    return {settings.choice<TargetKind>(Key::ReferenceKind),
            levels,
            settings.count(Key::ReferenceHold),
            settings.count(Key::ReferencePeriod),
            settings.numberOr(Key::ReferenceValue, levels.front()),
            rangeOf(levels)};
}

ReferenceOptions referenceOptionsOf(const Study& study, const Settings& settings) {
    // Measured data leave the shaper's local models biased, which only integral action removes.
    constexpr double kIntegralOnMeasuredData = 0.05;
    const bool shaping = settings.chosen<bool>(Key::ReferenceShaping).value_or(study.plant->needsShaping);
    return {shaping,
            settings.numberOr(Key::ReferenceIntegral,
                              shaping && settings.usesDataFile() ? kIntegralOnMeasuredData : 0),
            settings.chosen<double>(Key::ReferenceBound)};
}

} // namespace

ReadOptions readOptionsOf(const Settings& settings) {
    return {settings.choice<Separator>(Key::DataSeparator),
            settings.choice<DecimalMark>(Key::DataDecimal),
            settings.choice<HeaderRow>(Key::DataHeader),
            settings.choice<Encoding>(Key::DataEncoding),
            settings.choice<DateOrder>(Key::DataDateOrder),
            settings.count(Key::DataSkipLines),
            settings.text(Key::DataSheet)};
}

ImportOptions importOptionsOf(const Settings& settings) {
    return {.roles = {settings.text(Key::DataInput), settings.texts(Key::DataStates),
                      settings.text(Key::DataTime)},
            .firstRow = settings.count(Key::DataFirstRow),
            .lastRow = settings.count(Key::DataLastRow),
            .resample = settings.number(Key::DataResample),
            .every = settings.count(Key::DataEvery),
            .lags = settings.count(Key::DataLags),
            .velocity = settings.flag(Key::DataVelocity),
            .maxSamples = settings.count(Key::DataMaxSamples)};
}

TrainingOptions trainingOptionsOf(const Settings& settings, Interval inputLimits) {
    return {
        .inputLimits = inputLimits,
        .scaling = settings.choice<ScalingMode>(Key::Scaling),
        .norm = settings.choice<Norm>(Key::Norm),
        .coordinates = settings.choice<CoordinateChoice>(Key::Coordinates),
        .kernelWidth = settings.chosen<double>(Key::KernelWidth),
        .warmStart = settings.flag(Key::WarmStart),
        .learning = learningOf(settings),
        .gainEstimator = settings.choice<GainEstimator>(Key::GainEstimator),
        .horizon = settings.chosen<double>(Key::Horizon),
        .radius = settings.number(Key::Radius),
        .margins = {settings.chosen<double>(Key::MarginDelta), settings.chosen<double>(Key::MarginGammaStar),
                    settings.chosen<double>(Key::MarginGammaG), settings.chosen<double>(Key::MarginEpsilon)}};
}

ShaperOptions shaperOptionsOf(const Settings& settings, const Plant& plant) {
    const std::size_t states = plant.states.size();
    const std::size_t tracked = settings.countOr(Key::ReferenceState, plant.tracked + 1);
    if (tracked > states) {
        refuseBecause(Key::ReferenceState, "there is no state " + std::to_string(tracked) +
                                               "; the number of states is " + std::to_string(states) + ".");
    }
    return {tracked - 1, settings.numberOr(Key::ShaperInputCost, states == 1 ? 1e-6 : 0.01),
            settings.count(Key::ShaperNeighbours)};
}

RunOptions runOptionsOf(const Study& study, const Settings& settings) {
    const Guesses guesses{settings.number(Key::Lambda1), settings.number(Key::Lambda2),
                          settings.number(Key::Beta)};
    return {.regulator = {.kind = settings.choice<ControllerKind>(Key::ControllerKind),
                          .tuning = {.learning = learningOf(settings), .lambda2 = guesses.lambda2},
                          .reference = referenceOptionsOf(study, settings)},
            .target = targetOf(study, settings),
            .plant = conditionsOf(*study.plant, settings),
            .guesses = guesses};
}

AnalysisRequest analysisRequestOf(const Study& study, const RunOptions& options) {
    const Scaling& scaling = study.design().calibration().scaling;
    return {scaling.states[study.tracked()].scaled(options.target.range()),
            scaling.scaled(startOf(*study.plant, study.settings)), options.regulator.reference};
}

} // namespace dl
