#include "core/verdict/report.h"

#include "core/base/text.h"
#include "core/settings/value.h"
#include "core/stability/proven_region.h"
#include "core/verdict/objections.h"
#include "core/verdict/region_conditions.h"
#include "core/verdict/robustness_conditions.h"
#include "core/verdict/warnings.h"

namespace dl {
namespace {

std::string whyNoTheorem(const Analysis& analysis, const Premises& premises) {
    const Evaluation best = evaluate(analysis, premises, chooseStrip(analysis, premises, {}, {}));
    if (best.verdict == Verdict::Guaranteed) {
        return {};
    }
    if (analysis.region) {
        return guaranteedSigmas(analysis, premises, 1e-12) ? "" : whyNoRegion(analysis, premises);
    }
    if (best.wholeState == Status::Fail) {
        return "It needs the whole state measured, with no dead time.";
    }
    if (analysis.request.basis == StripBasis::Model) {
        return "It needs a bound on the references. A region cannot be proven in its place under a relay, a "
               "rate limit or limits on the output, after retraining, or in an export.";
    }
    const bool someSigma = sigmasWhere(analysis, premises, 1e-12, [](const Evaluation& each) {
                               return each.sigma == Status::Pass;
                           }).has_value();
    if (analysis.request.reference.shaping && best.reference == Status::Fail &&
        analysis.request.start.size() == 1) {
        return "Shaped references have no proven bound. Without shaping it may apply.";
    }
    if (!someSigma || best.dataRange == Status::Fail || best.inputRange == Status::Fail) {
        return "Its proof must cover every move from any state to any reference, and the data or the "
               "actuator cannot.";
    }
    return best.holdOut == Status::Fail     ? "Held-out samples do not bear the estimates out."
           : best.reference == Status::Fail ? "The references have no proven bound."
           : best.start == Status::Fail     ? "The run starts outside the ball that it covers."
                                            : "No σ and γ_Δ meet all of its conditions.";
}

std::string summaryOf(const Evaluation& found, StripBasis basis, bool untried) {
    const std::string strip = basis == StripBasis::Model ? "the strip holds learning near the model"
                                                         : "σ covers the operating range";
    switch (found.verdict) {
    case Verdict::Guaranteed:
        return found.proof == Proof::Region
                   ? "The state cannot leave a computed region, whatever is learned, provided that the "
                     "model's error "
                     "bounds hold and the whole state is measured. This proof is DirectLoop's, not the "
                     "paper's."
                   : "Every condition is proven, provided that the estimates and the guessed λ₁, λ₂, β hold.";
    case Verdict::OperatingRegion:
        return untried
                   ? "Nothing is proven, but " + strip +
                         ". These settings have not had their simulated trial yet."
                   : "The loop tracks in a simulated trial, and " + strip + ". That is evidence, not proof.";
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
        if (made.evaluation.proof != Proof::None && facts.keepsStrip && !facts.plantChangedAt &&
            !made.robustness->margins.stable) {
            made.conditions.back() = {kRobustnessCondition, Status::Warning, "Only the strip holds this loop",
                                      "The learned inverse alone would not hold " + facts.wording.signal +
                                          " = " + roundedText(made.robustness->worstLevel),
                                      "The state stays bounded, but need not settle on its target."};
        }
    }
    if (made.robustness->margins.stable) {
        made.band = facts.loop.learns ? bandOf(analysis, made.strip) : 0.0;
    }
    if (made.band > 0.0) {
        const double span = analysis.request.targets.width() > 0 ? analysis.request.targets.width() : 2;
        made.bandIsWide = 2 * *made.band > span * facts.wording.halfRange;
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

void addRequirements(Report& made, const RunFacts& facts) {
    const std::optional<TrialFinding> trial = facts.trial();
    if (!trial || !trial->response) {
        made.untried = made.untried || !trial;
        return;
    }
    made.requirements = requirementsOf(*facts.study, *trial->response);
    const std::vector<Condition> trips = tripConditions(*facts.study, facts.trip, *trial->response);
    std::ranges::move(requirementConditions(*facts.study, made.requirements, *trial->response),
                      std::back_inserter(made.conditions));
    std::ranges::copy(trips, std::back_inserter(made.conditions));
    // A calm headline must not stand over a rig that would trip.
    const bool calm = made.verdict == Verdict::Guaranteed || made.verdict == Verdict::OperatingRegion;
    if (calm && !trips.empty()) {
        made.headline = "Stable, but would trip";
    } else if (calm && !std::ranges::all_of(made.requirements, &Requirement::met)) {
        made.headline = "Stable, but misses a requirement";
    }
}

std::vector<Interval> stateBoundsOf(const Analysis& analysis, const Evaluation& found) {
    std::vector<Interval> bounds;
    for (const AxisScale& scale : analysis.trainingSet->calibration().scaling.states) {
        bounds.push_back(found.proof == Proof::Region
                             ? analysis.region->layers()[*found.layer].bounds[bounds.size()]
                             : scale.physical(Interval{-found.xBar, found.xBar}));
    }
    return bounds;
}

bool isInForce(const Assignment& change, const Settings& settings, StripTuning strip) {
    const Setting* row = findSetting(change.name);
    if (row == nullptr) {
        return false;
    }
    // An automatic value is chosen anew when it is asked for again.
    if (row->key == Key::Sigma || row->key == Key::GammaDelta) {
        return change.text == roundedText(row->key == Key::Sigma ? strip.sigma : strip.gammaDelta);
    }
    return change.text == textOf(settings.value(row->key));
}

void dropIdleFixes(Report& made, const Settings& settings) {
    for (Condition& condition : made.conditions) {
        std::erase_if(condition.fixes, [&](const Fix& fix) {
            return fix.destination == Destination::None &&
                   std::ranges::all_of(fix.changes, [&](const Assignment& change) {
                       return isInForce(change, settings, made.strip);
                   });
        });
    }
}

} // namespace

Report report(const Analysis& analysis, const Premises& premises, StripTuning strip, const RunFacts& facts) {
    const Evaluation asTrained = evaluate(analysis, premises, strip);
    // A loop that loses its region may still have the evidence of its trial.
    const std::optional<Condition> voided =
        asTrained.proof == Proof::Region ? voidRegion(analysis, facts) : std::nullopt;
    const Evaluation found = voided ? withoutRegion(asTrained) : asTrained;
    Report made{found.verdict,           "",    strip,
                analysis.referenceBound, found, theoremConditions(analysis, premises, strip, found)};
    if (analysis.region && facts.keepsStrip) {
        made.seeksRegion = true;
        std::ranges::move(voided ? std::vector{*voided}
                                 : regionConditions(analysis, premises, strip, found, facts.wording),
                          std::back_inserter(made.conditions));
    }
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
        made.summary = summaryOf(found, analysis.request.basis, made.untried);
    }
    addRobustness(made, analysis, facts);
    if (facts.findings->roles) {
        addDoubtOnRoles(made, *facts.findings->roles);
    }
    if (facts.study != nullptr) {
        addRequirements(made, facts);
    }
    std::ranges::copy(warningsFor(analysis, premises, strip, made.verdict, facts),
                      std::back_inserter(made.conditions));
    made.proof = made.verdict == Verdict::Guaranteed ? found.proof : Proof::None;
    if (made.proof != Proof::None ||
        (found.proof != Proof::None && facts.keepsStrip && made.decidedBy == "run")) {
        made.stateBounds = stateBoundsOf(analysis, found);
    }
    if (facts.settings != nullptr) {
        dropIdleFixes(made, *facts.settings);
    }
    return made;
}

} // namespace dl
