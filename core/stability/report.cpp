#include "core/stability/report.h"

#include "core/base/text.h"

namespace dl {
namespace {

std::string spanText(Interval range) {
    const std::string lower = roundedText(range.lower);
    const std::string upper = roundedText(range.upper);
    return lower == upper ? lower : lower + " … " + upper;
}

class ConditionWriter {
public:
    ConditionWriter(const Analysis& analysis, const Premises& premises, StripTuning strip,
                    const Evaluation& found)
        : analysis_(analysis), premises_(premises), strip_(strip), found_(found) {}

    std::vector<Condition> theorem() const {
        std::vector<Condition> all{gammaDelta(), sigma(),      start(),    reference(),
                                   dataRange(),  inputRange(), operating()};
        for (Condition& condition : all) {
            const bool needsBound = condition.name != "gamma_delta" && condition.name != "reference" &&
                                    condition.name != kOperatingCondition;
            if (condition.status == Status::Pass) {
                condition.advice.clear();
                continue;
            }
            // Printed bare, it would read as a statement of fact.
            condition.inequality =
                (condition.status == Status::Fail ? "Not met: " : "Open: ") + condition.inequality;
            if (needsBound && found_.gammaDelta == Status::Fail) {
                condition.advice = "There is no x̄ until γ_Δ is valid.";
            }
        }
        return all;
    }

private:
    Condition gammaDelta() const {
        const std::string limit = roundedText(found_.gammaDeltaLimit);
        return {
            "gamma_delta", found_.gammaDelta, "Strip slope",
            "0 < γ_Δ = " + roundedText(strip_.gammaDelta) + " < 1/(γ_g λ₂) = " + limit,
            std::isfinite(found_.gammaDeltaLimit)
                ? "The input's error could grow the state faster than the loop shrinks it. Lower γ_Δ below " +
                      limit + "."
                : "γ̂_g is 0: the data show no effect of the input, so there is no limit to check. Use the "
                  "local "
                  "gain estimator, or give γ̂_g a margin."};
    }

    Condition sigma() const {
        return {"sigma", found_.sigma, "Strip never empty",
                "σ = " + roundedText(strip_.sigma) +
                    " > D₀/2 = " + spanText({found_.d0.lower / 2, found_.d0.upper / 2}),
                found_.sigma == Status::Pass ? "" : sigmaAdvice()};
    }

    std::string sigmaAdvice() const {
        const std::optional<Interval> valid =
            sigmasWhere(analysis_, premises_, strip_.gammaDelta,
                        [](const Evaluation& each) { return each.sigma == Status::Pass; });
        const std::string cause =
            found_.sigma == Status::Undecided ? "σ lies inside the bracket on D₀/2. " : "";
        if (!valid) {
            return cause + "No σ is proven at this γ_Δ: a larger σ raises x̄, and D₀ grows faster still, "
                           "because the proof must "
                           "cover moves that the data do not. The Stability tab tries narrower targets and "
                           "more data.";
        }
        const std::string range =
            spanText(guaranteedSigmas(analysis_, premises_, strip_.gammaDelta).value_or(*valid));
        return cause + (strip_.sigma < valid->lower
                            ? "The envelope is wider than σ allows. Raise σ into " + range + "."
                            : "σ is too large: it lets x̄ reach beyond the data, where the envelope is wide. "
                              "Lower σ into " +
                                  range + ".");
    }

    Condition start() const {
        return {"start", found_.start, "Start inside the bound",
                "‖x₀‖ = " + roundedText(premises_.startNorm) + " ≤ x̄ = " + roundedText(found_.xBar),
                "The run starts outside the ball that the proof covers. Start nearer the centre of the data, "
                "or raise σ, which raises x̄."};
    }

    Condition reference() const {
        const ReferenceOptions& options = analysis_.request.reference;
        const std::string needed = roundedText(analysis_.largestReference);
        const bool tooSmall = analysis_.largestReference > analysis_.referenceBound * (1 + 1e-12);
        return {"reference", found_.reference, "References inside their bound",
                (tooSmall || found_.reference == Status::Pass ? "‖r‖ = " + needed : "every ‖r‖") +
                    " ≤ r̄ = " + roundedText(analysis_.referenceBound),
                tooSmall ? "The targets reach beyond r̄. Narrow them, or raise r̄ above " + needed + "."
                : options.shaping ? "Not proven: shaped references depend on the run. Give r̄ a value, and "
                                    "they are held inside it."
                                  : "Not proven: integral action shifts the reference without a known bound. "
                                    "Set its gain to 0."};
    }

    Condition dataRange() const {
        const double radius = dataRadius(*analysis_.design);
        const bool reachable = evaluate(analysis_, premises_, {0, 1e-12}).dataRange == Status::Pass;
        return {"data_range", found_.dataRange, "Bound inside the data",
                "x̄ = " + roundedText(found_.xBar) + " ≤ the data's radius = " + roundedText(radius),
                radius == 0
                    ? "The data do not surround the origin, which is the centre of the ball. Turn scaling on."
                : reachable ? "The state could go where no data are. Lower σ or γ_Δ."
                            : "The references alone take x̄ beyond the data. Narrow the targets, or gather "
                              "data over a wider range."};
    }

    Condition inputRange() const {
        const Calibration& calibration = analysis_.design->calibration();
        return {
            "input_range", found_.inputRange, "Inputs inside their limits",
            "envelope ± (γ_Δ x̄ + σ) = " + spanText(calibration.scaling.input.physical(found_.inputsNeeded)) +
                " within " + spanText(calibration.inputLimits),
            "The proof may need inputs that the actuator cannot give. Lower σ or γ_Δ, narrow the targets, or "
            "widen the limits."};
    }

    Condition operating() const {
        const std::string half = roundedText(analysis_.operatingGap / 2);
        return {kOperatingCondition, found_.operating, "Operating range, by sampling",
                "σ = " + roundedText(strip_.sigma) + " > half the widest gap = " + half,
                "The strip may be empty on the way between targets. Raise σ above " + half + "."};
    }

    const Analysis& analysis_;
    const Premises& premises_;
    StripTuning strip_;
    const Evaluation& found_;
};

std::string summaryOf(const Evaluation& found) {
    switch (found.verdict) {
    case Verdict::Guaranteed:
        return "Every condition is proven, provided that the estimates and the guessed λ₁, λ₂, β hold.";
    case Verdict::OperatingRegion:
        return "The theorem does not apply. σ covers the sampled operating range: evidence, not proof.";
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
    Report made{found.verdict, summaryOf(found),
                strip,         analysis.referenceBound,
                found,         ConditionWriter(analysis, premises, strip, found).theorem()};
    if (found.verdict == Verdict::OperatingRegion || found.verdict == Verdict::Violated) {
        made.decidedBy = found.gammaDelta == Status::Fail ? "gamma_delta" : kOperatingCondition;
    }
    if (const std::optional<Condition> overruling = objection(analysis, found, facts)) {
        made.verdict = Verdict::Violated;
        made.summary = overruling->title + ".";
        made.conditions.push_back(*overruling);
        made.decidedBy = overruling->name;
        made.overruled = true;
    }
    std::ranges::copy(warningsFor(analysis, strip, made.verdict, facts), std::back_inserter(made.conditions));
    return made;
}

} // namespace dl
