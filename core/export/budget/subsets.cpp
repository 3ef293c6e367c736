#include "core/export/budget/subsets.h"

#include "core/export/budget/subsets.h"

#include "core/numeric/regression.h"
#include <set>

namespace dl {
namespace {

/// One side of the envelope at one point. The lower side is negated, so that less is tighter for both.
struct EnvelopeSide {
    double whole = INFINITY;
    std::size_t tightest = 0; ///< the sample that gives it
    double kept = INFINITY;
    double weight = 1;
};

/// Calls `visit(side, bound)` with what the row's cone says of both sides at each point.
template <class Visit>
void visitCone(const Row& row, const Calibration& calibration, std::span<const Point> points,
               std::span<EnvelopeSide> sides, Visit visit) {
    const double slope = calibration.envelopeSlope();
    const std::size_t axes = row.size() - 1;
    std::array<double, 2 * kMaxStates> offset{};
    for (std::size_t index = 0; index < points.size(); ++index) {
        std::ranges::transform(points[index], row, offset.begin(), std::minus());
        const double reach = slope * length({offset.data(), axes}, calibration.norm);
        visit(sides[2 * index], reach + row.back());
        visit(sides[2 * index + 1], reach - row.back());
    }
}

std::set<std::size_t> outermostSamples(std::span<const Sample> samples) {
    std::set<std::size_t> found;
    for (std::size_t axis = 0; axis < samples.front().state.size(); ++axis) {
        const auto rangeAt = [&](const Sample& sample) {
            return rangeOf(std::array{sample.state[axis], sample.next[axis]});
        };
        const auto lower = [&](const Sample& sample) { return rangeAt(sample).lower; };
        const auto upper = [&](const Sample& sample) { return rangeAt(sample).upper; };
        found.insert(std::ranges::min_element(samples, {}, lower) - samples.begin());
        found.insert(std::ranges::max_element(samples, {}, upper) - samples.begin());
    }
    return found;
}

TrainingData recordOfSamples(const TrainingData& data, const std::set<std::size_t>& samples) {
    TrainingData few{.states = std::vector<Signal>(data.states.size()),
                     .measuredStates = data.measuredStates,
                     .sampleTime = data.sampleTime};
    const std::vector<std::size_t> rows = data.sampleRows();
    for (const std::size_t sample : samples) {
        if (few.rows() > 0) {
            few.breaks.push_back(few.rows());
        }
        for (const std::size_t row : {rows[sample], rows[sample] + 1}) {
            few.input.values.push_back(data.input.values[row]);
            for (std::size_t axis = 0; axis < data.states.size(); ++axis) {
                few.states[axis].values.push_back(data.states[axis].values[row]);
            }
        }
    }
    return few;
}

} // namespace

std::shared_ptr<const TrainingSet> withFewerSamples(const TrainingSet& trainingSet, SampleCount count,
                                                    std::span<const Point> visited,
                                                    const Progress& progress) {
    constexpr std::size_t kMostSamplePoints = 300;
    constexpr double kWeightOfVisited = 3;
    const Calibration& calibration = trainingSet.calibration();
    const std::vector<Row> rows = trainingSet.coneRows();
    std::vector<Point> points(visited.begin(), visited.end());
    for (std::size_t index = 0; index < rows.size(); index += 1 + rows.size() / kMostSamplePoints) {
        points.emplace_back(rows[index].begin(), rows[index].end() - 1);
    }
    std::vector<EnvelopeSide> sides(2 * points.size());
    for (EnvelopeSide& side : std::span(sides).first(2 * visited.size())) {
        side.weight = kWeightOfVisited;
    }
    for (std::size_t sample = 0; sample < rows.size(); ++sample) {
        progress.throwIfCancelled();
        visitCone(rows[sample], calibration, points, sides, [&](EnvelopeSide& side, double bound) {
            if (bound < side.whole) {
                side.whole = bound;
                side.tightest = sample;
            }
        });
    }

    std::set<std::size_t> kept;
    const auto keep = [&](std::size_t sample) {
        visitCone(rows[sample], calibration, points, sides,
                  [](EnvelopeSide& side, double bound) { side.kept = std::min(side.kept, bound); });
        return kept.insert(sample).second;
    };
    std::ranges::for_each(outermostSamples(trainingSet.samples()), keep);
    for (std::size_t age = 1; age <= count.latest; ++age) {
        keep(rows.size() - age);
    }
    const auto excess = [](const EnvelopeSide& side) { return side.weight * (side.kept - side.whole); };
    while (kept.size() < count.most && keep(std::ranges::max_element(sides, {}, excess)->tightest)) {
        progress.throwIfCancelled();
    }
    // Room that those points do not need serves the places between them.
    const std::size_t spare = count.most - std::min(count.most, kept.size());
    for (std::size_t index = 0; index < spare; ++index) {
        kept.insert(index * rows.size() / spare);
    }
    return std::make_shared<const TrainingSet>(
        std::make_shared<const TrainingData>(recordOfSamples(trainingSet.data(), kept)), calibration);
}

std::shared_ptr<const TrainingSet> withSimplerNominal(const TrainingSet& trainingSet, std::size_t most,
                                                      const MarginOptions& margins,
                                                      const Progress& progress) {
    Calibration calibration = trainingSet.calibration();
    const Nominal& whole = calibration.about->nominal;
    const std::vector<Row> rows = inverseRows(trainingSet.samples(), calibration.coordinates);
    const KernelSum fewer =
        withFewerKernels(whole.kernels(), rows, whole.kernels().width(), most, progress).function;
    calibration.about = envelopeAbout(Nominal(whole.linear(), fewer), rows, calibration, margins, progress);
    return std::make_shared<const TrainingSet>(std::make_shared<const TrainingData>(trainingSet.data()),
                                               calibration);
}

SparseKernels withFewerKernels(const KernelSum& function, std::span<const Row> points, double width,
                               std::size_t most, const Progress& progress) {
    // Closer centres would need weights that cancel beyond the digits of a float.
    constexpr double kMostCoherence = 0.95;
    constexpr double kRidge = 1e-4;
    const std::size_t axes = function.centres().dimension();
    const KernelShape& shape = function.shape();
    SparseKernels sparse{KernelSum(axes, width, shape), 1};
    if (points.empty() || most == 0) {
        return sparse;
    }

    // Each time, the point that is farthest from all the centres so far.
    std::vector<double> coherences(points.size(), 0.0);
    KernelRow row;
    for (auto farthest = coherences.begin(); sparse.function.size() < most && *farthest <= kMostCoherence;
         farthest = std::ranges::min_element(coherences)) {
        progress.throwIfCancelled();
        const Row& centre = points[farthest - coherences.begin()];
        row.moveTo(std::span(centre).first(axes));
        sparse.function.offer(row, 1);
        for (std::size_t index = 0; index < points.size(); ++index) {
            double squares = 0;
            for (std::size_t axis = 0; axis < axes; ++axis) {
                squares += std::pow(
                    (points[index][axis] - centre[axis]) * (shape.isRound() ? 1 : shape.sharpness[axis]), 2);
            }
            // Unlike a Gaussian, this tells far points apart.
            coherences[index] = std::max(coherences[index], 1 / (1 + squares / (2 * width * width)));
        }
    }
    sparse.coherence = std::exp(1 - 1 / std::ranges::min(coherences));

    // A linear part is fitted anew, since the kernels that are gone may have cancelled some of it.
    const std::size_t kernels = sparse.function.size();
    RidgeRegression regression(kernels + shape.linear.size(), 1);
    for (const Row& point : points) {
        progress.throwIfCancelled();
        const double value = function.valueAt(std::span(point).first(axes));
        row.moveTo(std::span(point).first(axes));
        sparse.function.fill(row);
        std::vector<double> features(row.values.begin(), row.values.begin() + kernels);
        features.insert(features.end(), point.begin(), point.begin() + shape.linear.size());
        regression.add(features, {&value, 1});
    }
    const std::vector<double> weights = regression.solve(kRidge).front();
    sparse.function.setWeights(weights);
    sparse.function.setLinear(std::span(weights).subspan(kernels));
    return sparse;
}

std::vector<Row> learnedCentresOf(const KernelSum& function) {
    // The filter leaves a trace in the weight of every centre, even of one that was never near.
    constexpr double kTrace = 1e-9;
    std::vector<Row> centres;
    for (std::size_t index = 0; index < function.size(); ++index) {
        if (std::abs(function.weights()[index]) > kTrace) {
            centres.push_back(function.centres().at(index));
        }
    }
    return centres;
}

} // namespace dl
