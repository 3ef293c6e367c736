#include "core/stability/map.h"

namespace dl {

StripTuning StabilityMap::at(double column, double row) const {
    return {sigmas.lower * std::pow(sigmas.upper / sigmas.lower, column / kColumns),
            gammaDeltas.at(row / kRows)};
}

Interval sigmaRange(const Analysis& analysis) {
    const double halfRange = analysis.trainingSet->scaledInputLimits().width() / 2;
    const double gap = analysis.request.basis == StripBasis::Model ? halfRange : analysis.operatingGap;
    return {Interval{1e-12, 1e3}.clamp(std::min(halfRange / 100, std::max(gap / 8, halfRange / 1e4))),
            Interval{1e-10, 1e6}.clamp(std::max(4 * halfRange, 2 * analysis.operatingGap))};
}

Interval gammaDeltaRange(const Analysis& analysis, const Guesses& guesses) {
    const double limit = gammaDeltaLimit(analysis, guesses);
    return {0, std::isfinite(limit) ? Interval{1e-9, 1e6}.clamp(1.15 * limit) : 1};
}

StabilityMap mapVerdicts(std::shared_ptr<const Analysis> analysis, const Premises& premises) {
    StabilityMap map{analysis, premises, sigmaRange(*analysis), gammaDeltaRange(*analysis, premises.guesses)};
    map.cells.resize(StabilityMap::kColumns * StabilityMap::kRows);
    for (std::size_t column = 0; column < StabilityMap::kColumns; ++column) {
        const double sigma = map.at(column + 0.5, 0).sigma;
        for (std::size_t row = 0; row < StabilityMap::kRows; ++row) {
            const double gammaDelta = map.gammaDeltas.at((row + 0.5) / StabilityMap::kRows);
            map.cells[row * StabilityMap::kColumns + column] = map.evaluate({sigma, gammaDelta}).verdict;
        }
    }
    return map;
}

SigmaCurve sigmaCurve(const StabilityMap& map, double gammaDelta) {
    SigmaCurve curve{.guaranteed = guaranteedSigmas(*map.analysis, map.premises, gammaDelta)};
    for (std::size_t column = 0; column <= StabilityMap::kColumns; ++column) {
        const double sigma = map.at(column, 0).sigma;
        if (const Evaluation found = map.evaluate({sigma, gammaDelta}); found.gammaDelta == Status::Pass) {
            curve.sigmas.push_back(sigma);
            curve.halfGapLower.push_back(found.d0.lower / 2);
            curve.halfGapUpper.push_back(found.d0.upper / 2);
        }
    }
    return curve;
}

} // namespace dl
