// A plant for small signals about a steady state, from its physical input to its physical states.
#pragma once

#include "core/model/linear/transfer_matrix.h"
#include "core/numeric/scaling.h"
#include "core/plant/plant.h"

namespace dl {

struct AddedMode {
    std::size_t signal;
    Mode mode; ///< with a dead time of its own
    Complex pole = mode.pole();
};

struct LinearPlant {
    TransferMatrix dynamics;
    double delay; ///< in steps
    std::vector<AddedMode> added;

    Phasors response(const Frequency& frequency, Complex input) const;
    /// It is 0 at each pole, and 1 at z = ∞.
    Complex characteristic(const Frequency& frequency) const;
    double longestDelay() const;
    /// The frequencies of the lightly damped poles, rising.
    std::vector<double> resonances() const;
};

struct SteadyPoint {
    State state;
    double input;
};

/// By differences of a millionth of each scale. `speed` makes each step go that many times as far, which for
/// a plant that moves little in a step changes its time scale.
LinearPlant linearised(const Plant& plant, const SteadyPoint& point, const Scaling& scaling,
                       double speed = 1);

} // namespace dl
