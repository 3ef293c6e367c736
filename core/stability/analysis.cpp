#include "core/stability/analysis.h"

#include "core/base/random.h"

namespace dl {
namespace {

struct OperatingSurvey {
    std::vector<OperatingPoint> points;
    double widestGap = 0;
    double largestReference = 0;
};

/// Follows the references from each of five targets to each other one, as a perfect inverse would, and looks
/// at the envelope a little to the side of that path, as noise would put the state.
OperatingSurvey surveyOperation(const TrainingSet& trainingSet, const Shaper& shaper,
                                const AnalysisRequest& request, LearningScheme scheme) {
    constexpr int kSteps = 30;
    constexpr double kScatter = 0.015;
    const Calibration& calibration = trainingSet.calibration();
    OperatingSurvey survey;
    Random random;
    const auto travel = [&](State state, double target) {
        for (int step = 0; step < kSteps; ++step) {
            State seen = state;
            for (std::size_t axis = 0; axis < seen.size(); ++axis) {
                seen[axis] += random.uniform(-kScatter, kScatter) * trainingSet.stateRanges()[axis].width();
            }
            const auto [reference, input, clipped] =
                referenceFor(shaper, request.reference, calibration.norm, seen, {target});
            const Point omega = calibration.coordinates.omega(seen, reference);
            Interval envelope = trainingSet.envelope(omega);
            if (request.basis == StripBasis::Model) {
                envelope.lower = envelope.upper =
                    scheme == LearningScheme::Residual ? input : envelope.clamp(input);
            } else if (scheme == LearningScheme::Residual) {
                const double middle = shaper.inputFor(seen, reference);
                const double spread = spreadAbout(middle, envelope);
                envelope = {middle - spread, middle + spread};
            }
            survey.points.push_back({envelope, length(seen, calibration.norm), omega});
            survey.widestGap = std::max(survey.widestGap, envelope.width());
            survey.largestReference = std::max(survey.largestReference, length(reference, calibration.norm));
            state = referenceFor(shaper, request.reference, calibration.norm, state, {target}).reference;
            // A model that runs away has shown a wide enough gap long before its numbers overflow.
            if (!(length(state, Norm::Infinity) < 1e50)) {
                return request.start;
            }
        }
        return state;
    };
    constexpr std::array kShares{0.0, 0.25, 0.5, 0.75, 1.0};
    for (const double from : kShares) {
        const State settled = travel(request.start, request.targets.at(from));
        for (const double to : kShares) {
            travel(settled, request.targets.at(to));
        }
    }
    if (scheme == LearningScheme::Residual) {
        // There an empty strip only pauses the learning, so σ need cover no more than the targets themselves.
        survey.widestGap = 0;
        for (const double share : kShares) {
            travel(shaper.steadyState(request.targets.at(share)), request.targets.at(share));
        }
    }
    return survey;
}

/// Estimates that have seen every pair of samples hold for all of them. Those with a short memory need not.
bool dataObeyEstimates(const TrainingSet& trainingSet, const Progress& progress) {
    const Calibration& calibration = trainingSet.calibration();
    return calibration.horizon + 1 >= trainingSet.samples().size() ||
           std::ranges::all_of(trainingSet.samples(), [&](const Sample& sample) {
               progress.throwIfCancelled();
               return trainingSet.gap(calibration.coordinates.omega(sample.state, sample.next)) >= -1e-12;
           });
}

} // namespace

Analysis analyse(std::shared_ptr<const TrainingSet> trainingSet, const Shaper& shaper,
                 const AnalysisRequest& request, const Evidence& evidence, const Progress& progress) {
    progress.throwIfCancelled();
    OperatingSurvey survey = surveyOperation(*trainingSet, shaper, request, evidence.scheme);
    const double largestTarget = std::max(std::abs(request.targets.lower), std::abs(request.targets.upper));
    const double largest = std::max(survey.largestReference, largestTarget);
    const double bound = request.reference.bound.value_or(largest);
    const Interval dataRange = trainingSet->stateRanges()[shaper.tracked()];
    return {trainingSet,
            request,
            evidence,
            std::move(survey.points),
            survey.widestGap,
            largest,
            bound,
            dataRange.contains(request.targets.lower) && dataRange.contains(request.targets.upper),
            dataObeyEstimates(*trainingSet, progress),
            SupremumCurve(*trainingSet, Objective::Gap, bound, progress),
            SupremumCurve(*trainingSet, Objective::Upper, bound, progress),
            SupremumCurve(*trainingSet, Objective::NegatedLower, bound, progress)};
}

} // namespace dl
