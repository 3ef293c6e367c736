#pragma once

#include "core/base/state.h"

#include <array>

namespace dl {

inline constexpr int kSubsteps = 8;

/// Integrates ẋ = rate(x) over `duration` with the classical Runge–Kutta method. `Vector` is a std::array or
/// a State.
template <class Vector, class Rate>
Vector rungeKutta(Vector state, double duration, const Rate& rate, int substeps = kSubsteps) {
    const double step = duration / substeps;
    const auto ahead = [&](const Vector& slope, double by) {
        Vector moved = state;
        for (std::size_t axis = 0; axis < moved.size(); ++axis) {
            moved[axis] += by * slope[axis];
        }
        return moved;
    };
    for (int substep = 0; substep < substeps; ++substep) {
        const Vector first = rate(state);
        const Vector second = rate(ahead(first, step / 2));
        const Vector third = rate(ahead(second, step / 2));
        const Vector fourth = rate(ahead(third, step));
        for (std::size_t axis = 0; axis < state.size(); ++axis) {
            state[axis] += step / 6 * (first[axis] + 2 * second[axis] + 2 * third[axis] + fourth[axis]);
        }
    }
    return state;
}

template <std::size_t Size>
using Values = std::array<double, Size>;

/// As rungeKutta, on a fixed-size copy of the state that the compiler can keep in registers.
template <std::size_t Size, class Rate>
State integrate(const State& state, double duration, const Rate& rate, int substeps = kSubsteps) {
    Values<Size> values{};
    std::copy_n(state.begin(), Size, values.begin());
    values = rungeKutta(values, duration, rate, substeps);
    return {values.begin(), values.end()};
}

} // namespace dl
