// How well a one-step model follows a record.
#pragma once

#include "core/model/one_step/one_step_fit.h"

namespace dl {

/// On the rows from `firstRow` on. A free run judges the model if it follows those. No run can follow a plant
/// that is unstable, chaotic or under loads, and then predictions judge it, over the time in which the signal
/// moves. They are compared with the best that can be foretold without the input.
FitReport fitOf(const RestingModel& model, const OneStepFit& fit, const TrainingData& data,
                std::size_t firstRow);

/// The RMS without the worst twentieth. Else a few flares, which no model foretells to the step, would hide
/// how a model does on all other rows.
double trimmedRms(std::vector<double> errors);

/// The errors with which `tested` foretells each next reading of the tracked signal on the judged rows, in
/// physical units.
std::vector<double> predictionErrorsOf(const OneStepFit& fit, const TrainingData& data);

/// Whether a model with hidden states, which no free run could judge, has a fit below that percentage that
/// the sensor's noise does not account for. Such a model may have missed what makes the plant run away.
bool fallsShortOf(double percent, const OneStepFit& fit, const TrainingData& data);

} // namespace dl
