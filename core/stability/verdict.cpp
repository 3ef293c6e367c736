#include "core/stability/verdict.h"

#include "core/base/text.h"
#include "core/stability/proven_region.h"

namespace dl {
namespace {

Status passIf(bool holds) {
    return holds ? Status::Pass : Status::Fail;
}

/// For a claim that is proven by the upper end of a bracket, or refuted by the lower end.
Status bracketed(bool proven, bool possible) {
    return proven ? Status::Pass : possible ? Status::Undecided : Status::Fail;
}

Status referenceStatus(const Analysis& analysis) {
    const ReferenceOptions& options = analysis.request.reference;
    // Shaping and integral action make r depend on the run. Only the limiter then keeps it in the ball.
    const bool bounded = options.shaping ? options.bound.has_value() : options.integral == 0;
    return passIf(bounded && analysis.largestReference <= analysis.referenceBound * (1 + 1e-12));
}

double loopGainOf(const Analysis& analysis, const Guesses& guesses) {
    return analysis.usesLoopGains() ? analysis.loop->state
                                    : analysis.trainingSet->calibration().inflated().gammaG * guesses.lambda2;
}

Evaluation concluded(Evaluation found) {
    const std::array theorem{found.gammaDelta, found.sigma,      found.start,      found.reference,
                             found.dataRange,  found.inputRange, found.wholeState, found.holdOut};
    found.proof = std::ranges::count(theorem, Status::Pass) == std::ssize(theorem) ? Proof::Theorem
                  : found.regionHoldOut == Status::Pass                            ? Proof::Region
                                                                                   : Proof::None;
    // The evidence stands whether the theorem fails or is merely not proven.
    const bool evident = found.gammaDelta == Status::Pass && found.operating == Status::Pass;
    found.verdict = found.proof != Proof::None                       ? Verdict::Guaranteed
                    : evident                                        ? Verdict::OperatingRegion
                    : std::ranges::count(theorem, Status::Fail) == 0 ? Verdict::Undecided
                                                                     : Verdict::Violated;
    return found;
}

void evaluateRegion(Evaluation& found, const ProvenRegion& region, const State& start, StripTuning strip) {
    const std::optional<std::size_t> forStart = region.layerHolding(start);
    found.layer = forStart ? region.layerFor(strip, *forStart) : std::nullopt;
    if (found.layer) {
        const ProvenRegion::Layer& layer = region.layers()[*found.layer];
        found.regionHoldOut = passIf(layer.heldOut >= HoldOutTest::kLeastHeldOut &&
                                     layer.misses <= HoldOutTest::mostMissesAmong(layer.heldOut));
    }
}

/// The most room for learning that keeps the proven range tight, and at least that which a load needs.
double sigmaAboutModel(const Analysis& analysis, const Premises& premises, double gammaDelta) {
    constexpr double kMostShare = 0.18;
    constexpr double kTight = 1.15;
    const double range = analysis.trainingSet->scaledInputLimits().width();
    const double most = std::max(kMostShare, 1.5 * premises.load) * range;
    std::optional<double> chosen;
    for (const ProvenRegion::Layer& layer :
         analysis.region ? analysis.region->layers() : std::span<const ProvenRegion::Layer>()) {
        const ProvenRegion::Layer& first = analysis.region->layers().front();
        const bool tight = std::ranges::equal(layer.bounds, first.bounds, [](Interval grown, Interval least) {
            return grown.width() <= kTight * least.width();
        });
        if (chosen >= 1.1 * premises.load * range && (!tight || layer.allowance > most)) {
            break;
        }
        const double sigma =
            roundedValue(0.99 * std::min(layer.allowance, 1.15 * most) - gammaDelta * layer.stateNorm);
        if (sigma >= 0.5 * premises.load * range && sigma > 0 &&
            evaluate(analysis, premises, {sigma, gammaDelta}).verdict == Verdict::Guaranteed) {
            chosen = sigma;
        }
    }
    return chosen.value_or(roundedValue(most));
}

} // namespace

bool isWeaker(Verdict first, Verdict second) {
    constexpr std::array kRising{Verdict::Violated, Verdict::Undecided, Verdict::OperatingRegion,
                                 Verdict::Guaranteed};
    return std::ranges::find(kRising, first) < std::ranges::find(kRising, second);
}

std::string_view nameOf(Verdict verdict) {
    return std::array{"guaranteed", "operating-region", "violated",
                      "undecided"}[static_cast<std::size_t>(verdict)];
}

std::string_view nameOf(Status status) {
    return std::array{"pass", "fail", "undecided", "warning"}[static_cast<std::size_t>(status)];
}

double gammaDeltaLimit(const Analysis& analysis, const Guesses& guesses) {
    return 1 / loopGainOf(analysis, guesses);
}

double stateBound(const LoopGains& gains, StripTuning strip) {
    return gains.state * strip.gammaDelta < 1
               ? (gains.largestState + gains.state * (strip.sigma + gains.outside)) /
                     (1 - gains.state * strip.gammaDelta)
               : INFINITY;
}

std::optional<double> bandOf(const Analysis& analysis, StripTuning strip) {
    // Where the kernels compute the whole input, an empty strip hands it to something else.
    const bool holds = analysis.usesLoopGains() || (analysis.loop && strip.sigma > analysis.operatingGap / 2);
    const double bound = holds ? stateBound(*analysis.loop, strip) : INFINITY;
    return std::isfinite(bound)
               ? std::optional(analysis.loop->output *
                                   (strip.sigma + analysis.loop->outside + strip.gammaDelta * bound) +
                               analysis.loop->ripple)
               : std::nullopt;
}

Evaluation evaluate(const Analysis& analysis, const Premises& premises, StripTuning strip) {
    const Guesses& guesses = premises.guesses;
    const Estimates bounds = analysis.trainingSet->calibration().inflated();
    const double loopGain = loopGainOf(analysis, guesses);

    Evaluation found{.gammaDeltaLimit = gammaDeltaLimit(analysis, guesses)};
    found.gammaDelta = passIf(isValidGammaDelta(strip.gammaDelta, loopGain));
    found.reference = referenceStatus(analysis);
    found.wholeState = passIf(analysis.evidence.wholeState);
    found.holdOut = passIf(analysis.evidence.holdOut.passes());
    found.operating = passIf(strip.sigma > analysis.operatingGap / 2);
    if (analysis.region) {
        evaluateRegion(found, *analysis.region, premises.start, strip);
    }
    if (found.gammaDelta == Status::Fail) {
        found.xBar = INFINITY;
        found.d0 = {INFINITY, INFINITY};
        found.inputsNeeded = {-INFINITY, INFINITY};
        return concluded(found);
    }
    found.xBar = analysis.usesLoopGains() ? stateBound(*analysis.loop, strip)
                                          : stateBound(bounds, guesses, strip, analysis.referenceBound);
    found.d0 = analysis.gap.at(found.xBar);
    found.sigma =
        bracketed(isValidSigma(strip.sigma, found.d0.upper), isValidSigma(strip.sigma, found.d0.lower));
    found.start = passIf(premises.startNorm <= found.xBar);
    found.dataRange = passIf(found.xBar <= dataRadius(*analysis.trainingSet));

    const Interval limits = analysis.trainingSet->scaledInputLimits();
    const Interval highest = analysis.upper.at(found.xBar);
    const Interval lowest = analysis.negatedLower.at(found.xBar);
    const double allowance = allowanceOf(strip, found.xBar);
    found.inputsNeeded = {-lowest.upper - allowance, highest.upper + allowance};
    found.inputRange =
        bracketed(limits.contains(found.inputsNeeded.lower) && limits.contains(found.inputsNeeded.upper),
                  -lowest.lower - allowance >= limits.lower && highest.lower + allowance <= limits.upper);
    return concluded(found);
}

Evaluation withoutRegion(Evaluation found) {
    found.regionHoldOut = Status::Fail;
    return concluded(found);
}

std::optional<Interval> sigmasWhere(const Analysis& analysis, const Premises& premises, double gammaDelta,
                                    bool (*holds)(const Evaluation&)) {
    constexpr int kSteps = 1400;
    constexpr double kFactor = 1.01;
    std::optional<Interval> found;
    // No σ below half the gap at the smallest x̄ can pass.
    const double floor = analysis.trainingSet->scaledInputLimits().width() * 1e-5;
    double sigma = analysis.region ? floor : std::max(floor, analysis.gap.at(0).lower / 2);
    for (int step = 0; step < kSteps; ++step, sigma *= kFactor) {
        if (holds(evaluate(analysis, premises, {sigma, gammaDelta}))) {
            found = Interval{found ? found->lower : sigma, sigma};
        } else if (found) {
            break;
        }
    }
    return found;
}

std::optional<Interval> guaranteedSigmas(const Analysis& analysis, const Premises& premises,
                                         double gammaDelta) {
    return sigmasWhere(analysis, premises, gammaDelta,
                       [](const Evaluation& found) { return found.verdict == Verdict::Guaranteed; });
}

StripTuning chooseStrip(const Analysis& analysis, const Premises& premises, std::optional<double> sigma,
                        std::optional<double> gammaDelta) {
    // Room above the least σ keeps the strip from acting on mere noise.
    constexpr double kRoom = 1.3;
    // A load moves the input off the inverse of the data, and learning it overshoots a little.
    const double forLoad = 1.5 * premises.load * analysis.trainingSet->scaledInputLimits().width();
    const double limit = gammaDeltaLimit(analysis, premises.guesses);
    if (analysis.request.basis == StripBasis::Model) {
        const double slope = gammaDelta.value_or(roundedValue(0.05 * std::min(limit, 0.2)));
        return {sigma ? *sigma : sigmaAboutModel(analysis, premises, slope), slope};
    }
    // The band widens by γ_Δ x̄, which a high limit would make the greater part of it.
    const double usualSlope = !std::isfinite(limit)      ? 1
                              : analysis.usesLoopGains() ? std::min(limit, 0.2)
                                                         : limit;
    // The proof gains nothing from γ_Δ and x̄ grows with it, so it starts small and shrinks if that helps.
    const auto slopeAt = [&](double share) { return gammaDelta.value_or(roundedValue(share * usualSlope)); };
    for (const double share : {0.05, 0.01, 0.001}) {
        const double slope = slopeAt(share);
        std::vector<double> candidates;
        if (sigma) {
            candidates = {*sigma};
        } else if (const std::optional<Interval> valid = guaranteedSigmas(analysis, premises, slope)) {
            candidates = {roundedValue(std::min(kRoom * valid->lower + forLoad,
                                                forLoad > 0 ? valid->at(0.75) : valid->middle())),
                          valid->lower};
        }
        for (const double candidate : candidates) {
            if (evaluate(analysis, premises, {candidate, slope}).verdict == Verdict::Guaranteed) {
                return {candidate, slope};
            }
        }
    }
    const double least = analysis.trainingSet->scaledInputLimits().width() * 1e-3;
    return {sigma.value_or(roundedValue(std::max(least, kRoom * analysis.operatingGap / 2 + forLoad))),
            slopeAt(0.05)};
}

} // namespace dl
