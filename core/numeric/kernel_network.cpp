#include "core/numeric/kernel_network.h"

#include "core/base/parallel.h"
#include "core/numeric/passes.h"

#include <Eigen/Cholesky>

#include <numeric>

namespace dl {
namespace {

constexpr Eigen::Index kFolds = 4;

Row stretched(std::span<const double> point, const Row& sharpness) {
    Row result = sharpness;
    std::ranges::transform(result, point, result.begin(), std::multiplies());
    return result;
}

/// Each time the point that is farthest from the centres so far, until those are dense for their width.
std::vector<Row> centresAmong(std::span<const Row> points, const Row& sharpness,
                              const NetworkOptions& options) {

    constexpr std::size_t kMostPoints = 1000;
    const std::size_t last = sharpness.size() - 1;
    const double steps = static_cast<double>(gridValuesFor(sharpness[last]) - 1) / 2;
    std::vector<Row> candidates;
    for (std::size_t index = 0; index < points.size(); index += 1 + points.size() / kMostPoints) {
        Row& point = candidates.emplace_back(points[index]);
        if (options.lastAxis == LastAxis::OnGrid) {
            point[last] = steps > 0 ? std::round(Interval{-1, 1}.clamp(point[last]) * steps) / steps : 0;
        }
    }
    Eigen::ArrayXXd places(candidates.size(), sharpness.size());
    for (std::size_t index = 0; index < candidates.size(); ++index) {
        std::ranges::copy(stretched(candidates[index], sharpness), places.row(index).begin());
    }
    std::vector<Row> centres;
    Eigen::ArrayXd distances = Eigen::ArrayXd::Constant(places.rows(), INFINITY);
    Eigen::ArrayXd squares(places.rows());
    Eigen::Index farthest = 0;
    while (length(sharpness, Norm::Infinity) > 0 && centres.size() < options.mostCentres &&
           distances.maxCoeff(&farthest) > -2 * std::log(options.coherence)) {
        centres.push_back(candidates[farthest]);
        squares.setZero();
        for (Eigen::Index axis = 0; axis < places.cols(); ++axis) {
            squares += (places.col(axis) - places(farthest, axis)).square();
        }
        distances = distances.min(squares);
    }
    std::ranges::stable_sort(centres, {}, &Row::back);
    return centres;
}

/// The regression for one set of centres. Each column is a sample, and those of a fold lie side by side.
class FoldedRegression {
public:
    FoldedRegression(const RegressionSamples& samples, const KernelNetwork& network)
        : kernels_(std::ssize(network.centres)),
          features_(kernels_ + std::ssize(network.sharpness) + 1, samples.points.size()),
          outputs_(samples.outputs.front().size(), samples.points.size()) {
        PointColumns centres(network.sharpness.size(), network.centres.size());
        for (const Row& centre : network.centres) {
            centres.append(stretched(centre, network.sharpness));
        }
        const std::size_t stretch = std::max<std::size_t>(1, samples.points.size() / 40);
        PerCentre row;
        Eigen::Index column = 0;
        for (Eigen::Index fold = 0; fold < kFolds; ++fold) {
            for (std::size_t index = 0; index < samples.points.size(); ++index) {
                if (static_cast<Eigen::Index>(index / stretch) % kFolds != fold) {
                    continue;
                }
                if (kernels_ > 0) {
                    fillKernelRow(centres, stretched(samples.points[index], network.sharpness), 1, 0, row);
                }
                double* const linear = std::copy_n(row.begin(), kernels_, features_.col(column).data());
                *std::ranges::copy(samples.points[index], linear).out = 1;
                std::ranges::copy(samples.outputs[index], outputs_.col(column++).data());
            }
            ends_[fold + 1] = column;
        }
    }

