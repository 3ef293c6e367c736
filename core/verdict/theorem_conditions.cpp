#include "core/verdict/theorem_conditions.h"

#include "core/base/text.h"

namespace dl {
namespace {

/// A bracket on a lower limit. The upper end of a wide one tells the reader nothing.
std::string bracketText(Interval range) {
    const std::string lower = roundedText(range.lower);
    const std::string upper = roundedText(range.upper);
    return lower == upper                  ? "= " + lower
           : range.upper > 3 * range.lower ? "≥ " + lower
                                           : "= " + lower + " … " + upper;
}

std::string spanText(Interval range) {
    return roundedText(range.lower) + " … " + roundedText(range.upper);
}

/// With as many digits as tell the two apart.
std::pair<std::string, std::string> apart(double first, double second) {
    int digits = 3;
    while (digits < 17 && first != second && roundedText(first, digits) == roundedText(second, digits)) {
        ++digits;
    }
    return {roundedText(first, digits), roundedText(second, digits)};
}

std::string atMost(const std::string& name, double value, const std::string& limitName, double limit) {
    const auto [left, right] = apart(value, limit);
    return name + " = " + left + (value <= limit ? " ≤ " : " is beyond ") + limitName + " = " + right;
}

Fix setSigma(double sigma) {
    return fixBy("Set σ to " + roundedText(sigma), Key::Sigma, roundedText(sigma));
}

class ConditionWriter {
public:
    ConditionWriter(const Analysis& analysis, const Premises& premises, StripTuning strip,
                    const Evaluation& found)
        : analysis_(analysis), premises_(premises), strip_(strip), found_(found) {}

    std::vector<Condition> all() const {
        std::vector<Condition> conditions{gammaDelta(), sigma(),     start(),      reference(), dataRange(),
                                          inputRange(), operating(), wholeState(), holdOut()};
        for (Condition& condition : conditions) {
            const bool needsBound =
                condition.name == "sigma" || condition.name == "start" || condition.name.ends_with("_range");
            const bool unbounded = needsBound && found_.gammaDelta == Status::Fail;
            if (condition.status == Status::Pass || unbounded) {
                condition.advice = unbounded ? "There is no x̄ until γ_Δ is valid." : "";
                condition.inequality = unbounded ? "" : condition.inequality;
                condition.fixes.clear();
            }
        }
        return conditions;
    }

private:
    double automaticSigma() const { return chooseStrip(analysis_, premises_, {}, strip_.gammaDelta).sigma; }

    Condition gammaDelta() const {
        if (!std::isfinite(found_.gammaDeltaLimit)) {
            return {
                "gamma_delta",
                found_.gammaDelta,
                "Strip slope γ_Δ",
                "γ̂_g is 0, so γ_Δ has no limit to be checked against",
                "The data show no effect of the input. Use the local gain estimator, or give γ̂_g a margin.",
                {fixBy("Use the local estimator", Key::GainEstimator, "local")}};
        }
        const auto [value, limit] = apart(strip_.gammaDelta, found_.gammaDeltaLimit);
        const std::string usual = found_.gammaDelta == Status::Pass
                                      ? ""
                                      : roundedText(chooseStrip(analysis_, premises_, {}, {}).gammaDelta);
        return {"gamma_delta",
                found_.gammaDelta,
                "Strip slope γ_Δ",
                "γ_Δ = " + value + (found_.gammaDelta == Status::Pass ? " < " : " is not below ") +
                    (analysis_.usesLoopGains() ? "1/‖h_x‖₁ = " : "1/(γ_g λ₂) = ") + limit,
                "The input's error could grow the state faster than the loop shrinks it. Lower γ_Δ below " +
                    limit + ".",
                {fixBy("Set γ_Δ to " + usual, Key::GammaDelta, usual)},
                analysis_.usesLoopGains()};
    }

