#include "core/control/linearisation.h"
#include "core/method/3_5_algorithm_1.h"

namespace dl {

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
    return [onState, onNext, reference = shaper.reference, window = static_cast<double>(inverse.window)](
               const Frequency& frequency, Complex input, const EstimatePhasors& estimate, Complex target) {
        const Complex ofState = onState.at(estimate, 0);
        Complex command = ofState;
        for (std::size_t axis = 0; axis < reference.size(); ++axis) {
            command += onNext.state[axis] * reference[axis].at(estimate, target);
        }
        if (window > 0) {
            const Complex latestMiss = std::conj(frequency.z) * (input - ofState) - onNext.at(estimate, 0);
            const double half = frequency.radians / 2;
            command += latestMiss * frequency.delay((window - 1) / 2) *
                       (std::sin(window * half) / (window * std::sin(half)));
        }
        return input - command;
    };
}

} // namespace dl
