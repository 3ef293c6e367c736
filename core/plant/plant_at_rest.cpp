#include "core/plant/plant_at_rest.h"

#include "core/model/linear/state_space.h"

#include <Eigen/LU>

namespace dl {
namespace {

using Indices = std::vector<Eigen::Index>;

/// One step of the plant as a function of a point, which is the state and then the commanded input. Both are
/// in units of how far they move.
class ScaledStep {
public:
    ScaledStep(const Plant& plant, const Wiring& wiring, const PlantConditions& conditions,
               const RestRequest& request)
        : plant_(plant), conditions_(conditions), scales_(plant.start.size() + 1) {
        for (Eigen::Index axis = 0; axis < states(); ++axis) {
            scales_[axis] = std::max(std::abs(plant.start[axis]), request.signalScales[0]);
        }
        for (std::size_t sensor = 0; sensor < wiring.sensors.size(); ++sensor) {
            scales_[static_cast<Eigen::Index>(wiring.sensors[sensor])] = request.signalScales[sensor];
        }
        scales_[states()] = request.inputLimits.width() / 2;
    }

    Eigen::Index states() const { return scales_.size() - 1; }
    double scale(Eigen::Index axis) const { return scales_[axis]; }

    /// How far the state moves from that point.
    Eigen::VectorXd moveFrom(const Eigen::VectorXd& point) const {
        const Eigen::VectorXd physical = point.cwiseProduct(scales_);
        const State next = nextState(plant_, State(physical.data(), physical.data() + states()),
                                     physical[states()], conditions_);
        return (Eigen::Map<const Eigen::VectorXd>(&next[0], states()) - physical.head(states()))
            .cwiseQuotient(scales_.head(states()));
    }