    /// Sets the weights, and returns the size of each sample's held-out errors, as multiples of the typical
    /// ones.
    Eigen::ArrayXd solve(FittedNetwork& fit) const {
        std::array<Eigen::MatrixXd, kFolds> moments;
        std::array<Eigen::MatrixXd, kFolds> rights;
        Eigen::MatrixXd moment = Eigen::MatrixXd::Zero(features_.rows(), features_.rows());
        Eigen::MatrixXd right = Eigen::MatrixXd::Zero(features_.rows(), outputs_.rows());
        for (Eigen::Index fold = 0; fold < kFolds; ++fold) {
            moments[fold].setZero(moment.rows(), moment.rows());
            const Eigen::Ref<const Eigen::MatrixXd> features = ofFold(features_, fold);
            addOuterProducts(std::span(features.data(), features.size()), features.rows(),
                             std::span(moments[fold].data(), moment.size()));
            rights[fold] = features * ofFold(outputs_, fold).transpose();
            moment += moments[fold];
            right += rights[fold];
        }
        fit.error = fit.ridge = State(outputs_.rows(), INFINITY);
        Eigen::MatrixXd errors = outputs_;
        Eigen::MatrixXd tried = outputs_;
        // Below these, the weights would cancel beyond the digits of an exported float.
        for (const double ridge : {1.0, 3e-2, 1e-3, 3e-5}) {
            constexpr double kClearlyLess = 0.99;
            for (Eigen::Index fold = 0; fold < kFolds; ++fold) {
                tried.middleCols(ends_[fold], ends_[fold + 1] - ends_[fold]) =
                    ofFold(outputs_, fold) -
                    weightsFor(moment - moments[fold], right - rights[fold], ridge).transpose() *
                        ofFold(features_, fold);
            }
            for (Eigen::Index output = 0; output < outputs_.rows(); ++output) {
                if (const double error = std::max(tried.row(output).cwiseAbs().mean(), kLeastError);
                    error < kClearlyLess * fit.error[output]) {
                    fit.error[output] = error;
                    fit.ridge[output] = ridge;
                    errors.row(output) = tried.row(output) / error;
                }
            }
        }
        fit.network.weights.assign(kernels_, State());
        fit.network.linear.clear();
        for (Eigen::Index output = 0; output < outputs_.rows(); ++output) {
            const Eigen::VectorXd weights = weightsFor(moment, right.col(output), fit.ridge[output]);
            for (Eigen::Index centre = 0; centre < kernels_; ++centre) {
                fit.network.weights[centre].push_back(weights[centre]);
            }
            fit.network.linear.emplace_back(weights.begin() + kernels_, weights.end());
        }
        return errors.cwiseAbs().colwise().maxCoeff().transpose();
    }

    /// Huber's weights, for errors as solve() gives them.
    void discount(const Eigen::ArrayXd& errors) {
        constexpr double kUsual = 2;
        const Eigen::VectorXd roots = (kUsual / errors.max(kUsual)).sqrt();
        features_ *= roots.asDiagonal();
        outputs_ *= roots.asDiagonal();
    }

private:
    /// Errors below this are all alike, so that exact data get no more kernels than serve a loop.
    static constexpr double kLeastError = 2e-5;

    Eigen::Ref<const Eigen::MatrixXd> ofFold(const Eigen::MatrixXd& all, Eigen::Index fold) const {
        return all.middleCols(ends_[fold], ends_[fold + 1] - ends_[fold]);
    }

    Eigen::MatrixXd weightsFor(Eigen::MatrixXd moment, const Eigen::MatrixXd& right, double ridge) const {
        moment.diagonal().head(kernels_).array() += ridge;
        moment.diagonal().array() += 1e-7;
        return Eigen::LLT<Eigen::MatrixXd, Eigen::Lower>(moment).solve(right);
    }

