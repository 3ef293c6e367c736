// Between the controller's scaled units and those of a one-step model.
#pragma once

#include "core/model/one_step/one_step_fit.h"

namespace dl {

/// The model's own units, with one for each hidden state.
inline Scaling unitsOfStates(const OneStepFit& fit) {
    Scaling units = fit.scaling;
    units.states.resize(fit.fitted.model.states());
    return units;
}

/// Its physical() leads from the controller's units to the model's, and its scaled() back.
inline Scaling inModelUnits(const Scaling& controller, const OneStepFit& fit) {
    const auto converted = [](AxisScale own, AxisScale model) {
        return AxisScale{model.scaled(own.centre), own.halfRange / model.halfRange};
    };
    Scaling units = unitsOfStates(fit);
    std::ranges::transform(controller.states, units.states, units.states.begin(), converted);
    units.input = converted(controller.input, units.input);
    return units;
}

} // namespace dl