    Condition sigma() const {
        const Interval half{found_.d0.lower / 2, found_.d0.upper / 2};
        Condition made{"sigma", found_.sigma, "Strip allowance σ", "σ = " + roundedText(strip_.sigma)};
        if (found_.sigma == Status::Pass) {
            const auto [value, limit] = apart(strip_.sigma, half.upper);
            made.inequality = "σ = " + value + " > " + limit + " ≥ D₀/2";
            return made;
        }
        made.inequality +=
            (found_.sigma == Status::Fail ? " is not above D₀/2 " : " may not be above D₀/2 ") +
            bracketText(half);
        const std::optional<Interval> valid =
            sigmasWhere(analysis_, premises_, strip_.gammaDelta,
                        [](const Evaluation& each) { return each.sigma == Status::Pass; });
        if (!valid) {
            made.advice = "No σ is proven at this γ_Δ: a larger σ raises x̄, and D₀ grows faster still, "
                          "because the proof must cover moves that the data do not.";
            made.fixes = {seekRemedy()};
            return made;
        }
        const std::optional<Interval> guaranteed = guaranteedSigmas(analysis_, premises_, strip_.gammaDelta);
        const Interval range = guaranteed.value_or(*valid);
        const std::string where = range.upper > 100 * range.lower
                                      ? (strip_.sigma < valid->lower ? "above " + roundedText(range.lower)
                                                                     : "below " + roundedText(range.upper))
                                      : "into " + spanText(range);
        made.advice =
            strip_.sigma < valid->lower
                ? "The envelope is wider than σ allows. Raise σ " + where + "."
                : "σ is too large: it lets x̄ reach beyond the data, where the envelope is wide. Lower σ " +
                      where + ".";
        made.fixes = {setSigma(guaranteed ? automaticSigma() : std::min(1.3 * range.lower, range.middle()))};
        return made;
    }

    Condition start() const {
        return {"start",
                found_.start,
                "Start inside the bound",
                atMost("‖x₀‖", premises_.startNorm, "x̄", found_.xBar),
                "The run starts outside the ball that the proof covers. Start nearer the centre of the data, "
                "or raise σ, which raises x̄.",
                {seekRemedy()}};
    }

    Condition reference() const {
        const double needed = analysis_.largestReference;
        const double bound = analysis_.referenceBound;
        Condition made{"reference", found_.reference, "References inside their bound"};
        if (found_.reference == Status::Pass || needed > bound * (1 + 1e-12)) {
            made.inequality = atMost(
                "‖r‖", found_.reference == Status::Pass ? std::min(needed, bound) : needed, "r̄", bound);
            made.advice =
                "The targets reach beyond r̄. Narrow them, or raise r̄ above " + roundedText(needed) + ".";
            made.fixes = {fixBy("Raise r̄", Key::ReferenceBound, roundedText(1.01 * needed))};
        } else if (analysis_.request.reference.shaping) {
            made.advice = "Not proven: shaped references depend on the run. Give r̄ a value, and they are "
                          "held inside it.";
            made.fixes = {fixBy("Hold them inside r̄ = " + roundedText(1.01 * needed), Key::ReferenceBound,
                                roundedText(1.01 * needed))};
        } else {
            made.advice =
                "Not proven: integral action shifts the reference without a known bound. Set its gain to 0.";
            made.fixes = {fixBy("Turn integral action off", Key::ReferenceIntegral, "0")};
        }
        return made;
    }

    Condition dataRange() const {
        const double radius = dataRadius(*analysis_.trainingSet);
        Condition made{"data_range", found_.dataRange, "Bound inside the data",
                       atMost("x̄", found_.xBar, "the data's radius", radius)};
        if (radius == 0) {
            made.advice =
                "The data do not surround the origin, which is the centre of the ball. Turn scaling on.";
            made.fixes = {fixBy("Turn scaling on", Key::Scaling, "auto")};
        } else if (evaluate(analysis_, premises_, {0, 1e-12}).dataRange == Status::Pass) {
            made.advice = "The state could go where no data are. Lower σ or γ_Δ.";
            made.fixes = {stripOrRemedy()};
        } else {
            made.advice = "The references alone take x̄ beyond the data. Narrow the targets, or gather data "
                          "over a wider range.";
            made.fixes = {seekRemedy()};
        }
        return made;
    }