    Eigen::Index kernels_;
    Eigen::MatrixXd features_;
    Eigen::MatrixXd outputs_;
    std::array<Eigen::Index, kFolds + 1> ends_{};
};

RegressionSamples everyFew(const RegressionSamples& samples, std::size_t most) {
    RegressionSamples few;
    const std::size_t count = std::min(most, samples.points.size());
    for (std::size_t index = 0; index < count; ++index) {
        few.points.push_back(samples.points[index * samples.points.size() / count]);
        few.outputs.push_back(samples.outputs[index * samples.points.size() / count]);
    }
    return few;
}

/// The mean logarithm of the held-out errors. A kernel must earn its place.
double heldOutCost(const RegressionSamples& samples, const Row& sharpness, const NetworkOptions& options) {
    constexpr double kCostOfKernel = 3e-4;
    FittedNetwork fit{{sharpness, centresAmong(samples.points, sharpness, options)}};
    FoldedRegression(samples, fit.network).solve(fit);
    double cost = kCostOfKernel * static_cast<double>(fit.network.centres.size());
    const std::size_t others = fit.error.size() - 1;
    for (std::size_t output = 0; output <= others; ++output) {
        const double share = others == 0                    ? 1
                             : output == options.mainOutput ? 0.5
                                                            : 0.5 / static_cast<double>(others);
        cost += share * std::log(fit.error[output]);
    }
    return cost;
}

} // namespace

std::size_t gridValuesFor(double sharpness) {
    return std::min(1 + 2 * static_cast<std::size_t>(std::ceil(2 * sharpness)), kMostGridValues);
}

State KernelNetwork::operator()(std::span<const double> point) const {
    State values;
    for (const Row& row : linear) {
        values.push_back(std::inner_product(point.begin(), point.end(), row.begin(), row.back()));
    }
    for (std::size_t centre = 0; centre < centres.size(); ++centre) {
        double squares = 0;
        for (std::size_t axis = 0; axis < point.size(); ++axis) {
            squares += std::pow(sharpness[axis] * (point[axis] - centres[centre][axis]), 2);
        }
        const double kernel = std::exp(-squares / 2);
        for (std::size_t output = 0; output < values.size(); ++output) {
            values[output] += kernel * weights[centre][output];
        }
    }
    return values;
}

FittedNetwork fitNetwork(const RegressionSamples& samples, const Row& sharpness,
                         const NetworkOptions& options) {
    FittedNetwork fit{{sharpness, centresAmong(samples.points, sharpness, options)}};
    FoldedRegression regression(samples, fit.network);
    regression.discount(regression.solve(fit));
    regression.solve(fit);
    return fit;
}

Row chooseSharpness(const RegressionSamples& samples, const Row& start, const NetworkOptions& options,
                    const Progress& progress) {
    constexpr double kFactor = 1.6;
    constexpr Interval kSharpness{0.2, 16};
    constexpr double kWorthwhile = 0.003;
    constexpr int kMostPasses = 4;
    const RegressionSamples few = everyFew(samples, 1200);
    NetworkOptions cheaper = options;
    cheaper.mostCentres = std::min<std::size_t>(options.mostCentres, 100);
    Row best = start;
    double least = heldOutCost(few, best, cheaper);
    std::vector<Row> tried{start};
    const auto tryEach = [&](std::vector<Row> candidates) {
        // What has been tried cannot be worth a move.
        std::erase_if(candidates, [&](const Row& candidate) {
            return std::ranges::any_of(tried, [&](const Row& each) {
                return std::ranges::equal(
                    each, candidate, [](double left, double right) { return std::abs(left - right) < 1e-9; });
            });
        });
        tried.insert(tried.end(), candidates.begin(), candidates.end());
        std::vector<double> costs(candidates.size());
        Progress quiet(&progress);
        forEachInParallel(candidates.size(), availableCores(), quiet,
                          [&](std::size_t index, std::size_t /*worker*/, Progress& /*own*/) {
                              costs[index] = heldOutCost(few, candidates[index], cheaper);
                          });
        const auto cheapest = std::ranges::min_element(costs);
        if (cheapest == costs.end() || !(*cheapest < least - kWorthwhile)) {
            return false;
        }
        least = *cheapest;
        best = candidates[cheapest - costs.begin()];
        return true;
    };
    const auto movesAlong = [&](std::size_t axis, std::initializer_list<double> values) {
        std::vector<Row> candidates;
        for (const double value : values) {
            if (value != best[axis] && (value == 0 || kSharpness.contains(value))) {
                candidates.push_back(best);
                candidates.back()[axis] = value;
            }
        }
        return candidates;
    };
    tryEach({Row(start.size(), 0.0)});
    bool moved = true;
    for (int pass = 0; pass < kMostPasses && moved; ++pass) {
        moved = false;
        for (std::size_t axis = 0; axis < start.size(); ++axis) {
            const double now = best[axis];
            moved |= tryEach(now == 0 ? movesAlong(axis, {0.5, 3})
                                      : movesAlong(axis, {0, now / kFactor, now * kFactor}));
            // A move that has paid is made again.
            for (const double factor = now > 0 ? best[axis] / now : 1;
                 factor > 0 && tryEach(movesAlong(axis, {best[axis] * factor}));) {
            }
        }
    }
    return best;
}

} // namespace dl
