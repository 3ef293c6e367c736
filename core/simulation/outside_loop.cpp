#include "core/simulation/outside_loop.h"

#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/base/text.h"

namespace dl {
namespace {

void requireUsable(double value, const AxisScale& scale, std::string_view what) {
    // Far enough below the largest magnitude that increment coordinates cannot overflow either.
    if (!(std::abs(scale.scaled(value)) <= std::sqrt(kLargestMagnitude))) {
        throw InputError("the " + std::string(what) + " holds " + exactText(value) +
                         ", which is not finite or far too large.");
    }
}

} // namespace

OutsideLoop::OutsideLoop(const Simulation& simulation)
    : regulator_(simulation.regulator()), options_(simulation.options().regulator),
      shape_(simulation.traceShape()) {
    regulator_.breakRecord();
}

State OutsideLoop::checked(std::span<const double> values, std::string_view what) const {
    if (values.size() != states()) {
        throw InputError("the " + std::string(what) + " has " + std::to_string(values.size()) +
                         " values, but needs " + std::to_string(states()) + ".");
    }
    for (std::size_t axis = 0; axis < values.size(); ++axis) {
        requireUsable(values[axis], regulator_.estimator().sensorScaling().states[axis], what);
    }
    return {values.begin(), values.end()};
}

StepRecord OutsideLoop::track(std::span<const double> state, double target) {
    const Estimator& estimator = regulator_.estimator();
    requireUsable(target, estimator.sensorScaling().states[estimator.trackedSensor()], "target");
    StepRecord record;
    regulator_.track({checked(state, "state")}, target, options_, &record);
    return record;
}

StepRecord OutsideLoop::follow(std::span<const double> state, std::span<const double> reference) {
    const Readings readings{checked(state, "state")};
    const State next = checked(reference, "reference");
    // Of a reference for the sensors, a controller on hidden states can use only the tracked signal.
    return shape_.hidden > 0 ? track(state, next[regulator_.estimator().trackedSensor()])
                             : regulator_.follow(readings, next, options_);
}

} // namespace dl
