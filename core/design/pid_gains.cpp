#include "core/design/pid_gains.h"

#include "core/control/shapers/local_shaper.h"
#include "core/design/run_options.h"
#include "core/design/tasks/stage_build.h"
#include "core/older/plain_pid_tuning.h"
#include "core/settings/value.h"
#include "core/tuning/local_tuning.h"
#include "core/tuning/observer_tuning.h"
#include "core/tuning/one_step_tuning.h"
#include "core/tuning/pid_tuning.h"

namespace dl {
namespace {

TuningTrial pidTrialOn(const Identification& found, Interval limits, const Demands& demands) {
    const std::size_t hold = identifiedHold(found, limits, demands);
    return modelTrial(found, limits, demands, hold, trialStep(found, hold));
}

TuningTrial pidTrialOn(const OneStepFit& fit, Interval limits, const Demands& demands) {
    return oneStepTrial(fit, limits, demands, oneStepHold(fit, limits, demands));
}

template <class Fit>
struct ModelPidTask {
    using Result = PidGains;

    std::shared_ptr<const Fit> found;
    Interval limits;
    Demands demands;
    GivenPid given;
    double fromModel; ///< takes a gain from the model's units to the controller's

    bool operator==(const ModelPidTask&) const = default;

    Result run(const Progress& progress) const {
        progress.throwIfCancelled();
        GivenPid forModel = given;
        if (given.gain) {
            forModel.gain = *given.gain / fromModel;
        }
        PidGains gains = tunePid(pidTrialOn(*found, limits, demands), progress, forModel);
        for (double* gain : {&gains.proportional, &gains.integral, &gains.derivative}) {
            *gain *= fromModel;
        }
        return gains;
    }
};

struct LocalPidTask {
    using Result = PidGains;

    std::shared_ptr<const TrainingSet> trainingSet;
    std::shared_ptr<const LocalShaper> fits;
    TunedConstants tuned;
    Demands demands;
    GivenPid given;
    std::optional<std::pair<State, Target>>
        plainRun; ///< for PidTuning::Plain: the run's own start and targets

    bool operator==(const LocalPidTask&) const = default;

    Result run(const Progress& progress) const {
        progress.throwIfCancelled();
        const LocalShaper shaper(*fits, tuned.costs);
        return plainRun ? tunePlainPid(*trainingSet, shaper, plainRun->first, plainRun->second, progress)
                        : tunePid(localTrial(*trainingSet, shaper, demands, tuned.hold), progress, given);
    }
};

/// `solve` gets the task that suits the study, unless nothing is left to tune.
template <class Solve>
PidGains gainsBy(const Study& study, const Target& target, Solve solve) {
    const GivenPid given = givenPidOf(study);
    if (given.isWhole()) {
        return given.imposedOn({});
    }
    const bool plain = study.behaviour.pidTuning == PidTuning::Plain && given == GivenPid();
    const auto onModel = [&]<class Fit>(const std::shared_ptr<const Fit>& fit) {
        return solve(ModelPidTask<Fit>{
            fit, study.inputLimits, study.demands, given,
            fit->scaling.input.halfRange / fit->scaling.states[fit->tracked].halfRange *
                study.trackedScale().halfRange / study.calibration().scaling.input.halfRange});
    };
    const Identification* found = study.identification.get();
    if (study.usesObserver
            ? study.observesStructure()
            : !plain && found != nullptr && found->isUsable() && found->tracked == study.tracked) {
        return onModel(study.identification);
    }
    return study.oneStep
               ? onModel(study.oneStep)
               : solve(LocalPidTask{
                     study.trained.trainingSet, study.localFits, study.tuned, study.demands, given,
                     plain ? std::optional(std::pair(startEstimateOf(study), target)) : std::nullopt});
}

} // namespace

bool hasOwnPid(const Settings& settings) {
    return !std::ranges::all_of(kPidKeys, [&](Key key) { return settings.isAutomatic(key); });
}

void validatePid(const Settings& settings) {
    constexpr double kLeast = 1e-12;
    if (std::abs(settings.numberOr(Key::PidGain, 1)) < kLeast) {
        refuseBecause(Key::PidGain, "in the standard form it multiplies all three terms, so it cannot be 0.");
    }
    if (const double time = settings.numberOr(Key::PidIntegralTime, 0); time > 0 && time < kLeast) {
        refuseBecause(Key::PidIntegralTime, "it must be at least 1e-12, or 0 for no integral action.");
    }
}

double pidGainScale(const DesignStage& stage) {
    return stage.trackedScale().halfRange / stage.calibration().scaling.input.halfRange;
}

GivenPid givenPidOf(const Study& study) {
    const auto scaled = [&](Key key, double factor) {
        const std::optional<double> given = study.settings.chosen<double>(key);
        return given ? std::optional(*given * factor) : std::nullopt;
    };
    const double perSecond = 1 / study.stepTime();
    return {scaled(Key::PidGain, pidGainScale(study)), scaled(Key::PidIntegralTime, perSecond),
            scaled(Key::PidDerivativeTime, perSecond), scaled(Key::PidFilterTime, perSecond),
            scaled(Key::PidSetpointWeight, 1)};
}

PidGains pidGainsFor(const Study& study, const Target& target, const Progress& progress) {
    return gainsBy(study, target, [&](const auto& task) { return task.run(progress); });
}

PidGains cachedPidGains(const Study& study, const Target& target, StageBuild& build,
                        const Progress& progress) {
    return gainsBy(study, target, [&](const auto& task) {
        if (build.saved.pidGains) {
            build.cache.keep(task, *build.saved.pidGains);
        }
        return build.resultOf(task, progress);
    });
}

} // namespace dl
