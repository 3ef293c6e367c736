#include "core/design/options.h"

#include "core/design/targets.h"
#include "core/settings/value.h"

namespace dl {
namespace {

Learning learningOf(const Study& study, const Settings& settings) {
    // The observer has taken the noise off already, and a dead zone would leave part of each load unlearned.
    const double slabShare = study.usesObserver() ? 0 : 0.1;
    const double coherence = study.scheme() == LearningScheme::Residual ? 0.8
                             : study.usesObserver()                     ? 0.95
                                                                        : 0.9;
    return {settings.choice<LearningMode>(Key::LearningMode),
            settings.numberOr(Key::Coherence, coherence),
            settings.count(Key::LearningWindow),
            settings.numberOr(Key::SlabShare, slabShare),
            settings.flag(Key::RejectOutliers),
            behaviourOf(settings).monitorsLearning};
}

ReferenceOptions referenceOptionsOf(const Study& study, const Settings& settings) {
    return {shapesReference(study), settings.numberOr(Key::ReferenceIntegral, study.tuned->integral),
            settings.chosen<double>(Key::ReferenceBound)};
}

Disturbances givenDisturbancesOf(const TrainingData& data, const Settings& settings) {
    const Numbers given = settings.chosen<Numbers>(Key::DisturbanceValues).value_or(Numbers());
    if (!given.empty() && given.size() != data.disturbances.size()) {
        refuseBecause(Key::DisturbanceValues,
                      std::to_string(given.size()) +
                          " values are given, but the number of measured disturbances is " +
                          std::to_string(data.disturbances.size()) + ".");
    }
    return {given.begin(), given.end()};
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
                      settings.text(Key::DataTime), settings.texts(Key::DataDisturbances),
                      settings.text(Key::DataOpposingInput)},
            .firstRow = settings.count(Key::DataFirstRow),
            .lastRow = settings.count(Key::DataLastRow),
            .resample = settings.number(Key::DataResample),
            .every = settings.count(Key::DataEvery),
            .lags = settings.count(Key::DataLags),
            .velocity = settings.flag(Key::DataVelocity),
            .maxSamples = settings.count(Key::DataMaxSamples),
            .unwrap = settings.flag(Key::DataUnwrap),
            .inputBefore = settings.chosen<double>(Key::DataInputBefore)};
}

TrainingOptions trainingOptionsOf(const Study& study) {
    const Settings& settings = study.settings;
    return {
        .inputLimits = inputLimitsOf(*study.plant, settings),
        .scaling = settings.choice<ScalingMode>(Key::Scaling),
        .norm = settings.choice<Norm>(Key::Norm),
        .coordinates = settings.choice<CoordinateChoice>(Key::Coordinates),
        .kernelWidth = settings.chosen<double>(Key::KernelWidth),
        .warmStart = settings.flag(Key::WarmStart),
        .learning = learningOf(study, settings),
        .gainEstimator = settings.choice<GainEstimator>(Key::GainEstimator),
        .horizon = settings.chosen<double>(Key::Horizon),
        .radius = settings.number(Key::Radius),
        .margins = {settings.chosen<double>(Key::MarginDelta), settings.chosen<double>(Key::MarginGammaStar),
                    settings.chosen<double>(Key::MarginGammaG), settings.chosen<double>(Key::MarginEpsilon)},
        .envelope = settings.choice<EnvelopeKind>(Key::Envelope),
        .scheme = study.scheme()};
}

ModelChoice modelChoiceOf(const Settings& settings) {
    return {settings.chosen<double>(Key::ModelOrder), settings.chosen<double>(Key::ModelDelay)};
}

const LawKind& lawKindOf(const Settings& settings) {
    return lawKinds()[settings.choice<std::size_t>(Key::ControllerKind)];
}

SteadyInputs steadyInputsOf(const Study& study) {
    const Interval recorded = study.trainingSet().stateRanges()[study.shaper->tracked()];
    SteadyInputs steady{{recorded.at(-1), recorded.at(2)}};
    for (std::size_t index = 0; index < steady.inputs.size(); ++index) {
        const double level =
            steady.levels.at(static_cast<double>(index) / static_cast<double>(steady.inputs.size() - 1));
        steady.inputs[index] = study.shaper->shape(study.shaper->steadyState(level), {level}).input;
    }
    return steady;
}

