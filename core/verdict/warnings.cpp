#include "core/verdict/warnings.h"

#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/verdict/objections.h"

namespace dl {
namespace {

bool stripEverNarrows(const Analysis& analysis, StripTuning strip) {
    const Interval limits = analysis.trainingSet->scaledInputLimits();
    return std::ranges::any_of(analysis.operating, [&](const OperatingPoint& point) {
        const double allowance = strip.sigma + strip.gammaDelta * point.stateNorm;
        return point.envelope.upper - allowance > limits.lower ||
               point.envelope.lower + allowance < limits.upper;
    });
}

std::optional<Condition> unreachableWarning(const RunFacts& facts) {
    constexpr std::size_t kMostNamed = 3;
    const std::vector<Interval> parts = facts.loop.followsProfile
                                            ? facts.trial().value_or(TrialFinding()).unreachable
                                            : std::vector<Interval>();
    if (parts.empty()) {
        return std::nullopt;
    }
    const double stepTime = facts.wording.sampleTime > 0 ? facts.wording.sampleTime : 1;
    Texts times;
    for (const Interval part : std::span(parts).first(std::min(parts.size(), kMostNamed))) {
        times.push_back(roundedText(part.lower * stepTime) + " to " + roundedText(part.upper * stepTime));
    }
    return Condition{"profile",
                     Status::Warning,
                     "The actuator cannot follow the profile",
                     "The input is at a limit from " + join(times, ", ") +
                         (facts.wording.sampleTime > 0 ? " s" : " steps") +
                         (parts.size() > kMostNamed ? ", and later" : ""),
                     "Give those parts more time.",
                     {{"Edit the profile", {}, Destination::ProfileEditor}}};
}

} // namespace

std::vector<Condition> warningsOnModel(const ModelFacts& model) {
    std::vector<Condition> warnings;
    if (model.check.hunts || model.check.isPoorFit()) {
        Condition& made = warnings.emplace_back(Condition{
            "model",
            Status::Warning,
            model.check.hunts ? "The loop hunts" : "The plant no longer fits its model",
            model.check.isPoorFit()
                ? "The model misses " + roundedText(100 * std::min(1.0, *model.check.misfit), 2) +
                      "% of the latest moves"
                : "It swings to and fro about a steady target",
            std::string("The plant has changed, or something else drives it.") +
                (model.canRetrain && !model.check.misfit ? " Retraining needs a few moves of the target."
                                                         : ""),
            {{"Retrain from this run", {}, Destination::TrainingOnRun}}});
        if (model.canRetrain && !model.retrains) {
            made.fixes.push_back(fixBy("Retrain automatically", Key::LearningRetrain, "auto"));
        }
    }
    if (model.retraining) {
        warnings.push_back(
            {"retraining",
             Status::Warning,
             "Another model is in control",
             "At step " + std::to_string(model.retraining->step) + " it was " + model.retraining->description,
             "The verdict speaks of the run from there on.",
             {{"Undo the retraining",
               {{setting(Key::LearningRetrain).name, "off"},
                {setting(Key::LearningAction).name, "undo-retraining"}}}}});
    } else if (model.retrains && !model.canRetrain) {
        warnings.push_back(
            {"retraining", Status::Warning, "Retraining is idle", "",
             "It needs the observer, which observer = on selects, and with defaults of 6 or less "
             "model.kind = dynamic too. Without that, the kernels learn a change of the plant themselves."});
    }
    return warnings;
}

std::vector<Condition> warningsFor(const Analysis& analysis, const Premises& premises, StripTuning strip,
                                   Verdict verdict, const RunFacts& facts) {
    std::vector<Condition> warnings = warningsOnModel(facts.model);
    if (const std::optional<PausedLearning>& paused = facts.pausedLearning) {
        warnings.push_back({"learning",
                            Status::Warning,
                            "Learning is paused",
                            "By step " + std::to_string(paused->step) + " " + paused->reason,
                            "The plant may differ from its record. Learning tries again later.",
                            {{"Retrain from this run", {}, Destination::TrainingOnRun},
                             fixBy("Turn learning off", Key::LearningMode, "frozen")}});
    }
    std::ranges::copy(facts.findings->warnings, std::back_inserter(warnings));
    if (std::optional<Condition> unreachable = unreachableWarning(facts)) {
        warnings.push_back(std::move(*unreachable));
    }
    if (const std::optional<Condition> misfit = plantMisfit(analysis, facts, Status::Warning);
        misfit && verdict == Verdict::OperatingRegion &&
        analysis.trainingSet->calibration().trained.epsilon > 0) {
        warnings.push_back(*misfit);
    }
    const Estimates assumed = analysis.trainingSet->calibration().inflated();
    if (verdict == Verdict::Guaranteed && !analysis.region &&
        (facts.online.delta > assumed.delta || facts.online.gammaStar > assumed.gammaStar ||
         facts.online.gammaG > assumed.gammaG)) {
        warnings.push_back({"estimates",
                            Status::Warning,
                            "The estimates are in doubt",
                            "",
                            "An on-line estimate has risen above the value, margin included, that the proof "
                            "assumes. Gather more data, or raise the margins.",
                            {lookAtData()}});
    }
    const bool couldNarrow = stripEverNarrows(analysis, {1.05 * analysis.operatingGap / 2, strip.gammaDelta});
    if (facts.keepsStrip && !stripEverNarrows(analysis, strip)) {
        warnings.push_back(
            {"protection", Status::Warning, "The strip protects nothing", "",
             std::string("It is wider than the input's range at every sampled state, so it never acts. ") +
                 (couldNarrow ? "Lower σ." : "The envelope is too wide for any valid σ to change that.")});
        if (couldNarrow) {
            const double automatic = chooseStrip(analysis, premises, {}, strip.gammaDelta).sigma;
            warnings.back().fixes = {fixBy(
                "Lower σ", Key::Sigma,
                roundedText(automatic < strip.sigma ? automatic
                                                    : std::max(1e-9, 1.05 * analysis.operatingGap / 2)))};
        }
    }
    if (analysis.trainingSet->calibration().trained.delta == 0 && analysis.evidence.wholeState &&
        !analysis.region) {
        warnings.push_back({"noise",
                            Status::Warning,
                            "The data show no noise",
                            "",
                            "δ̂ is 0 because no two close samples differ, so the envelope may be too narrow. "
                            "Gather more data, raise ρ, or give δ̂ a margin.",
                            {fixBy("Raise ρ to 0.05", Key::Radius, "0.05")}});
    }
    if (!analysis.targetsInData) {
        warnings.push_back(
            {"coverage",
             Status::Warning,
             "Targets outside the data",
             "",
             "The kernels have no samples there. Narrow the targets, or gather data over a wider range.",
             {fixBy("Use the automatic targets", Key::ReferenceLevels, "auto")}});
    }
    if (facts.dictionaryFull) {
        warnings.push_back({"dictionary",
                            Status::Warning,
                            "The dictionary is full",
                            "",
                            "It has reached its limit of " + std::to_string(kMaxCentres) +
                                " centres and grows no more. Lower μ̄, or widen the kernels.",
                            {fixBy("Lower μ̄ to 0.7", Key::Coherence, "0.7")}});
    }
    if (facts.nextEventAt) {
        warnings.push_back({"events", Status::Warning, "A change is scheduled", "",
                            "The verdict holds for the settings in force, until step " +
                                std::to_string(*facts.nextEventAt) + "."});
    }
    return warnings;
}

} // namespace dl
