#include "core/control/linearisation.h"
#include "core/method/3_5_algorithm_1.h"

#include <bit>

namespace dl {
namespace {

/// (1 + z⁻¹ + … + z¹⁻ⁿ) / n, by doubling. The closed form would lose its digits near z = 1.
Complex movingAverageAt(const Frequency& frequency, std::size_t samples) {
    const Complex step = std::conj(frequency.z);
    Complex sum = 1;
    Complex next = step;
    for (std::size_t bit = std::bit_floor(samples) / 2; bit > 0; bit /= 2) {
        sum += sum * next;
        next *= next;
        if ((samples & bit) != 0) {
            sum += next;
            next *= step;
        }
    }
    return sum / static_cast<double>(samples);
}

} // namespace

LinearLaw linearShaperLaw(const LinearShaper& shaper) {
    return [slopes = shaper.input](const Frequency& /*frequency*/, Complex input,
                                   const EstimatePhasors& estimate,
                                   Complex target) { return input - slopes.at(estimate, target); };
}

LinearLaw linearInverseLaw(const LinearShaper& shaper, const InverseToLinearise& inverse) {
    const Point steady = inverse.coordinates.omega(shaper.steadyState, shaper.steadyReference);
    const State zero(shaper.steadyState.size(), 0.0);
    ShaperSlopes onState{zero};
    ShaperSlopes onNext{zero};
    for (std::size_t axis = 0; axis < steady.size(); ++axis) {
        const auto valueAt = [&](double offset) {
            Point moved = steady;
            moved[axis] += offset;
            return inverse.function(moved);
        };
        const double slope = (valueAt(inverse.step) - valueAt(-inverse.step)) / (2 * inverse.step);
        // ω is linear in the state and the next one.
        for (std::size_t state = 0; state < zero.size(); ++state) {
            State unit = zero;
            unit[state] = 1;
            onState.state[state] += slope * inverse.coordinates.omega(unit, zero)[axis];
            onNext.state[state] += slope * inverse.coordinates.omega(zero, unit)[axis];
        }
    }
    // The command's slopes, through the state and the shaper's reference.
    ShaperSlopes command = onState;
    for (std::size_t axis = 0; axis < shaper.reference.size(); ++axis) {
        const ShaperSlopes& reference = shaper.reference[axis];
        command.load += onNext.state[axis] * reference.load;
        command.target += onNext.state[axis] * reference.target;
        for (std::size_t state = 0; state < reference.state.size(); ++state) {
            command.state[state] += onNext.state[axis] * reference.state[state];
        }
    }
    return [command, onState, onNext, window = inverse.window](
               const Frequency& frequency, Complex input, const EstimatePhasors& estimate, Complex target) {
        const Complex miss = input - command.at(estimate, target);
        const Complex latestMiss =
            std::conj(frequency.z) * (input - onState.at(estimate, 0)) - onNext.at(estimate, 0);
        return window == 0 || latestMiss == 0.0 ? miss
                                                : miss - latestMiss * movingAverageAt(frequency, window);
    };
}

} // namespace dl
