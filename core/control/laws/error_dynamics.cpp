#include "core/control/laws/error_dynamics.h"

#include "core/control/estimators/observer.h"

#include <numeric>

namespace dl {

ErrorDynamics errorDynamicsOf(const ObserverDesign& observer) {
    using Vector = ErrorDynamics::Vector;
    const std::size_t size = observer.model.linear().order + 1;
    ErrorDynamics errors{size, observer.model.delay()};
    const LinearPart& linear = observer.model.linear();
    const auto corrected = [&](const ModelState& state, double load) {
        Vector after{};
        std::ranges::copy(state, after.begin());
        after[linear.order] = load;
        for (std::size_t sensor = 0; sensor < observer.gains.size(); ++sensor) {
            const double innovation =
                dot(sensor == 0 ? linear.output : observer.model.model().sides[sensor - 1].readout, state);
            for (std::size_t row = 0; row < size; ++row) {
                after[row] -= innovation * (row < linear.order ? observer.gains[sensor].state[row]
                                                               : observer.gains[sensor].load);
            }
        }
        return after;
    };
    for (std::size_t column = 0; column < size; ++column) {
        const Vector after =
            column < linear.order ? corrected(linear.columns[column], 0) : corrected(linear.input, 1);
        for (std::size_t row = 0; row < size; ++row) {
            errors.transition[row][column] = after[row];
        }
    }
    std::ranges::transform(corrected(linear.input, 0), errors.input.begin(), std::negate());
    return errors;
}

double ErrorDynamics::lag() const {
    constexpr std::size_t kLongest = 200'000;
    Vector error{};
    double lag = 0;
    for (std::size_t step = 0; step < kLongest && static_cast<double>(step) < 10 * (1 + lag); ++step) {
        lag += std::min(1.0, std::abs(1 - error[size - 1]));
        const Vector before = error;
        for (std::size_t row = 0; row < size; ++row) {
            error[row] =
                std::inner_product(before.begin(), before.end(), transition[row].begin(), input[row]);
        }
    }
    return lag;
}

} // namespace dl
