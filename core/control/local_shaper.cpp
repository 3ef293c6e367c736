#include "core/control/shaper.h"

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

/// By iterating the Riccati equation. Where the fit cannot be stabilised, the last finite gain.
RowVectorXd lqrGain(const MatrixXd& a, const VectorXd& b, std::size_t tracked, double inputCost) {
    MatrixXd stateCost = MatrixXd::Zero(a.rows(), a.rows());
    stateCost(tracked, tracked) = 1;
    MatrixXd cost = stateCost;
    RowVectorXd gain = RowVectorXd::Zero(a.rows());
    for (int iteration = 0; iteration < 5000 && cost.norm() < 1e100; ++iteration) {
        gain = b.transpose() * cost * a / (inputCost + b.dot(cost * b));
        const MatrixXd closed = a - b * gain;
        const MatrixXd next =
            stateCost + inputCost * gain.transpose() * gain + closed.transpose() * cost * closed;
        if ((next - cost).norm() <= 1e-12 * cost.norm()) {
            break;
        }
        cost = next;
    }
    return gain;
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
    const MatrixXd outcomes = residuals.outcomes(near, Eigen::all);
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

State Reach::next(double input) const {
    State state = drift;
    for (std::size_t axis = 0; axis < state.size(); ++axis) {
        state[axis] += direction[axis] * input;
    }
    return state;
}

Shaper::Shaper(const Design& design, const ShaperOptions& options, const Progress& progress)
    : tracked_(options.tracked) {
    const Interval limits = design.scaledInputLimits();
    inputRange_ = {limits.at(0.5 - kShareOfInputRange / 2), limits.at(0.5 + kShareOfInputRange / 2)};

    const std::span<const Sample> samples = design.samples();
    const auto n = static_cast<Eigen::Index>(design.calibration().states());
    Transitions residuals = transitionsOf(samples);
    const MatrixXd global = leastSquares(residuals.causes, residuals.outcomes);
    residuals.outcomes -= residuals.causes * global;
    const MatrixXd a = global.topRows(n).transpose();
    const RowVectorXd gain = lqrGain(a, global.row(n).transpose(), tracked_, options.inputCost);

    const MatrixXd steady = steadyStateMap(a, global.row(n).transpose(), tracked_);
    const VectorXd atZero = steady.topLeftCorner(n, n) * global.row(n + 1).transpose();
    steadyAtZero_.assign(atZero.data(), atZero.data() + n);
    steadyPerTarget_.assign(steady.col(n).data(), steady.col(n).data() + n);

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

        // v = u_s + K x_s − K x, and (x_s, u_s) is linear in the target and in the offset f₀ − A x.
        const MatrixXd map = steadyStateMap(a, direction, tracked_);
        const RowVectorXd command = gain * map.topRows(n) + map.row(n);
        LocalModel& model = models_.emplace_back();
        model.direction.assign(direction.data(), direction.data() + n);
        model.input = affineRow(command.head(n).dot(local.row(n + 1)),
                                command.head(n) * (local.topRows(n).transpose() - a) - gain);
        model.inputPerTarget = command(n);
        for (Eigen::Index axis = 0; axis < n; ++axis) {
            model.drift.push_back(affineRow(local(n + 1, axis), local.col(axis).head(n).transpose()));
        }
    }
    anchors_ = std::make_unique<NearestStates>(anchors);
}

Reach Shaper::reachBy(const LocalModel& model, const State& state) {
    Reach reach{.direction = model.direction};
    for (const Row& row : model.drift) {
        reach.drift.push_back(affineAt(row, state));
    }
    return reach;
}

Shaped Shaper::shape(const State& state, double target) const {
    const LocalModel& model = localModel(state);
    const double wanted = affineAt(model.input, state) + model.inputPerTarget * target;
    const double input = inputRange_.clamp(wanted);
    return {reachBy(model, state).next(input), input, input != wanted};
}

State Shaper::steadyState(double target) const {
    State state = Reach{steadyAtZero_, steadyPerTarget_}.next(target);
    state[tracked_] = target;
    return state;
}

} // namespace dl