    /// [A − I, B]
    Matrix slopesAt(const Eigen::VectorXd& point, double step) const {
        Matrix slopes(states(), states() + 1);
        for (Eigen::Index axis = 0; axis <= states(); ++axis) {
            const Eigen::VectorXd offset = step * Eigen::VectorXd::Unit(states() + 1, axis);
            slopes.col(axis) = (moveFrom(point + offset) - moveFrom(point - offset)) / (2 * step);
        }
        return slopes;
    }

private:
    const Plant& plant_;
    const PlantConditions& conditions_;
    Eigen::VectorXd scales_;
};

constexpr double kFineStep = 1e-5;

/// Those that the input moves and a sensor shows. Others, such as a clock or the source of a disturbance,
/// need not come to rest, and no feedback changes them.
Indices statesInLoop(const Matrix& slopes, const Wiring& wiring) {
    const Eigen::Index states = slopes.rows();
    std::bitset<kMaxStates + 1> moved(1U << states);
    std::bitset<kMaxStates + 1> shown;
    std::ranges::for_each(wiring.sensors, [&](std::size_t state) { shown.set(state); });
    for (Eigen::Index pass = 0; pass < states; ++pass) {
        for (Eigen::Index to = 0; to < states; ++to) {
            for (Eigen::Index from = 0; from <= states; ++from) {
                moved[to] = moved[to] || (slopes(to, from) != 0 && moved[from]);
                shown[from] = shown[from] || (slopes(to, from) != 0 && shown[to]);
            }
        }
    }
    Indices kept;
    for (Eigen::Index state = 0; state < states; ++state) {
        if (moved[state] && shown[state]) {
            kept.push_back(state);
        }
    }
    return kept;
}

/// By Newton's method, in which the input takes the place of the tracked state among the unknowns.
std::optional<Eigen::VectorXd> restNear(Eigen::VectorXd point, const ScaledStep& step, const Wiring& wiring,
                                        Eigen::Index tracked) {
    constexpr int kMostIterations = 30;
    constexpr double kAtRest = 1e-7;
    for (int iteration = 0; iteration < kMostIterations; ++iteration) {
        const Matrix slopes = step.slopesAt(point, kFineStep);
        const Indices states = statesInLoop(slopes, wiring);
        if (!slopes.allFinite() || std::ranges::count(states, tracked) == 0) {
            return std::nullopt;
        }
        Indices unknowns = states;
        std::ranges::replace(unknowns, tracked, step.states());
        const Eigen::FullPivLU<Matrix> solver(Matrix(slopes(states, unknowns)));
        const auto correctionAt = [&](const Eigen::VectorXd& at) -> Eigen::VectorXd {
            return solver.solve(Eigen::VectorXd(step.moveFrom(at)(states)));
        };
        const Eigen::VectorXd correction = correctionAt(point);
        if (!solver.isInvertible() || correction.norm() < kAtRest) {
            return solver.isInvertible() ? std::optional(point) : std::nullopt;
        }
        const Eigen::VectorXd from = point;
        for (int halving = 0; halving < 10; ++halving) {
            point(unknowns) = from(unknowns) - std::ldexp(1.0, -halving) * correction;
            if (correctionAt(point).norm() < correction.norm()) {
                break;
            }
        }
    }
    return std::nullopt;
}

/// Appends the past readings as states, and the signals that are made of them as outputs.
LinearSystem withPastReadings(const LinearSystem& plant, const Wiring& wiring) {
    const Eigen::Index states = plant.a.rows();
    const Eigen::Index sensors = plant.c.rows();
    const auto lagged = sensors * static_cast<Eigen::Index>(wiring.lags);
    const Eigen::Index past = wiring.velocityStep > 0 ? std::max(lagged, sensors) : lagged;
    const auto signals = static_cast<Eigen::Index>(wiring.signalCount());
    Matrix readings = Matrix::Zero(sensors + past, states + past);
    readings.topLeftCorner(sensors, states) = plant.c;
    readings.bottomRightCorner(past, past).setIdentity();
    LinearSystem system{Matrix::Zero(states + past, states + past), Matrix::Zero(states + past, 1),
                        Matrix(signals, states + past), Matrix::Zero(signals, 1)};
    system.a.topLeftCorner(states, states) = plant.a;
    system.a.bottomRows(past) = readings.topRows(past);
    system.b.topRows(states) = plant.b;
    system.c.topRows(sensors + lagged) = readings.topRows(sensors + lagged);
    if (wiring.velocityStep > 0) {
        system.c.bottomRows(sensors) =
            (readings.topRows(sensors) - readings.middleRows(sensors, sensors)) / wiring.velocityStep;
    }
    return system;
}

std::optional<LinearPlant> linearisedAt(const Eigen::VectorXd& rest, const ScaledStep& step,
                                        const Wiring& wiring) {
    constexpr double kCoarseStep = 1e-3;
    constexpr double kAlike = 0.02;
    const Matrix slopes = step.slopesAt(rest, kFineStep);
    const Indices states = statesInLoop(slopes, wiring);
    const auto size = std::ssize(states);
    const Matrix change = step.slopesAt(rest, kCoarseStep) - slopes;
    if (!(change(states, Eigen::indexing::all).norm() <=
          kAlike * slopes(states, Eigen::indexing::all).norm())) {
        return std::nullopt;
    }
    LinearSystem own{slopes(states, states) + Matrix::Identity(size, size),
                     slopes.col(step.states())(states) / step.scale(step.states()),
                     Matrix::Zero(std::ssize(wiring.sensors), size)};
    for (Eigen::Index sensor = 0; sensor < own.c.rows(); ++sensor) {
        const auto found = std::ranges::find(states, static_cast<Eigen::Index>(wiring.sensors[sensor]));
        if (found != states.end()) {
            own.c(sensor, found - states.begin()) = step.scale(*found);
        }
    }
    const LinearSystem system = withPastReadings(own, wiring);
    if (system.a.rows() > static_cast<Eigen::Index>(kMostPhasors)) {
        return std::nullopt;
    }
    return LinearPlant{TransferMatrix(system), static_cast<double>(wiring.delay)};
}

} // namespace

std::optional<LinearPlant> linearisedAtRest(const Plant& plant, const Wiring& wiring,
                                            const PlantConditions& conditions, const RestRequest& request) {
    if (request.signal >= wiring.sensors.size() * (1 + wiring.lags)) {
        return std::nullopt;
    }
    const ScaledStep step(plant, wiring, conditions, request);
    const auto tracked = static_cast<Eigen::Index>(wiring.sensors[request.signal % wiring.sensors.size()]);
    const Eigen::Index input = step.states();
    Eigen::VectorXd start(input + 1);
    for (Eigen::Index axis = 0; axis < input; ++axis) {
        start[axis] = (axis == tracked ? request.level : plant.start[axis]) / step.scale(axis);
    }
    // The middle of the range may lie in a dead zone, or lead to a solution beyond the limits.
    for (const double share : {0.5, 0.8, 0.2}) {
        start[input] = request.inputLimits.at(share) / step.scale(input);
        const std::optional<Eigen::VectorXd> rest = restNear(start, step, wiring, tracked);
        if (rest && request.inputLimits.contains((*rest)[input] * step.scale(input))) {
            return linearisedAt(*rest, step, wiring);
        }
    }
    return std::nullopt;
}

} // namespace dl