LawParts lawPartsOf(const Study& study) {
    return {.trained = study.trained.inverse,
            .shaper = study.shaper,
            .inputLimits = study.trainingSet().scaledInputLimits(),
            .pid = study.pidGains
                       ? Pid(*study.pidGains, steadyInputsOf(study), behaviourOf(study.settings).pidStart)
                       : Pid(),
            .fallback = behaviourOf(study.settings).fallback,
            .scheme = study.scheme(),
            .observer = study.observerModel ? study.observerModel->observer() : nullptr};
}

bool shapesReference(const Study& study) {
    return study.settings.chosen<bool>(Key::ReferenceShaping)
        .value_or(study.plant->needsShaping || study.usesObserver());
}

bool holdFollowsPlant(const Study& study) {
    return study.usesObserver() || study.tuned->hold > kUsualHold;
}

std::size_t runLengthOf(const Study& study, const Settings& settings) {
    constexpr std::size_t kHolds = 12;

    const std::size_t hold =
        holdFollowsPlant(study) ? study.settings.countOr(Key::ReferenceHold, study.tuned->hold) : kUsualHold;
    const Target target = targetOf(study, study.settings);
    const std::size_t profiles = target.kind == TargetKind::Profile ? 2 * target.period : 0;
    return settings.countOr(Key::RunSteps,
                            std::clamp(std::max(kHolds * hold, profiles), kHolds * kUsualHold, kMaxHistory));
}

TrackingRule trackingRuleOf(const Study& study, const Target& target) {
    const bool stepped = target.isStepped();
    const std::size_t hold = std::min(target.hold, std::max<std::size_t>(10 * study.tuned->hold, 1000));
    // Between targets that nearly coincide, the noise alone would pass for a failure.
    return {.span = std::max(target.range().width(), study.signalRanges[study.tracked()].width() / 10),
            .inputLimits = study.trainingSet().calibration().inputLimits,
            .stepped = stepped,
            .patience = stepped ? hold * 3 / 4 : study.tuned->hold / 2,
            .batch =
                std::max<std::size_t>(stepped ? hold / 2 : std::min<std::size_t>(target.period, 2000), 40)};
}

Interval survivableRange(const Study& study, std::size_t signal) {
    constexpr double kRunawayWidths = 10;
    const Interval data = study.signalRanges[signal];
    return {data.at(-kRunawayWidths), data.at(1 + kRunawayWidths)};
}

RunOptions runOptionsOf(const Study& study, const Settings& settings) {
    const Guesses guesses{settings.number(Key::Lambda1), settings.number(Key::Lambda2),
                          settings.number(Key::Beta)};
    const Target target = targetOf(study, settings);
    PlantConditions conditions = conditionsOf(*study.plant, settings);
    conditions.measured = givenDisturbancesOf(*study.data, settings);
    return {.regulator = {.tuning = {.learning = learningOf(study, settings), .lambda2 = guesses.lambda2},
                          .reference = referenceOptionsOf(study, settings),
                          .actuator = actuatorOf(settings),
                          .antiWindup = behaviourOf(settings).antiWindup},
            .target = target,
            .plant = conditions,
            .guesses = guesses,
            .tracking = trackingRuleOf(study, target)};
}

RunningPlant plantAtStart(const Study& study) {
    return {*study.plant, study.wiring, startOf(*study.plant, study.settings)};
}

ClosedLoop closedLoopOf(const Study& study) {
    return {study.regulatorWith(*study.law), plantAtStart(study),
            Random(study.settings.count(Key::Seed), RandomStream::RunNoise)};
}

AnalysisRequest analysisRequestOf(const Study& study, const RunOptions& options) {
    const State signals = plantAtStart(study).trueSignals();
    const AxisScale& scale = study.trackedScale();
    return {scale.scaled(options.target.range()), study.estimator->peek({signals}).state,
            options.regulator.reference};
}

PlantConditions recordedConditionsOf(const Study& study) {
    return study.retrained ? conditionsOf(*study.plant, study.retrained->settings)
                           : trainingConditionsOf(*study.plant, study.settings);
}

} // namespace dl
