#include "core/verdict/run_facts.h"

#include "core/base/limits.h"
#include "core/base/text.h"

namespace dl {
namespace {

bool stripEverNarrows(const Analysis& analysis, StripTuning strip) {
    const Interval limits = analysis.design->scaledInputLimits();
    return std::ranges::any_of(analysis.operating, [&](const OperatingPoint& point) {
        const double allowance = strip.sigma + strip.gammaDelta * point.stateNorm;
        return point.envelope.upper - allowance > limits.lower ||
               point.envelope.lower + allowance < limits.upper;
    });
}

std::optional<Condition> plantMisfit(const Analysis& analysis, const RunFacts& facts, Status status) {
    const double bound = analysis.design->calibration().inflated().epsilon;
    const double misfit = facts.doubts->plantMisfit;
    if (misfit <= bound) {
        return std::nullopt;
    }
    Condition departure{"plant", status, "The plant departs from the estimates",
                        "Its noise and one-step error come to " + roundedText(misfit) + ", but ε is only " +
                            roundedText(bound),
                        "The checks speak of a plant that strays by no more than ε. This one is noisier than "
                        "the data showed, or is another plant."};
    if (std::isfinite(misfit) && misfit < 1e5) {
        departure.fixes = {
            fixBy("Raise the margin on ε̂", Key::MarginEpsilon,
                  roundedText(1.05 * misfit - analysis.design->calibration().trained.epsilon))};
    }
    return departure;
}

/// Whether a period of the run disproves a guarantee of the present one. An earlier period does so when the
/// present guesses would have promised it more than it kept.
std::optional<Condition> contradiction(const Analysis& analysis, const Evaluation& found,
                                       std::span<const RunPeriod> periods) {
    const Argument& now = periods.back().argument;
    const Estimates bounds = analysis.design->calibration().inflated();
    for (const RunPeriod& period : periods) {
        const Argument& then = period.argument;
        const bool sameTargets = then.request == now.request;
        const Interval targets = then.request.targets;
        const double references =
            sameTargets ? analysis.referenceBound
                        : std::max({period.peakReference, -targets.lower, targets.upper,
                                    then.request.reference.bound.value_or(0), analysis.referenceBound});
        const double promised =
            then == now ? found.xBar : stateBound(bounds, now.guesses, then.strip, references);
        const std::string when = periods.size() > 1 ? "From step " + std::to_string(period.from) + ", " : "";
        std::string broken;
        if (period.emptyStrips > 0 && sameTargets && then.strip == now.strip) {
            broken = "the strip was empty on " + std::to_string(period.emptyStrips) +
                     (period.emptyStrips == 1 ? " step" : " steps");
        } else if (period.emptyStrips == 0 && period.startNorm <= promised && period.peakNorm > promised) {
            broken = "‖x‖ reached " + roundedText(period.peakNorm) + ", beyond x̄ = " + roundedText(promised);
        }
        if (!broken.empty()) {
            const bool bold =
                now.guesses.lambda1 < Guesses().lambda1 || now.guesses.lambda2 < Guesses().lambda2;
            const auto raised = [&](double guess) {
                return roundedText(bold ? std::max(guess, Guesses().lambda1) : std::min(1.5 * guess, 1e3));
            };
            return Condition{"run",
                             Status::Fail,
                             "The run contradicts the guarantee",
                             (when.empty() ? "In the run, " : when) + broken,
                             "The estimates or the guesses λ₁, λ₂, β are too low for this plant. Raise the "
                             "margins or the guesses.",
                             {{"Raise λ₁ and λ₂",
                               {{setting(Key::Lambda1).name, raised(now.guesses.lambda1)},
                                {setting(Key::Lambda2).name, raised(now.guesses.lambda2)}}}}};
        }
    }
    return std::nullopt;
}

std::optional<Condition> faultInTrial(const RunFacts& facts) {
    return facts.trial().value_or(TrialFinding()).fault;
}

std::optional<Condition> failureToTrack(const RunFacts& facts) {
    const RunPeriod& period = facts.periods.back();
    if (std::optional<Condition> fault = faultInTrial(facts)) {
        return fault;
    }
    const Tracking& tracking = period.tracking.judged;
    if (!tracking.fails()) {
        return std::nullopt;
    }
    Condition failure{"run", Status::Fail, "The run is not tracking",
                      "Up to step " + std::to_string(tracking.endStep) + " it stayed " +
                          roundedText(100 * tracking.error(), 2) + "% of the span off its target"};
    if (tracking.stripActed > tracking.steps / 3) {
        failure.advice = "The strip held the input back. Raise σ.";
        failure.fixes = {
            fixBy("Double σ", Key::Sigma, roundedText(std::min(2 * period.argument.strip.sigma, 1e6)))};
    } else {
        failure.advice =
            tracking.atLimit > tracking.steps / 2
                ? "The input sat at a limit: the target is out of reach, or the plant needs more time."
                : "The controller has not learned this plant around that target.";
        failure.fixes = {{"Use the automatic targets",
                          {{setting(Key::ReferenceLevels).name, "auto"},
                           {setting(Key::ReferenceHold).name, "auto"},
                           {setting(Key::ReferenceKind).name, "steps"}}}};
    }
    return failure;
}

} // namespace

std::vector<Condition> warningsFor(const Analysis& analysis, const Premises& premises, StripTuning strip,
                                   Verdict verdict, const RunFacts& facts) {
    std::vector<Condition> warnings;
    if (const std::optional<Condition> misfit = plantMisfit(analysis, facts, Status::Warning);
        misfit && verdict == Verdict::OperatingRegion && analysis.design->calibration().trained.epsilon > 0) {
        warnings.push_back(*misfit);
    }
    const Estimates assumed = analysis.design->calibration().inflated();
    if (verdict == Verdict::Guaranteed &&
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
    if (!stripEverNarrows(analysis, strip)) {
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
    if (analysis.design->calibration().trained.delta == 0 && analysis.evidence.wholeState) {
        warnings.push_back({"noise",
                            Status::Warning,
                            "The data show no noise",
                            "",
                            "δ̂ is 0 because no two close samples differ, so the envelope may be too narrow. "
                            "Gather more data, raise ρ, or give δ̂ a margin.",
                            {fixBy("Raise ρ to 0.05", Key::Radius, "0.05")}});
    }
    if (!analysis.targetsInData) {
        warnings.push_back({"coverage",
                            Status::Warning,
                            "Targets outside the data",
                            "",
                            "The controller has seen nothing there. Narrow the targets, or gather data over "
                            "a wider range.",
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

std::optional<Condition> objection(const Analysis& analysis, const Evaluation& found, const RunFacts& facts) {
    if (!facts.kernelController) {
        return Condition{"controller",
                         Status::Fail,
                         "A baseline is in control",
                         "",
                         "The theorem covers only the kernel controller.",
                         {fixBy("Use the kernel controller", Key::ControllerKind, "kernel")}};
    }
    if (facts.plantChangedAt) {
        return Condition{
            "plant",
            Status::Fail,
            "Guarantee void from step " + std::to_string(*facts.plantChangedAt),
            "",
            "The plant changed there, so the training data no longer describe it. The controller may "
            "adapt, but nothing is checked any more.",
            {facts.withoutPlantChanges()}};
    }
    if (facts.doubts->data) {
        return facts.doubts->data;
    }
    if (std::optional<Condition> misfit = plantMisfit(analysis, facts, Status::Fail);
        misfit && found.verdict == Verdict::Guaranteed) {
        return misfit;
    }
    if (!analysis.dataObeyEstimates && found.verdict == Verdict::Guaranteed) {
        return Condition{"estimates",
                         Status::Fail,
                         "The data contradict the estimates",
                         "",
                         "The envelope's two sides cross at a training sample, so δ and γ* are too small. "
                         "Raise the memory horizon N̄, or the margins.",
                         {fixBy("Remember all samples", Key::Horizon, "auto")}};
    }
    if (facts.diverged && !faultInTrial(facts)) {
        const Fix again = facts.withoutAnyChanges();
        return Condition{"run",
                         Status::Fail,
                         "The run diverged",
                         "",
                         "Whatever the conditions say, the estimates or the guesses λ₁, λ₂, β do not "
                         "describe this plant.",
                         {again.changes.empty() ? lookAtData() : again}};
    }
    if (found.verdict == Verdict::Guaranteed) {
        if (std::optional<Condition> disproof = contradiction(analysis, found, facts.periods)) {
            return disproof;
        }
    }
    if (facts.diverged) {
        return faultInTrial(facts);
    }
    // A violated σ or γ_Δ is the first thing to mend, and likely the cause.
    return found.verdict == Verdict::Violated ? std::nullopt : failureToTrack(facts);
}

} // namespace dl