    Condition inputRange() const {
        const Calibration& calibration = analysis_.trainingSet->calibration();
        const Interval needed = calibration.scaling.input.physical(found_.inputsNeeded);
        const std::string limits = spanText(calibration.inputLimits);
        return {"input_range",
                found_.inputRange,
                "Inputs inside their limits",
                needed.width() > 3 * calibration.inputLimits.width()
                    ? "The proof cannot hold the input to anywhere near its limits, " + limits
                : found_.inputRange == Status::Pass
                    ? "The proof needs " + spanText(needed) + ", within the limits " + limits
                    : "The proof may need " + spanText(needed) + ", but the limits are " + limits,
                "Lower σ or γ_Δ, narrow the targets, or widen the limits.",
                {stripOrRemedy()}};
    }

    Fix stripOrRemedy() const {
        const bool helps =
            found_.verdict != Verdict::Guaranteed &&
            evaluate(analysis_, premises_, chooseStrip(analysis_, premises_, {}, {})).verdict ==
                Verdict::Guaranteed;
        return helps ? Fix{"Choose σ and γ_Δ automatically",
                           {{setting(Key::Sigma).name, "auto"}, {setting(Key::GammaDelta).name, "auto"}}}
                     : seekRemedy();
    }

    Condition operating() const {
        if (analysis_.request.basis == StripBasis::Model) {
            return {kOperatingCondition,
                    found_.operating,
                    "The strip stands about the model's input",
                    "Learning may move the input by σ + γ_Δ‖x‖, with σ = " + roundedText(strip_.sigma),
                    "",
                    {},
                    true};
        }
        const auto [value, half] = apart(strip_.sigma, analysis_.operatingGap / 2);
        const bool passes = found_.operating == Status::Pass;
        return {
            kOperatingCondition,
            found_.operating,
            "σ over the operating range, by sampling",
            "σ = " + value + (passes ? " > " : " is not above ") + "half the widest gap = " + half,
            (analysis_.evidence.scheme == LearningScheme::Residual
                 ? "The strip may be empty near the targets, where nothing is then learned. Raise σ above "
                 : "The strip may be empty on the way between targets. Raise σ above ") +
                half + ".",
            passes ? std::vector<Fix>() : std::vector{setSigma(automaticSigma())},
            true};
    }

    Condition wholeState() const {
        return {"whole_state", found_.wholeState, "The whole state is measured", "",
                "The theorem speaks of a measured state that shows each input one step later. Of a state "
                "that is estimated, partly hidden or behind a dead time it proves nothing."};
    }

    Condition holdOut() const {
        const HoldOutTest& test = analysis_.evidence.holdOut;
        const std::string count = std::to_string(test.misses) + " of " + std::to_string(test.heldOut) +
                                  " held-out samples " + (test.misses == 1 ? "breaks" : "break") +
                                  " the estimates";
        if (!test.isTelling()) {
            return {kHoldOutCondition,
                    found_.holdOut,
                    "The estimates hold on unseen samples",
                    count + ", but " +
                        (test.heldOut < HoldOutTest::kLeastHeldOut
                             ? "those are too few to tell"
                             : "too few lie close enough to others to test ε"),
                    "Gather more data.",
                    {seekRemedy()}};
        }
        const Estimates& trained = analysis_.trainingSet->calibration().trained;
        return {kHoldOutCondition,
                found_.holdOut,
                "The estimates hold on unseen samples",
                count + (test.passes() ? "" : ", and only " + std::to_string(test.mostMisses()) + " may"),
                "The estimates are too low. Gather more data, or raise the margins.",
                {{"Raise the margins to 50%",
                  {{setting(Key::MarginDelta).name, roundedText(trained.delta / 2)},
                   {setting(Key::MarginGammaStar).name, roundedText(trained.gammaStar / 2)},
                   {setting(Key::MarginEpsilon).name, roundedText(trained.epsilon / 2)}}}}};
    }

    const Analysis& analysis_;
    const Premises& premises_;
    StripTuning strip_;
    const Evaluation& found_;
};

} // namespace

std::vector<Condition> theoremConditions(const Analysis& analysis, const Premises& premises,
                                         StripTuning strip, const Evaluation& found) {
    return ConditionWriter(analysis, premises, strip, found).all();
}

} // namespace dl
