#include "core/model/fitting/drift.h"

namespace dl {
namespace {

double predictionVariance(const Model& model, const Record& record, const FreeRunOptions& run) {
    const double ownShare = 1 - run.driftDiscount / (1 + run.driftTime);
    return judged(model, record, run).meanSquare / std::pow(ownShare, 2 * run.driftOrder);
}

} // namespace

Whitening whiteningFor(const Model& model, const Record& record, const FreeRunOptions& run) {
    // Quicker weights would leave little but the sensor's noise and the first instants of each step.
    const double shortest = std::max(2.0, run.driftTime / 8);
    const double given = predictionVariance(model, record, run);
    Whitening best{run, given};
    FreeRunOptions tried = run;
    tried.driftDiscount = 1;
    for (tried.driftOrder = 1; tried.driftOrder <= 2; ++tried.driftOrder) {
        for (int power = 0; power < 6; ++power) {
            tried.driftTime = shortest * std::pow(1.6, power);
            if (const double variance = predictionVariance(model, record, tried); variance < best.variance) {
                best = {tried, variance, variance / given};
            }
        }
    }
    return best;
}

} // namespace dl
