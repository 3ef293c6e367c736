#include "core/design/run_options.h"

#include "core/design/targets.h"
#include "core/settings/value.h"

namespace dl {
namespace {

ReferenceOptions referenceOptionsOf(const TuningStage& stage, const Settings& settings) {
    return {stage.shapesReference, settings.numberOr(Key::ReferenceIntegral, stage.tuned.integral),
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

/// A given r̄ asks for the theorem, which needs the paper's strip.
void placeStrip(RunOptions& run, const TuningStage& stage, const Settings& settings) {
    RegulatorOptions& options = run.regulator;
    // The rows of a retraining show only the latest targets, so their envelope is no measure at any other.
    const bool lacksEnvelope =
        stage.retrained && stage.behaviour.provesRegion && stage.scheme() == LearningScheme::Residual;
    const bool followsModel = lacksEnvelope || (stage.modelLeadsStrip && !options.reference.bound);
    if (!options.reference.shaping || !followsModel) {
        return;
    }
    options.tuning.basis = StripBasis::Model;
    // The proof knows no other part that moves the input or the target.
    if (stage.stepBounds && !stage.retrained && options.actuator.isIdeal() &&
        !settings.chosen<double>(Key::OutputMin) && !settings.chosen<double>(Key::OutputMax)) {
        // Wider than the targets, so that a small load can be answered at the highest and the lowest too.
        const Interval targets = run.target.range();
        const double room = 0.02 * stage.signalRanges[stage.tracked].width();
        options.tuning.filteredTargets = stage.calibration().scaling.states[stage.tracked].scaled(
            Interval{targets.lower - room, targets.upper + room});
    }
}

} // namespace

bool holdFollowsPlant(const TuningStage& stage) {
    return stage.usesObserver || stage.tuned.hold > kUsualHold;
}

std::size_t runLengthOf(const Study& study, const Settings& settings) {
    constexpr std::size_t kHolds = 12;

    const std::size_t hold =
        holdFollowsPlant(study) ? study.settings.countOr(Key::ReferenceHold, study.tuned.hold) : kUsualHold;
    const Target target = targetOf(study, study.settings);
    const std::size_t profiles = target.kind == TargetKind::Profile ? 2 * target.period : 0;
    return settings.countOr(Key::RunSteps,
                            std::clamp(std::max(kHolds * hold, profiles), kHolds * kUsualHold, kMaxHistory));
}

TrackingRule trackingRuleOf(const TuningStage& stage, const Target& target) {
    const bool stepped = target.isStepped();
    const std::size_t hold = std::min(target.hold, std::max<std::size_t>(10 * stage.tuned.hold, 1000));
    // Between targets that nearly coincide, the noise alone would pass for a failure.
    return {.span = std::max(target.range().width(), stage.signalRanges[stage.tracked].width() / 10),
            .inputLimits = stage.calibration().inputLimits,
            .stepped = stepped,
            .patience = stepped ? hold * 3 / 4 : stage.tuned.hold / 2,
            .batch =
                std::max<std::size_t>(stepped ? hold / 2 : std::min<std::size_t>(target.period, 2000), 40)};
}

Interval survivableRange(const ModelStage& stage, std::size_t signal) {
    constexpr double kRunawayWidths = 10;
    const Interval data = stage.signalRanges[signal];
    return {data.at(-kRunawayWidths), data.at(1 + kRunawayWidths)};
}

RunOptions runOptionsOf(const TuningStage& stage, const Settings& settings,
                        std::shared_ptr<const PreviewFilter> preview) {
    const Guesses guesses{settings.number(Key::Lambda1), settings.number(Key::Lambda2),
                          settings.number(Key::Beta)};
    const Target target = targetOf(stage, settings, std::move(preview));
    PlantConditions conditions = conditionsOf(*stage.plant, settings);
    conditions.measured = givenDisturbancesOf(*stage.data, settings);
    RunOptions run{
        .regulator = {.tuning = {.learning = learningOf(stage, settings), .lambda2 = guesses.lambda2},
                      .reference = referenceOptionsOf(stage, settings),
                      .actuator = actuatorOf(settings),
                      .antiWindup = behaviourOf(settings).antiWindup},
        .target = target,
        .plant = conditions,
        .guesses = guesses,
        .tracking = trackingRuleOf(stage, target)};
    placeStrip(run, stage, settings);
    return run;
}

Random runNoiseOf(const Study& study) {
    return Random(study.settings.count(Key::Seed), RandomStream::RunNoise);
}

ClosedLoop closedLoopOf(const Study& study) {
    return {study.regulatorWith(*study.law), study.plantAtStart(), runNoiseOf(study)};
}

State startEstimateOf(const DesignStage& stage) {
    return stage.estimator->peek({stage.plantAtStart().trueSignals()}).state;
}

AnalysisRequest analysisRequestOf(const DesignStage& stage, const RunOptions& options) {
    return {stage.trackedScale().scaled(options.target.range()), startEstimateOf(stage),
            options.regulator.reference, options.regulator.tuning.basis,
            options.regulator.tuning.filteredTargets};
}

} // namespace dl
