#include "core/design/pid_gains.h"

#include "core/design/run_options.h"
#include "core/design/stage_build.h"
#include "core/older/plain_pid_tuning.h"
#include "core/settings/value.h"
#include "core/tuning/local_tuning.h"
#include "core/tuning/observer_tuning.h"
#include "core/tuning/pid_tuning.h"

namespace dl {
namespace {

struct PidTask {
    using Result = PidGains;

    DesignStage design;
    GivenPid given;
    std::optional<Target> plainTarget; ///< for PidTuning::Plain, which tries the run's own targets

    bool operator==(const PidTask&) const = default;

    Result run(const Progress& progress) const {
        progress.throwIfCancelled();
        if (given.isWhole()) {
            return given.imposedOn({});
        }
        if (plainTarget) {
            return tunePlainPid(design.trainingSet(), *design.shaper, startEstimateOf(design), *plainTarget,
                                progress);
        }
        const Identification* found = design.identification.get();
        if (!design.usesObserver &&
            (found == nullptr || !found->isUsable() || found->tracked != design.tracked)) {
            return tunePid(
                localTrial(design.trainingSet(), *design.shaper, design.demands, design.tuned.hold), progress,
                given);
        }
        const double toDesign =
            found->scaling.input.halfRange / found->scaling.states[found->tracked].halfRange *
            design.trackedScale().halfRange / design.calibration().scaling.input.halfRange;
        GivenPid forModel = given;
        if (given.gain) {
            forModel.gain = *given.gain / toDesign;
        }
        const std::size_t hold = identifiedHold(*found, design.inputLimits, design.demands);
        PidGains gains =
            tunePid(modelTrial(*found, design.inputLimits, design.demands, hold, trialStep(*found, hold)),
                    progress, forModel);
        for (double* gain : {&gains.proportional, &gains.integral, &gains.derivative}) {
            *gain *= toDesign;
        }
        return gains;
    }
};

PidTask pidTaskOf(const Study& study, const Target& target) {
    const GivenPid given = givenPidOf(study);
    const bool plain =
        study.behaviour.pidTuning == PidTuning::Plain && !study.usesObserver && given == GivenPid();
    return {study, given, plain ? std::optional(target) : std::nullopt};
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
    return pidTaskOf(study, target).run(progress);
}

PidGains pidGainsOf(const Study& study, const Target& target, StageBuild& build, const Progress& progress) {
    const PidTask task = pidTaskOf(study, target);
    if (build.saved.pidGains) {
        build.cache.keep(task, *build.saved.pidGains);
    }
    return build.resultOf(task, progress);
}

} // namespace dl
