#include "core/control/shapers/local_shaper.h"

#include "core/model/linear/riccati.h"
#include "core/numeric/nearest_states.h"

#include <Eigen/Cholesky>
#include <Eigen/QR>

namespace dl {
namespace {

using Eigen::MatrixXd;
using Eigen::RowVectorXd;
using Eigen::VectorXd;

constexpr std::size_t kMostAnchors = 2000;
constexpr double kShareOfInputRange = 0.95;
/// The weight of the global fit in a local one, in samples at the full spread of the data.
constexpr double kShrinkage = 0.03;

/// Rows (x, u, 1) and x⁺.
struct Transitions {
    MatrixXd causes;
    MatrixXd outcomes;
};

Transitions transitionsOf(std::span<const Sample> samples) {
    const std::size_t states = samples.front().state.size();
    Transitions all{MatrixXd(samples.size(), states + 2), MatrixXd(samples.size(), states)};
    for (std::size_t row = 0; row < samples.size(); ++row) {
        std::ranges::copy(joined(samples[row].state, State{samples[row].input, 1.0}),
                          all.causes.row(row).begin());
        std::ranges::copy(samples[row].next, all.outcomes.row(row).begin());
    }
    return all;
}

/// Least squares that stays defined when the columns are dependent.
MatrixXd leastSquares(const MatrixXd& left, const MatrixXd& right) {
    return left.completeOrthogonalDecomposition().solve(right);
}

std::optional<MatrixXd> feedbackGain(const MatrixXd& a, const VectorXd& b, std::size_t tracked,
                                     LqrWeights weights) {
    // How far the tracked state moves in a step with no input.
    const RowVectorXd rate = (a - MatrixXd::Identity(a.rows(), a.rows())).row(tracked);
    MatrixXd stateWeight = weights.rate * rate.transpose() * rate;
    stateWeight(tracked, tracked) += 1;
    return lqrGain({a, b}, stateWeight, weights.input);
}

/// The map from (offset, target) to (x_s, u_s), where x_s = A x_s + b u_s + offset meets the target.
MatrixXd steadyStateMap(const MatrixXd& a, const VectorXd& b, std::size_t tracked) {
    const Eigen::Index states = a.rows();
    MatrixXd balance = MatrixXd::Zero(states + 1, states + 1);
    balance.topLeftCorner(states, states) = MatrixXd::Identity(states, states) - a;
    balance.topRightCorner(states, 1) = -b;
    balance(states, tracked) = 1;
    return leastSquares(balance, MatrixXd::Identity(states + 1, states + 1));
}

/// Coefficients on (x, u, 1) that fit what the global model leaves over at the given samples.
MatrixXd localCorrection(const Transitions& residuals, const std::vector<std::uint32_t>& near,
                         const VectorXd& shrinkage) {
    const Eigen::Index slopes = shrinkage.size();
    MatrixXd causes = residuals.causes(near, Eigen::seqN(0, slopes));
    const MatrixXd outcomes = residuals.outcomes(near, Eigen::indexing::all);
    const RowVectorXd meanCause = causes.colwise().mean();
    causes.rowwise() -= meanCause;
    MatrixXd normal = causes.transpose() * causes;
    normal.diagonal() += shrinkage;
    MatrixXd correction(slopes + 1, outcomes.cols());
    correction.topRows(slopes) = normal.ldlt().solve(causes.transpose() * outcomes);
    correction.row(slopes) = outcomes.colwise().mean() - meanCause * correction.topRows(slopes);
    return correction;
}

Row affineRow(double constant, const RowVectorXd& slopes) {
    Row row{constant};
    row.append({slopes.data(), slopes.data() + slopes.size()});
    return row;
}

double affineAt(const Row& coefficients, const State& state) {
    double value = coefficients[0];
    for (std::size_t axis = 0; axis < state.size(); ++axis) {
        value += coefficients[axis + 1] * state[axis];
    }
    return value;
}

} // namespace

struct LocalShaper::Fits {
    struct Local {
        State anchor;
        std::vector<Row> drift; ///< each row of coefficients applies to (1, x)
        State direction;
        MatrixXd coefficients; ///< on (x, u, 1)
        MatrixXd steadyState;  ///< see steadyStateMap

        Reach reachFrom(const State& state) const {
            Reach reach{.direction = direction};
            for (const Row& row : drift) {
                reach.drift.push_back(affineAt(row, state));
            }
            return reach;
        }
    };

