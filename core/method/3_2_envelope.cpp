#include "core/method/3_2_envelope.h"

#include "core/base/limits.h"
#include "core/numeric/cluster_tree.h"

namespace dl {

Estimates Calibration::inflated() const {
    return {trained.delta + margins.delta, trained.gammaStar + margins.gammaStar,
            trained.gammaG + margins.gammaG, trained.epsilon + margins.epsilon};
}

void Calibration::serialize(Archive& archive, std::size_t stateCount) {
    const auto serializeScale = [&](AxisScale& scale) {
        archive.number(scale.centre);
        archive.positive(scale.halfRange);
    };
    const auto serializeSize = [&](double& value) {
        archive.number(value);
        archive.require(value >= 0, "an estimate");
    };
    archive.list(scaling.states, kMaxStates, serializeScale);
    archive.require(states() == stateCount, "the number of states");
    serializeScale(scaling.input);

    bool increments = coordinates.usesIncrements();
    archive.flag(increments);
    coordinates.incrementScale.resize(increments ? stateCount : 0);
    for (double& scale : coordinates.incrementScale) {
        archive.positive(scale);
    }
    archive.choice(norm, Norm::Euclidean);
    archive.number(inputLimits.lower);
    archive.number(inputLimits.upper);
    archive.require(inputLimits.width() > 0, "the input's range");
    archive.positive(kernelWidth);

    archive.choice(gainEstimator, GainEstimator::Paper);
    archive.count(horizon, kMaxHorizon);
    serializeSize(inverseRadius);
    serializeSize(gainRadius);
    archive.positive(gainInputGap);
    for (Estimates* estimates : {&trained, &margins}) {
        for (double* value :
             {&estimates->delta, &estimates->gammaStar, &estimates->gammaG, &estimates->epsilon}) {
            serializeSize(*value);
        }
    }
    serializeSize(paperGammaG);
    if (archive.format() > 1 && archive.present(about.has_value())) {
        NominalEnvelope& held = about ? *about : about.emplace(NominalEnvelope{Nominal(2 * stateCount)});
        held.nominal.serialize(archive);
        serializeSize(held.delta);
        serializeSize(held.gammaStar);
    }
}

TrainingSet::TrainingSet(std::shared_ptr<const TrainingData> data, Calibration calibration)
    : data_(std::move(data)), calibration_(std::move(calibration)),
      samples_(samplesOf(*data_, calibration_.scaling)) {
    PointColumns points(2 * calibration_.states() + 1, samples_.size());
    for (const Row& row : coneRows()) {
        points.append(row);
    }
    Row weights(points.dimension(), 1);
    weights[weights.size() - 1] = 0;
    tree_ = std::make_shared<const std::vector<Cluster>>(clusterTree(points, weights, 4 * kBlock));
    for (std::size_t axis = 0; axis < calibration_.states(); ++axis) {
        stateRanges_.push_back(calibration_.scaling.states[axis].scaled(rangeOf(data_->states[axis].values)));
    }
}

Interval TrainingSet::coveredRange(std::size_t axis) const {
    // Hidden states are scaled by how far the loop moves them, which a gentle record falls short of.
    const Interval range = hull(stateRanges_[axis], {-1, 1});
    return {range.at(-0.1), range.at(1.1)};
}

bool TrainingSet::covers(const State& state) const {
    for (std::size_t axis = 0; axis < state.size(); ++axis) {
        if (!coveredRange(axis).contains(state[axis])) {
            return false;
        }
    }
    return true;
}

bool TrainingSet::isWellScaled() const {
    const auto moderate = [](Interval range) {
        return range.lower >= -kLargestMagnitude && range.upper <= kLargestMagnitude && range.width() > 0;
    };
    const Bounds& bounds = tree_->front().bounds;
    if (!(std::max(length(bounds.lower, Norm::Infinity), length(bounds.upper, Norm::Infinity)) <=
          kLargestMagnitude)) {
        return false;
    }
    return std::ranges::all_of(stateRanges_, moderate) && moderate(scaledInputLimits());
}

std::vector<Row> TrainingSet::coneRows() const {
    const std::vector<Row> rows = inverseRows(samples_, calibration_.coordinates);
    return calibration_.about ? calibration_.about->nominal.residuals(rows) : rows;
}

Interval TrainingSet::cones(const Point& omega, double slope, std::span<const double> halfSides) const {
    const double noise = calibration_.envelopeNoise();
    const Interval bare = coneBounds(*tree_, omega, halfSides, slope, calibration_.norm);
    return {bare.lower - noise, bare.upper + noise};
}

Interval TrainingSet::envelope(const Point& omega, std::span<const double> halfSides) const {
    const Interval bounds = cones(omega, calibration_.envelopeSlope(), halfSides);
    if (!calibration_.about) {
        return bounds;
    }
    const double centre = calibration_.about->nominal.at(omega);
    const double swing = calibration_.about->nominal.swing(halfSides);
    return {centre - swing + bounds.lower, centre + swing + bounds.upper};
}

Interval TrainingSet::envelopeGiven(double onlineGammaStar, const Point& omega) const {
    return calibration_.about ? envelope(omega)
                              : cones(omega,
                                      std::min(onlineGammaStar, calibration_.trained.gammaStar) +
                                          calibration_.margins.gammaStar,
                                      {});
}

} // namespace dl
