#include "core/verdict/report.h"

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
    if (const std::optional<Condition> overruling = objection(analysis, found, facts)) {
        made.verdict = Verdict::Violated;
        made.summary = overruling->title + ".";
        made.conditions.push_back(*overruling);
        made.decidedBy = overruling->name;
        made.overruled = true;
    } else {
        made.untried = found.verdict != Verdict::Violated && !facts.trial();
        made.summary = summaryOf(found, made.untried);
    }
    std::ranges::copy(warningsFor(analysis, premises, strip, made.verdict, facts),
                      std::back_inserter(made.conditions));
    return made;
}

} // namespace dl
