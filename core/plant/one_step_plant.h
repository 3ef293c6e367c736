// A one-step model as a plant.
#pragma once

#include "core/model/one_step/one_step_fit.h"
#include "core/plant/plant.h"

namespace dl {

/// The physical readings at rest at a physical level.
State steadySignals(const RestingModel& model, const OneStepFit& fit, double level);

/// Gives the plant that model's dynamics, with its noise, its dead time and its paths.
void moveAs(Plant& plant, const RestingModel& model, const OneStepFit& fit);

} // namespace dl
