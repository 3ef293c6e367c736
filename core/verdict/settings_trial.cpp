#include "core/verdict/settings_trial.h"
#include "core/verdict/robustness_conditions.h"

#include "core/base/text.h"
#include "core/design/requirements.h"

namespace dl {
namespace {

RunOptions trialOptionsOf(const Study& study, const Settings& settings) {
    RunOptions run = runOptionsOf(study, settings);
    run.regulator.tuning.strip = {settings.number(Key::Sigma), settings.number(Key::GammaDelta)};
    return run;
}

/// A level that lasts far longer than the plant needs shows nothing more, and nor do ever more levels between
/// the same ends.
Target shortened(Target target, std::size_t neededHold) {
    constexpr std::size_t kMostLevels = 24;
    const std::size_t longestHold = std::max<std::size_t>(1000, neededHold);
    target.hold = std::min(target.hold, longestHold);
    // A profile cannot be hurried, so a very long one is tried only in part.
    target.period =
        std::min(target.period, target.kind == TargetKind::Profile ? std::size_t{100'000} : 4 * longestHold);
    if (target.levels.size() > kMostLevels) {
        target.levels.resize(kMostLevels - 2);
        target.levels.insert(target.levels.end(), {target.swing.lower, target.swing.upper});
    }
    return target;
}

std::optional<Tracking> failureUnder(const Study& study, const Settings& settings, const Progress& progress) {
    const RunOptions run = trialOptionsOf(study, settings);
    const Target target = shortened(run.target, study.tuned.hold);
    const Trial trial{.target = target,
                      .steps = std::max({target.cycle(), 2 * target.hold, std::size_t{300}}),
                      .options = run.regulator,
                      .conditions = run.plant,
                      .survives = survivableRange(study, study.tracked)};
    const TrackingRule rule = trackingRuleOf(study, target);
    TrackingMonitor monitor;
    double lastTarget = NAN;
    if (!runTrial(closedLoopOf(study), trial, progress, [&](const TrialStep& done) {
            monitor.observe(rule, done, std::exchange(lastTarget, done.target) != done.target);
        })) {
        return Tracking{.steps = 1, .squaredErrors = INFINITY};
    }
    // An odd number of levels leaves the last in a batch that is only half full.
    const bool lastCounts =
        monitor.judged.steps == 0 || 3 * monitor.latest.steps > static_cast<double>(rule.batch);
    const Tracking& tracking = monitor.judged.fails() || !lastCounts ? monitor.judged : monitor.latest;
    return tracking.fails() ? std::optional(tracking) : std::nullopt;
}

struct Suspect {
    std::string advice;
    Fix fix;
};

/// Changes that need no new training, so that each can be tried at once.
std::vector<Suspect> liveSuspects(const Study& study, const Settings& settings) {
    const RunOptions run = trialOptionsOf(study, settings);
    std::vector<Suspect> suspects;
    const double width = study.trainingSet().scaledInputLimits().width();
    for (const double sigma :
         {run.regulator.tuning.strip.sigma + width / 4, run.regulator.tuning.strip.sigma + 2 * width}) {
        const std::string text = roundedText(std::min(sigma, 1e6), 2);
        suspects.push_back({"The data are not at fault: the strip holds the input back, and with σ = " +
                                text + " the loop tracks.",
                            fixBy("Set σ to " + text, Key::Sigma, text)});
    }
    if (run.regulator.tuning.learning.mode == LearningMode::Frozen) {
        suspects.push_back(
            {"The trained controller is not good enough to be frozen. With learning on, the loop tracks.",
             fixBy("Turn learning on", Key::LearningMode, "adaptive")});
    }
    if (run.target.kind == TargetKind::Steps && run.target.hold < 1000) {
        const std::string hold = std::to_string(std::max(study.tuned.hold, 4 * run.target.hold));
        suspects.push_back({"The targets change before the plant can reach them. With a hold of " + hold +
                                " steps the loop tracks.",
                            fixBy("Hold each level for " + hold + " steps", Key::ReferenceHold, hold)});
    } else if (run.target.kind == TargetKind::Sine || run.target.kind == TargetKind::Ramp) {
        const std::string period = std::to_string(
            std::min<std::size_t>(4 * std::max(study.tuned.hold, run.target.period), 1'000'000'000));
        suspects.push_back({"The target swings faster than the plant can follow.",
                            fixBy("Slow it to " + period + " steps a swing", Key::ReferencePeriod, period)});
    }
    if (!settings.isAutomatic(Key::ReferenceLevels)) {
        suspects.push_back({"The targets are out of reach. Between levels inside the data the loop tracks.",
                            fixBy("Use the automatic targets", Key::ReferenceLevels, "auto")});
    }
    return suspects;
}

Suspect likelySuspect(const TuningStage& stage, const Settings& settings, const Tracking& failure) {
    if (!stage.usesObserver &&
        (stage.identification ? stage.identification->isUsable() : !stage.seesPlantState())) {
        return {"The sensors do not show the plant's whole state, and the observer is off.",
                {"Turn the observer on",
                 {{setting(Key::Observer).name, "on"},
                  {setting(Key::DataLags).name, "0"},
                  {setting(Key::DataVelocity).name, "false"}}}};
    }
    if (settings.text(Key::Preset) == "paper") {
        return {"The published scheme alone often tracks poorly.", leavePaper()};
    }
    if (!stage.shapesReference) {
        return {"Unshaped targets ask for moves that no single input can make.",
                fixBy("Turn shaping on", Key::ReferenceShaping, "true")};
    }
    Fix automatic{"Let the program choose"};
    for (const Key key : {Key::KernelWidth, Key::ShaperInputCost, Key::ShaperRateCost, Key::ReferenceIntegral,
                          Key::ModelOrder, Key::ModelDelay, Key::ObserverLoadNoise, Key::ObserverInputNoise,
                          Key::SlabShare}) {
        if (settings.isGiven(key) && !settings.isAutomatic(key)) {
            automatic.changes.push_back({setting(key).name, "auto"});
        }
    }
    if (!automatic.changes.empty()) {
        return {"Values that were set by hand, such as " + automatic.changes.front().name +
                    ", may be at fault.",
                automatic};
    }
    return {failure.atLimit > failure.steps / 2
                ? "The input sits at a limit: the actuator is too weak for these targets."
                : "These data do not teach the plant well enough. Gather more, with inputs held long enough "
                  "to reach the targets.",
            lookAtData()};
}

Suspect suspectOf(const Study& study, const Settings& settings, const Tracking& failure,
                  const Progress& progress) {
    for (Suspect& suspect : liveSuspects(study, settings)) {
        Settings changed = settings;
        for (const Assignment& change : suspect.fix.changes) {
            changed.setText(change.name, change.text);
        }
        if (!failureUnder(study, changed, progress)) {
            return std::move(suspect);
        }
    }
    return likelySuspect(study, settings, failure);
}

} // namespace

std::vector<Interval> unreachablePartsOf(const Study& study, const RunOptions& run,
                                         const Progress& progress) {
    constexpr std::size_t kLongestPass = 100'000;
    constexpr double kWellOff = 0.03;
    const std::size_t pass = run.target.period;
    const std::size_t first = pass <= kLongestPass ? pass : 0;
    const Trial trial{.target = run.target,
                      .steps = first + std::min(pass, kLongestPass),
                      .options = run.regulator,
                      .conditions = run.plant,
                      .survives = survivableRange(study, study.tracked)};
    const Interval free{run.tracking.inputLimits.at(0.03), run.tracking.inputLimits.at(0.97)};
    const double gap = 1 + static_cast<double>(pass) / 50;
    // The error shows a dead time after the input that could not prevent it.
    const std::size_t delay = study.estimator->delay();
    std::vector<bool> limited;
    std::vector<Interval> parts;
    runTrial(closedLoopOf(study), trial, progress, [&](const TrialStep& done) {
        limited.push_back(
            !free.contains(done.actuation.demand) ||
            (!run.regulator.actuator.isRelay() && done.actuation.input != done.actuation.demand));
        if (done.step >= std::max(first, delay) && limited[done.step - delay] &&
            std::abs(done.output - done.target) > kWellOff * run.tracking.span) {
            const auto step = static_cast<double>(done.step - first);
            if (parts.empty() || step > parts.back().upper + gap) {
                parts.push_back({step, step});
            }
            parts.back().upper = step + 1;
        }
    });
    return parts;
}

Settings settingsToTry(Settings inForce, StripTuning strip) {
    for (const Setting& row : catalog()) {
        if ((row.stage == Stage::Nothing && std::ranges::count(kForecastKeys, row.key) == 0) ||
            row.key == Key::RunEvents || row.key == Key::LearningRetrain || row.key == Key::Lambda1 ||
            row.key == Key::Beta) {
            inForce.reset(row.key);
        }
    }
    inForce.set(Key::Sigma, setting(Key::Sigma).range.clamp(strip.sigma));
    inForce.set(Key::GammaDelta, setting(Key::GammaDelta).range.clamp(strip.gammaDelta));
    return inForce;
}

TrialFinding trialOf(const Study& study, const Settings& tried, const Progress& progress) {
    return study.trials->get(tried, [&] {
        TrialFinding finding;
        if (tried.choice<TargetKind>(Key::ReferenceKind) == TargetKind::Profile) {
            finding.unreachable = unreachablePartsOf(study, trialOptionsOf(study, tried), progress);
        }
        if (needsResponseForecast(tried)) {
            const RunOptions run = trialOptionsOf(study, tried);
            finding.response = std::make_shared<const ResponseForecast>(
                responseForecastOf(study, run, shortened(run.target, study.tuned.hold), progress));
        }
        if (const std::optional<Tracking> failure = failureUnder(study, tried, progress)) {
            Suspect suspect = finding.unreachable.empty()
                                  ? suspectOf(study, tried, *failure, progress)
                                  : Suspect{"The actuator is too weak for a part of the profile.",
                                            {"Edit the profile", {}, Destination::ProfileEditor}};
            finding.fault = {"rehearsal",
                             Status::Fail,
                             "The loop fails in a simulated trial",
                             std::isfinite(failure->error())
                                 ? "It stays " + roundedText(100 * failure->error(), 2) +
                                       "% of the span off its targets"
                                 : "It diverges",
                             std::move(suspect.advice),
                             {std::move(suspect.fix)}};
        }
        return finding;
    });
}

} // namespace dl
