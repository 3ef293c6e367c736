#include "core/plant/linear_plant.h"

#include "core/model/linear/state_space.h"

namespace dl {

Phasors LinearPlant::response(const Frequency& frequency, Complex input) const {
    Phasors signals = dynamics.response(frequency, {input * frequency.delay(delay)});
    for (const AddedMode& each : added) {
        signals[each.signal] += input * each.mode.responseAt(frequency, each.pole);
    }
    return signals;
}

Complex LinearPlant::characteristic(const Frequency& frequency) const {
    Complex product = dynamics.characteristic(frequency);
    for (const AddedMode& each : added) {
        product *= (1.0 - each.pole * std::conj(frequency.z)) * (1.0 - std::conj(each.pole * frequency.z));
    }
    return product;
}

double LinearPlant::longestDelay() const {
    double longest = delay;
    for (const AddedMode& each : added) {
        longest = std::max(longest, each.mode.delay);
    }
    return longest;
}

std::vector<double> LinearPlant::resonances() const {
    constexpr double kLightDamping = 0.05;
    std::vector<double> frequencies;
    const auto note = [&](Complex pole) {
        if (std::abs(std::log(std::abs(pole))) < kLightDamping * std::arg(pole)) {
            frequencies.push_back(std::arg(pole));
        }
    };
    for (std::size_t index = 0; index < dynamics.order(); ++index) {
        note(dynamics.pole(index));
    }
    for (const AddedMode& each : added) {
        note(each.pole);
    }
    std::ranges::sort(frequencies);
    return frequencies;
}

LinearPlant linearised(const Plant& plant, const SteadyPoint& point, const Scaling& scaling, double speed) {
    constexpr double kStep = 1e-6;
    const auto signals = std::ssize(point.state);
    // The first hidden state follows from the signals, and the others are 0 at rest.
    const Eigen::Index size = signals + (plant.advance.hasHiddenState() ? kMaxOrder - 1 : 0);
    const auto nextWith = [&](Eigen::Index moved, double offset) {
        State state = scaling.scaled(point.state);
        HiddenState hidden;
        double input = scaling.input.scaled(point.input);
        (moved < signals ? state[moved] : moved < size ? hidden.model[1 + moved - signals] : input) += offset;
        state =
            scaling.scaled(plant.advance(scaling.physical(state), scaling.input.physical(input), {}, hidden));
        Eigen::VectorXd next(size);
        for (Eigen::Index axis = 0; axis < size; ++axis) {
            next[axis] = axis < signals ? state[axis] : hidden.model[1 + axis - signals];
        }
        return next;
    };
    Matrix slopes(size, size + 1);
    for (Eigen::Index moved = 0; moved <= size; ++moved) {
        slopes.col(moved) = speed * (nextWith(moved, kStep) - nextWith(moved, -kStep)) / (2 * kStep);
    }
    LinearSystem system{slopes.leftCols(size) + (1 - speed) * Matrix::Identity(size, size),
                        slopes.col(size) / scaling.input.halfRange, Matrix::Zero(signals, size),
                        Matrix::Zero(signals, 1)};
    for (Eigen::Index axis = 0; axis < signals; ++axis) {
        system.c(axis, axis) = scaling.states[axis].halfRange;
    }
    return {TransferMatrix(system), static_cast<double>(plant.delay)};
}

} // namespace dl
