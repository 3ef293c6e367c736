#include "core/method/additions/hold_out.h"

namespace dl {
namespace {

Row stepRow(const Sample& sample) {
    return joined(sample.state, State{sample.input}, sample.next);
}

PointColumns columnsOf(std::span<const Row> rows) {
    PointColumns columns(rows.front().size(), rows.size());
    for (const Row& row : rows) {
        columns.append(row);
    }
    return columns;
}

/// The training set's kind of envelope, from some of its samples (ω, u).
class PartialEnvelope {
public:
    PartialEnvelope(const std::vector<Row>& samples, const Calibration& calibration,
                    const MarginOptions& margins, const Progress& progress)
        : norm_(calibration.norm) {
        if (calibration.about) {
            NominalEnvelope about = nominalEnvelope(samples, calibration, margins, progress);
            points_ = columnsOf(about.nominal.residuals(samples));
            bounds_ = {about.delta, about.gammaStar};
            nominal_ = std::move(about.nominal);
        } else {
            LipschitzEstimator estimator(
                {2 * calibration.states(), 1, norm_, calibration.inverseRadius, calibration.horizon});
            estimator.train(samples, progress);
            points_ = columnsOf(samples);
            bounds_ = {estimator.noise() + calibration.margins.delta,
                       estimator.slope() + calibration.margins.gammaStar};
        }
    }

    /// A sample's own input is off the inverse by up to δ too.
    bool holds(const Point& omega, double input) const {
        const Interval cones = coneBounds(points_, omega, {}, bounds_.gammaStar, norm_);
        const double slack = 2 * bounds_.delta + 1e-12;
        return Interval{cones.lower - slack, cones.upper + slack}.contains(
            input - (nominal_ ? nominal_->at(omega) : 0));
    }

private:
    Norm norm_;
    PointColumns points_;
    Estimates bounds_;
    std::optional<Nominal> nominal_;
};

} // namespace

HoldOutTest validateOnHeldOut(const TrainingSet& trainingSet, const TrainingOptions& options,
                              const Progress& progress) {
    const Calibration& calibration = trainingSet.calibration();
    const std::span<const Sample> samples = trainingSet.samples();
    // Whole segments are held out, because a sample says little that its neighbours in time do not.
    const std::size_t segment = std::max<std::size_t>(1, samples.size() / 40);
    std::vector<Sample> kept;
    std::vector<Sample> heldOut;
    for (std::size_t index = 0; index < samples.size(); ++index) {
        (index / segment % 4 == 3 ? heldOut : kept).push_back(samples[index]);
    }
    const PartialEnvelope envelope(inverseRows(kept, calibration.coordinates), calibration, options.margins,
                                   progress);

    std::vector<Row> steps(kept.size());
    std::ranges::transform(kept, steps.begin(), stepRow);
    const std::size_t causes = calibration.states() + 1;
    const double radius = options.radius * diameter(steps, causes, calibration.norm);
    const double epsilon =
        estimateNoise(steps, {causes, calibration.states(), calibration.norm, radius, calibration.horizon},
                      progress) +
        calibration.margins.epsilon;
    const PointColumns neighbours = columnsOf(steps);

    HoldOutTest test{heldOut.size()};
    for (const Sample& sample : heldOut) {
        progress.throwIfCancelled();
        const double change =
            scanPairs(neighbours, stepRow(sample), {causes, calibration.norm, radius}).nearbyChange;
        test.compared += change > 0 ? 1 : 0;
        test.misses +=
            change > 2 * epsilon ||
                    !envelope.holds(calibration.coordinates.omega(sample.state, sample.next), sample.input)
                ? 1
                : 0;
    }
    return test;
}

} // namespace dl