    std::size_t tracked;
    Interval inputRange;
    MatrixXd a;
    VectorXd b;
    Reach steady; ///< along the target, not the input
    std::vector<Local> local;
    std::unique_ptr<NearestStates> anchors;
};

LocalShaper::LocalShaper(const TrainingSet& trainingSet, const LocalShaperOptions& options,
                         const Progress& progress) {
    const auto fits = std::make_shared<Fits>();
    const Interval limits = trainingSet.scaledInputLimits();
    fits->tracked = options.tracked;
    fits->inputRange = {limits.at(0.5 - kShareOfInputRange / 2), limits.at(0.5 + kShareOfInputRange / 2)};

    const std::span<const Sample> samples = trainingSet.samples();
    const auto n = static_cast<Eigen::Index>(trainingSet.calibration().states());
    Transitions residuals = transitionsOf(samples);
    const MatrixXd global = leastSquares(residuals.causes, residuals.outcomes);
    residuals.outcomes -= residuals.causes * global;
    fits->a = global.topRows(n).transpose();
    fits->b = global.row(n).transpose();

    const MatrixXd steady = steadyStateMap(fits->a, fits->b, options.tracked);
    const VectorXd atZero = steady.topLeftCorner(n, n) * global.row(n + 1).transpose();
    fits->steady = {{atZero.data(), atZero.data() + n}, {steady.col(n).data(), steady.col(n).data() + n}};

    const MatrixXd slopes = residuals.causes.leftCols(n + 1);
    const VectorXd shrinkage =
        kShrinkage * ((slopes.colwise().maxCoeff() - slopes.colwise().minCoeff()) / 2).array().square();
    std::vector<State> states(samples.size());
    std::ranges::transform(samples, states.begin(), &Sample::state);
    const NearestStates everyState(states);
    std::vector<State> anchors;
    for (std::size_t index = 0; index < states.size(); index += 1 + (states.size() - 1) / kMostAnchors) {
        progress.throwIfCancelled();
        anchors.push_back(states[index]);
        const std::vector<std::uint32_t> near = everyState.nearest(states[index], options.neighbours);
        const MatrixXd local = near.empty() ? global : global + localCorrection(residuals, near, shrinkage);
        const VectorXd direction = local.row(n).transpose();
        Fits::Local& fit = fits->local.emplace_back();
        fit.anchor = states[index];
        fit.direction.assign(direction.data(), direction.data() + n);
        fit.coefficients = local;
        fit.steadyState = steadyStateMap(fits->a, direction, options.tracked);
        for (Eigen::Index axis = 0; axis < n; ++axis) {
            fit.drift.push_back(affineRow(local(n + 1, axis), local.col(axis).head(n).transpose()));
        }
    }
    fits->anchors = std::make_unique<NearestStates>(anchors);
    fits_ = fits;
    steerWith({});
}

LocalShaper::LocalShaper(const LocalShaper& fitted, LqrWeights costs) : fits_(fitted.fits_) {
    steerWith(costs);
}

void LocalShaper::steerWith(LqrWeights costs) {
    const MatrixXd& a = fits_->a;
    const Eigen::Index n = a.rows();
    const std::optional<MatrixXd> found = feedbackGain(a, fits_->b, fits_->tracked, costs);
    stabilises_ = found.has_value();
    const RowVectorXd gain = found.value_or(MatrixXd::Zero(1, n));
    commands_.reserve(fits_->local.size());
    for (const Fits::Local& fit : fits_->local) {
        // v = u_s + K x_s − K x, and (x_s, u_s) is linear in the target and in the offset f₀ − A x.
        const MatrixXd& local = fit.coefficients;
        const RowVectorXd command = gain * fit.steadyState.topRows(n) + fit.steadyState.row(n);
        commands_.push_back({affineRow(command.head(n).dot(local.row(n + 1)),
                                       command.head(n) * (local.topRows(n).transpose() - a) - gain),
                             command(n)});
    }
}

std::vector<LocalLaw> LocalShaper::laws() const {
    std::vector<LocalLaw> all;
    for (std::size_t index = 0; index < commands_.size(); ++index) {
        const Fits::Local& fit = fits_->local[index];
        all.push_back(
            {fit.anchor, commands_[index].input, commands_[index].inputPerTarget, fit.drift, fit.direction});
    }
    return all;
}

Interval LocalShaper::inputRange() const {
    return fits_->inputRange;
}

LocalShaper LocalShaper::thinned(std::size_t most) const {
    LocalShaper thin = *this;
    if (commands_.size() <= most) {
        return thin;
    }
    const auto fits =
        std::make_shared<Fits>(Fits{fits_->tracked, fits_->inputRange, fits_->a, fits_->b, fits_->steady});
    thin.commands_.clear();
    std::vector<State> anchors;
    // Each time, the fit that is farthest from all those kept.
    std::vector<double> distances(commands_.size(), INFINITY);
    while (anchors.size() < most) {
        const auto farthest = std::ranges::max_element(distances) - distances.begin();
        anchors.push_back(fits->local.emplace_back(fits_->local[farthest]).anchor);
        thin.commands_.push_back(commands_[farthest]);
        for (std::size_t index = 0; index < distances.size(); ++index) {
            State offset = fits_->local[index].anchor;
            std::ranges::transform(offset, anchors.back(), offset.begin(), std::minus());
            distances[index] = std::min(distances[index], length(offset, Norm::Euclidean));
        }
    }
    fits->anchors = std::make_unique<NearestStates>(anchors);
    thin.fits_ = fits;
    return thin;
}

std::size_t LocalShaper::tableFloats() const {
    const auto states = static_cast<std::size_t>(fits_->a.rows());
    return commands_.size() * (states + (states + 1) * (states + 2));
}

std::shared_ptr<const Shaper> LocalShaper::cutTo(std::size_t floats) const {
    constexpr std::size_t kLeastLaws = 50;
    const std::size_t each = tableFloats() / commands_.size();
    return std::make_shared<const LocalShaper>(
        thinned(floats == 0 ? 1 : std::max(kLeastLaws, floats / each)));
}

std::size_t LocalShaper::tracked() const {
    return fits_->tracked;
}

Reach LocalShaper::reachFrom(const State& state) const {
    return fits_->local[fits_->anchors->nearest(state)].reachFrom(state);
}

Shaped LocalShaper::shape(const State& state, Goal goal) const {
    const std::size_t nearest = fits_->anchors->nearest(state);
    const Command& command = commands_[nearest];
    const double wanted = affineAt(command.input, state) + command.inputPerTarget * goal.target;
    const double input = fits_->inputRange.clamp(wanted);
    return {fits_->local[nearest].reachFrom(state).next(input), input, input != wanted};
}

State LocalShaper::steadyState(double target) const {
    State state = fits_->steady.next(target);
    state[fits_->tracked] = target;
    return state;
}

} // namespace dl
