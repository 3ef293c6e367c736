#include "core/design/tuning_stage.h"

#include "core/base/text.h"
#include "core/control/shapers/modelled_steps.h"
#include "core/design/automatic_levels.h"
#include "core/design/options.h"
#include "core/design/own_pid.h"
#include "core/older/plain_pid_tuning.h"
#include "core/tuning/kernel_tuning.h"
#include "core/tuning/local_tuning.h"
#include "core/tuning/observer_tuning.h"
#include "core/tuning/pid_tuning.h"

namespace dl {
namespace {

GivenConstants givenConstantsOf(const Settings& settings) {
    return {settings.chosen<double>(Key::ShaperInputCost), settings.chosen<double>(Key::ShaperRateCost),
            settings.chosen<double>(Key::ObserverLoadNoise),
            settings.chosen<double>(Key::ObserverInputNoise)};
}

/// The first few of the user's levels, as far as the data reach, or a linear model. Where those hardly
/// differ, levels inside the data.
std::vector<double> trialLevels(const Study& study) {
    constexpr std::size_t kLevels = 6;
    const Interval data = study.signalRanges[study.tracked()];
    const double beyond = study.usesObserver() && study.identification->model.structure.isLinear() ? 5 : 0.25;
    const Numbers given =
        study.settings.chosen<Numbers>(Key::ReferenceLevels).value_or(study.automaticLevels);
    std::vector<double> levels;
    for (std::size_t index = 0; index < kLevels; ++index) {
        levels.push_back(Interval{data.at(-beyond), data.at(1 + beyond)}.clamp(given[index % given.size()]));
    }
    return rangeOf(levels).width() > data.width() / 50
               ? levels
               : levelsForRecord(*study.data, study.tracked(), study.identification.get());
}

Demands demandsOf(const Study& study) {
    return {trialLevels(study),
            study.settings.number(Key::TuningJitter) / 100,
            study.settings.number(Key::TuningLoad) / 100,
            study.settings.number(Key::TuningSensitivity),
            actuatorOf(study.settings),
            behaviourOf(study.settings).modelError};
}

std::size_t identifiedHold(const Study& study) {
    const Interval limits = inputLimitsOf(*study.plant, study.settings);
    const Actuator actuator = actuatorOf(study.settings);
    // A level must last for the actuator to cross its range a few times, and for some cycles of a relay.
    const double ofActuator = std::min(
        3 * limits.width() / actuator.rate + 12 * static_cast<double>(actuator.cycle), kMaxHistory / 20.0);
    return std::max(holdFor(*study.identification, limits, rangeOf(trialLevels(study))),
                    static_cast<std::size_t>(roundedValue(ofActuator, 2)));
}

TuningTrial identifiedTrial(const Study& study, std::size_t hold) {
    const Identification& found = *study.identification;
    return modelTrial(found, inputLimitsOf(*study.plant, study.settings), demandsOf(study), hold,
                      trialStep(found, hold));
}

} // namespace

bool tunesByTrial(const Study& study) {
    return study.usesObserver() || (study.settings.flag(Key::TuningRehearsal) && shapesReference(study));
}

TunedConstants tuneWithObserver(const Study& study, Progress& progress) {
    progress.report(0);
    const Identification& found = *study.identification;
    const GivenConstants given = givenConstantsOf(study.settings);
    const std::size_t hold = identifiedHold(study);
    if (!study.settings.flag(Key::TuningRehearsal)) {
        return usualConstants(found, given, hold);
    }
    const Interval limits = inputLimitsOf(*study.plant, study.settings);
    const double rowsPerStep = trialStep(found, hold);
    Demands demands = demandsOf(study);
    const auto tune = [&] {
        return tuneObserver(found, modelTrial(found, limits, demands, hold, rowsPerStep), {given, hold},
                            progress);
    };
    const TunedConstants first = tune();
    // A trial in long steps can understate the jitter of each row.
    constexpr double kTolerance = 1.15;
    constexpr std::size_t kLongestCheck = 20'000;
    const double excess = rowsPerStep > 1 && hold <= kLongestCheck
                              ? modelTrial(found, limits, demands, hold, 1)
                                        .steadyJitter(modelRegulator(found, first, limits, 1), progress) /
                                    demands.jitter
                              : 0;
    if (!std::isfinite(excess) || excess <= kTolerance) {
        return first;
    }
    demands.jitter /= excess;
    return tune();
}

void trainWithObserver(Study& study, Progress& progress) {
    constexpr double kWidestKernel = 2.4;
    constexpr std::size_t kLongestKernelTrial = 1500;
    const Identification& found = *study.identification;
    TunedConstants& tuned = *study.tuned;
    const std::shared_ptr<const TrainingData> estimated = estimatedData(study, progress);
    TrainingOptions options = trainingOptionsOf(study);
    const ModelLaw law(study.observerModel->model(), tuned.costs,
                       found.scaling.input.scaled(options.inputLimits));
    options.modelled = std::make_shared<const TrainingData>(
        modelledSteps(*study.observerModel, law, *estimated, rangeOf(trialLevels(study)), tuned.hold));

    tuned.detuning = 1;
    if (options.scheme == LearningScheme::Residual) {
        // A fortieth of the signal's range: fine enough for friction and cogging, with some hundred centres.
        const double range =
            options.scaling == ScalingMode::Auto ? 2 : study.signalRanges[study.tracked()].width();
        options.kernelWidth = options.kernelWidth.value_or(range / 40);
        study.trained = train(estimated, options, progress);
        return;
    }
    const bool tried = study.settings.flag(Key::TuningRehearsal) && tuned.hold <= kLongestKernelTrial;
    const bool choosesWidth = tried && !options.kernelWidth && options.scaling == ScalingMode::Auto;
    options.kernelWidth = choosesWidth ? kWidestKernel : options.kernelWidth;
    Progress training(progress, 0, 0.3);
    study.trained = train(estimated, options, training);
    if (!tried) {
        return;
    }
    // Longer holds and other noise than the search has seen.
    const TuningTrial trial =
        modelTrial(found, options.inputLimits, demandsOf(study),
                   std::max(tuned.hold, std::min<std::size_t>(tuned.hold * 3 / 2, 400)) + 1, 1);
    const KernelTuning kernels{trial, study.observerModel, options};
    if (choosesWidth) {
        study.trained = kernels.chooseKernels(study.trained, tuned.costs, progress);
    }
    progress.report(0.8);
    if (study.settings.isAutomatic(Key::ShaperInputCost)) {
        tuned.detuning = kernels.chooseDetuning(study.trained, tuned.costs, progress);
    }
}

TunedConstants tuneWithoutObserver(const Study& study, const LocalShaper& fitted, const Progress& progress) {
    // Measured data leave the shaper's local models biased, which only integral action removes.
    constexpr double kIntegralOnMeasuredData = 0.05;
    const GivenConstants given = givenConstantsOf(study.settings);
    TunedConstants constants{
        .costs = {given.inputCost.value_or(study.data->states.size() == 1 ? 1e-6 : 0.01),
                  given.rateCost.value_or(0)},
        .integral = shapesReference(study) && study.settings.usesDataFile() ? kIntegralOnMeasuredData : 0};
    if (tunesByTrial(study)) {
        const Demands demands = demandsOf(study);
        constants.hold =
            study.identification && study.identification->isUsable()
                ? identifiedHold(study)
                : localHold(localSurrogates(study.trainingSet(), fitted), rangeOf(demands.levels));
        tuneLocally(constants, *study.trained.inverse, fitted,
                    localTrial(study.trainingSet(), fitted, demands, constants.hold), given, progress);
    }
    return constants;
}

PidGains pidGainsFor(const Study& study, const Target& target, const Progress& progress) {
    progress.throwIfCancelled();
    const AxisScale& scale = study.trackedScale();
    const GivenPid given = givenPidOf(study);
    if (given.isWhole()) {
        return given.imposedOn({});
    }
    if (behaviourOf(study.settings).pidTuning == PidTuning::Plain && !study.usesObserver() &&
        given == GivenPid()) {
        return tunePlainPid(study.trainingSet(), *study.shaper, study.analysis->request.start, target,
                            progress);
    }
    const Identification* found = study.identification.get();
    if (!study.usesObserver() &&
        (found == nullptr || !found->isUsable() || found->tracked != study.tracked())) {
        return tunePid(localTrial(study.trainingSet(), *study.shaper, demandsOf(study), study.tuned->hold),
                       progress, given);
    }
    const double toDesign = found->scaling.input.halfRange / found->scaling.states[found->tracked].halfRange *
                            scale.halfRange / study.trainingSet().calibration().scaling.input.halfRange;
    GivenPid forModel = given;
    if (given.gain) {
        forModel.gain = *given.gain / toDesign;
    }
    PidGains gains = tunePid(identifiedTrial(study, identifiedHold(study)), progress, forModel);
    for (double* gain : {&gains.proportional, &gains.integral, &gains.derivative}) {
        *gain *= toDesign;
    }
    return gains;
}

TuningTrial rowByRowTrial(const Study& study) {
    return modelTrial(*study.identification, inputLimitsOf(*study.plant, study.settings), demandsOf(study),
                      identifiedHold(study), 1);
}

} // namespace dl
