// A pair of stable poles with a dead time: one term of a sum of partial fractions.
#pragma once

#include "core/model/linear/transfer_matrix.h"

namespace dl {

/// From step `delay` + 1 on, its impulse response is Re(residue · poleᵗ), and `direct` more in that first
/// step.
struct Mode {
    double decay = 1;     ///< in 1/step
    double frequency = 0; ///< in radians a step
    double delay = 0;     ///< in steps
    Complex residue;
    double direct = 0;

    Complex pole() const { return std::polar(std::exp(-decay), frequency); }

    Complex responseAt(const Frequency& at) const { return responseAt(at, pole()); }
    /// For a caller that has kept the pole.
    Complex responseAt(const Frequency& at, Complex own) const {
        return at.delay(delay) * (direct * std::conj(at.z) + 0.5 * residue * reciprocal(at.z - own) +
                                  0.5 * std::conj(residue) * reciprocal(at.z - std::conj(own)));
    }

    Mode times(double factor) const { return {decay, frequency, delay, factor * residue, factor * direct}; }
};

/// A mode as far as a record tells it.
struct BoundedMode {
    Mode likeliest;
    /// With the least damping and the largest residue that the record allows.
    Mode strongest;
    double phaseError = 0; ///< how far the residue may be turned either way, in radians
};

} // namespace dl
