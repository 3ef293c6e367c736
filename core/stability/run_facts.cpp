#include "core/stability/run_facts.h"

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
    if (facts.plantMisfit <= bound) {
        return std::nullopt;
    }
    return Condition{"plant", status, "The plant departs from the data",
                     "Not met: its one-step error and noise = " + roundedText(facts.plantMisfit) +
                         " ≤ ε = " + roundedText(bound),
                     "The checks speak of the plant that the data came from, and the run is on a different "
                     "or noisier one."};
}

} // namespace

std::vector<Condition> warningsFor(const Analysis& analysis, StripTuning strip, Verdict verdict,
                                   const RunFacts& facts) {
    std::vector<Condition> warnings;
    if (const std::optional<Condition> misfit = plantMisfit(analysis, facts, Status::Warning);
        misfit && verdict == Verdict::OperatingRegion) {
        warnings.push_back(*misfit);
    }
    const Estimates assumed = analysis.design->calibration().inflated();
    if (verdict == Verdict::Guaranteed &&
        (facts.online.delta > assumed.delta || facts.online.gammaStar > assumed.gammaStar ||
         facts.online.gammaG > assumed.gammaG)) {
        warnings.push_back({"estimates", Status::Warning, "The proviso is in doubt", "",
                            "An on-line estimate has risen above the value, margin included, that the proof "
                            "assumes. Gather more data, or raise the margins."});
    }
    if (!stripEverNarrows(analysis, strip)) {
        warnings.push_back(
            {"protection", Status::Warning, "The strip protects nothing", "",
             "It is wider than the input's range at every sampled state, so it never acts. Lower σ."});
    }
    if (analysis.design->calibration().trained.delta == 0) {
        warnings.push_back({"noise", Status::Warning, "The data show no noise", "",
                            "δ̂ is 0 because no two close samples differ, so the envelope may be too narrow. "
                            "Gather more data, raise ρ, or give δ̂ a margin."});
    }
    if (!analysis.targetsInData) {
        warnings.push_back({"coverage", Status::Warning, "Targets outside the data", "",
                            "The controller has seen nothing there. Narrow the targets, or gather data over "
                            "a wider range."});
    }
    if (facts.dictionaryFull) {
        warnings.push_back({"dictionary", Status::Warning, "The dictionary is full", "",
                            "It has reached its limit of " + std::to_string(kMaxCentres) +
                                " centres and grows no more. Lower μ̄, or widen the kernels."});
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
        return Condition{"controller", Status::Fail, "A baseline is in control", "",
                         "The theorem covers only the kernel controller."};
    }
    if (facts.plantChangedAt) {
        return Condition{"plant", Status::Fail,
                         "Guarantee void from step " + std::to_string(*facts.plantChangedAt), "",
                         "The plant changed there, so the training data no longer describe it. Train on the "
                         "changed plant to restore the checks."};
    }
    if (std::optional<Condition> misfit = plantMisfit(analysis, facts, Status::Fail);
        misfit && found.verdict == Verdict::Guaranteed) {
        return misfit;
    }
    if (!analysis.dataObeyEstimates && found.verdict == Verdict::Guaranteed) {
        return Condition{"estimates", Status::Fail, "The data contradict the estimates", "",
                         "The envelope's two sides cross at a training sample, so δ and γ* are too small. "
                         "Raise the memory horizon N̄, or the margins."};
    }
    if (facts.diverged) {
        return Condition{"run", Status::Fail, "The run diverged", "",
                         "Whatever the conditions say, the estimates or the guesses λ₁, λ₂, β do not "
                         "describe this plant."};
    }
    if (found.verdict == Verdict::Guaranteed && (facts.emptyStrips > 0 || facts.peakNorm > found.xBar)) {
        return Condition{"run", Status::Fail, "The run contradicts the guarantee",
                         "Not met: largest ‖x‖ = " + roundedText(facts.peakNorm) +
                             " ≤ x̄ = " + roundedText(found.xBar) + " and no empty strip; there were " +
                             std::to_string(facts.emptyStrips),
                         "The estimates or the guesses λ₁, λ₂, β are too low for this plant. Raise the "
                         "margins or the guesses."};
    }
    return std::nullopt;
}

} // namespace dl
