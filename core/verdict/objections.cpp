#include "core/verdict/objections.h"

#include "core/base/text.h"
#include "core/verdict/region_conditions.h"
#include "core/verdict/robustness_conditions.h"

namespace dl {
namespace {

/// Whether a period of the run disproves a guarantee of the present one. An earlier period does so when the
/// present guesses would have promised it more than it kept.
std::optional<Condition> contradiction(const Analysis& analysis, const Evaluation& found,
                                       std::span<const RunPeriod> periods) {
    const Argument& now = periods.back().argument;
    const Estimates bounds = analysis.trainingSet->calibration().inflated();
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

std::optional<Condition> failureToTrack(const RunFacts& facts) {
    const RunPeriod& period = facts.periods.back();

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

std::optional<Objection> failureInTrial(const RunFacts& facts) {
    std::optional<Condition> fault = facts.trial().value_or(TrialFinding()).fault;
    if (fault && facts.plantChangedAt) {
        fault->name = "plant";
        fault->title =
            "The loop fails on the plant as changed from step " + std::to_string(*facts.plantChangedAt);
        fault->advice = "The training data no longer describe it.";
        fault->fixes = {facts.withoutPlantChanges()};
    }
    return fault ? std::optional(Objection{facts.diverged ? "Diverged" : "Fails in trial", std::move(*fault)})
                 : std::nullopt;
}

Objection divergence(const RunFacts& facts) {
    if (std::optional<Objection> foreseen = failureInTrial(facts)) {
        return std::move(*foreseen);
    }
    const Fix again = facts.withoutAnyChanges();
    return {"Diverged",
            {"run",
             Status::Fail,
             "The run diverged",
             "",
             "Whatever the conditions say, the estimates and the models do not describe this plant.",
             {again.changes.empty() ? lookAtData() : again}}};
}

std::optional<Objection> lackOfMargin(const RunFacts& facts) {
    const std::optional<Robustness>& robustness = facts.loop.robustness;
    if (!facts.shaperStabilises) {
        return Objection{
            "No controller",
            {"data",
             Status::Fail,
             "No feedback can stabilise the model",
             "",
             "It has a motion that does not fade, and that the input cannot reach or the sensors cannot see.",
             {lookAtData()}}};
    }
    if (robustness && !robustness->margins.stable) {
        // The trial ran on that very plant, and has looked for a remedy.
        if (std::optional<Objection> failure =
                robustness->worstSource == ModelSource::Plant ? failureInTrial(facts) : std::nullopt) {
            return failure;
        }
        return robustness->learningMayMend ? std::nullopt
                                           : std::optional(Objection{"Unstable", robustnessCondition(facts)});
    }
    if (robustness && facts.plantChangedAt && !withinGainMargins(facts.loop)) {
        return Objection{"Beyond the margins", plantChangeCondition(facts)};
    }
    return std::nullopt;
}

std::optional<Objection> faultOfProof(const Analysis& analysis, const Evaluation& found,
                                      const RunFacts& facts) {
    if (found.proof == Proof::Region) {
        std::optional<Condition> escape =
            facts.diverged ? std::nullopt : escapeFromRegion(analysis, found, facts);
        return escape ? std::optional(Objection{"Guarantee broken", std::move(*escape)}) : std::nullopt;
    }
    if (std::optional<Condition> misfit = plantMisfit(analysis, facts, Status::Fail)) {
        return Objection{"Not guaranteed", std::move(*misfit)};
    }
    if (!analysis.dataObeyEstimates) {
        return Objection{"Not guaranteed",
                         {"estimates",
                          Status::Fail,
                          "The data contradict the estimates",
                          "",
                          "The envelope's two sides cross at a training sample, so δ and γ* are too small. "
                          "Raise the memory horizon N̄, or the margins.",
                          {fixBy("Remember all samples", Key::Horizon, "auto")}}};
    }
    std::optional<Condition> disproof =
        facts.diverged ? std::nullopt : contradiction(analysis, found, facts.periods);
    return disproof ? std::optional(Objection{"Guarantee broken", std::move(*disproof)}) : std::nullopt;
}

std::optional<Objection> failureOfLoop(const RunFacts& facts) {
    if (std::optional<Objection> failure = failureInTrial(facts)) {
        return failure;
    }
    std::optional<Condition> failure = failureToTrack(facts);
    return failure ? std::optional(Objection{"Not tracking", std::move(*failure)}) : std::nullopt;
}

} // namespace

std::optional<Condition> plantMisfit(const Analysis& analysis, const RunFacts& facts, Status status) {
    const double bound = analysis.trainingSet->calibration().inflated().epsilon;
    const double misfit = facts.findings->plantMisfit;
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
                  roundedText(1.05 * misfit - analysis.trainingSet->calibration().trained.epsilon))};
    }
    return departure;
}

std::optional<Objection> objection(const Analysis& analysis, const Evaluation& found, const RunFacts& facts) {
    const bool guaranteed = facts.keepsStrip && found.verdict == Verdict::Guaranteed;
    const bool proven = guaranteed && !facts.plantChangedAt;
    if (facts.findings->data) {
        return Objection{"Data at fault", *facts.findings->data};
    }
    // A proof for the plant outweighs a finding on its linearised models.
    if (std::optional<Objection> fault = proven           ? faultOfProof(analysis, found, facts)
                                         : facts.diverged ? std::nullopt
                                                          : lackOfMargin(facts)) {
        return fault;
    }
    if (facts.diverged) {
        return divergence(facts);
    }
    // A violated σ or γ_Δ is the first thing to mend, and likely the cause.
    if (facts.keepsStrip && found.verdict == Verdict::Violated) {
        return std::nullopt;
    }
    if (std::optional<Objection> failure = failureOfLoop(facts)) {
        return failure;
    }
    if (guaranteed && !proven) {
        Condition change = plantChangeCondition(facts);
        change.status = Status::Fail;
        change.title = "Guarantee void from step " + std::to_string(*facts.plantChangedAt);
        return Objection{"Guarantee void", std::move(change), true};
    }
    return std::nullopt;
}

} // namespace dl
