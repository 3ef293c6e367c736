#include "core/verdict/report.h"

#include "core/verdict/objections.h"
#include "core/verdict/robustness_conditions.h"
#include "core/verdict/warnings.h"

namespace dl {
namespace {

std::string whyNoTheorem(const Analysis& analysis, const Premises& premises) {
    const Evaluation best = evaluate(analysis, premises, chooseStrip(analysis, premises, {}, {}));
    if (best.verdict == Verdict::Guaranteed) {
        return {};
    }
    if (best.wholeState == Status::Fail) {
        return "It needs the whole state measured, with no dead time.";
    }
    const bool someSigma = sigmasWhere(analysis, premises, 1e-12, [](const Evaluation& each) {
                               return each.sigma == Status::Pass;
                           }).has_value();
    if (!someSigma || best.dataRange == Status::Fail || best.inputRange == Status::Fail) {
        return "Its proof must cover every move from any state to any reference, and the data or the "
               "actuator cannot.";
    }
    return best.holdOut == Status::Fail     ? "Held-out samples do not bear the estimates out."
           : best.reference == Status::Fail ? "The references have no proven bound."
           : best.start == Status::Fail     ? "The run starts outside the ball that it covers."
                                            : "No σ and γ_Δ meet all of its conditions.";
}

std::string summaryOf(const Evaluation& found, bool untried) {
    switch (found.verdict) {
    case Verdict::Guaranteed:
        return "Every condition is proven, provided that the estimates and the guessed λ₁, λ₂, β hold.";
    case Verdict::OperatingRegion:
        return untried
                   ? "σ covers the operating range. These settings have not had their simulated trial yet."
                   : "The loop tracks in a simulated trial, and σ covers the operating range. That is "
                     "evidence, not proof.";
    case Verdict::Undecided:
        return "No condition fails, but a bracket is too wide to prove one of them.";
    case Verdict::Violated:
        break;
    }
    return found.gammaDelta == Status::Fail ? "γ_Δ is not valid, so the state has no bound."
                                            : "σ is too small, even for the operating range.";
}

/// σ and γ_Δ do not act on it, so it rests on its margins and its trial.
void judgeBaseline(Report& made, const RunFacts& facts) {
    const bool stable = facts.loop.robustness.has_value();
    made.verdict = stable ? Verdict::OperatingRegion : Verdict::Undecided;
    made.headline = stable ? "Stable baseline" : "";
    made.untried = !facts.trial();
    made.summary = "The baseline " + std::string(facts.law->name) +
                   (stable ? " is stable on the models" : " has no margins at these targets") +
                   (made.untried ? "." : ", and tracks in a simulated trial. That is evidence, not proof.");
    made.conditions.push_back({"controller",
                               Status::Warning,
                               "A baseline is in control",
                               "",
                               "σ, γ_Δ and the theorem concern only the kernel controller.",
                               {fixBy("Use the kernel controller", Key::ControllerKind, "kernel")}});
    made.decidedBy = "controller";
    made.overruled = true;
}

void addRobustness(Report& made, const Analysis& analysis, const RunFacts& facts) {
    made.robustness = facts.loop.robustness;
    if (facts.plantChangedAt && made.decidedBy != "plant") {
        made.conditions.push_back(plantChangeCondition(facts));
        made.conditions.back().status = Status::Warning;
        made.headline = made.verdict == Verdict::OperatingRegion && !made.untried ? "Holds the changed plant"
                                                                                  : made.headline;
    }
    if (!made.robustness || facts.findings->data) {
        return;
    }
    if (made.decidedBy != kRobustnessCondition) {
        made.conditions.push_back(robustnessCondition(facts));
        Status& status = made.conditions.back().status;
        status = status == Status::Fail ? Status::Warning : status;
    }
    if (made.robustness->margins.stable) {
        made.band = facts.loop.learns ? bandOf(analysis, made.strip) : 0.0;
    }
    if (made.band > 0.0) {
        made.conditions.push_back(bandCondition(*made.band, facts.wording));
    }
}

/// Everything else rests on which column is the input.
void addDoubtOnRoles(Report& made, const Condition& doubt) {
    made.conditions.push_back(doubt);
    if (made.verdict != Verdict::Violated) {
        made.verdict = Verdict::Undecided;
        made.headline = "Roles in doubt";
        made.summary = doubt.title + ", and all checks rest on it.";
        made.decidedBy = doubt.name;
        made.overruled = true;
    }
}

} // namespace

Report report(const Analysis& analysis, const Premises& premises, StripTuning strip, const RunFacts& facts) {
    const Evaluation found = evaluate(analysis, premises, strip);
    Report made{found.verdict,           "",    strip,
                analysis.referenceBound, found, theoremConditions(analysis, premises, strip, found)};
    if (found.verdict != Verdict::Guaranteed) {
        made.whyNoTheorem = whyNoTheorem(analysis, premises);
    }
    if (found.verdict == Verdict::OperatingRegion || found.verdict == Verdict::Violated) {
        made.decidedBy = found.gammaDelta == Status::Fail ? "gamma_delta" : kOperatingCondition;
    }
    const std::optional<Objection> overruling = objection(analysis, found, facts);
    if (overruling) {
        made.verdict = Verdict::Violated;
        made.headline = overruling->headline;
        made.summary = overruling->condition.title + ".";
        made.conditions.push_back(overruling->condition);
        made.decidedBy = overruling->condition.name;
        made.overruled = true;
        made.loopHolds = overruling->loopHolds;
        made.untried = made.loopHolds && !facts.trial();
    } else if (!facts.keepsStrip) {
        judgeBaseline(made, facts);
    } else {
        made.untried = found.verdict != Verdict::Violated && !facts.trial();
        made.summary = summaryOf(found, made.untried);
    }
    addRobustness(made, analysis, facts);
    if (facts.findings->roles) {
        addDoubtOnRoles(made, *facts.findings->roles);
    }
    std::ranges::copy(warningsFor(analysis, premises, strip, made.verdict, facts),
                      std::back_inserter(made.conditions));
    return made;
}

} // namespace dl
