// A model with loads, run as the Kalman filter that predicts each reading from those before it. Under
// feedback the input answers the loads, which biases a fit by the free run, but not one by these errors (the
// prediction-error method). All here requires a model that has `loads`.
#pragma once

#include "core/model/fitting/free_run.h"

namespace dl {

/// Loads with which the filter follows the sensor up to about that frequency, in radians a row.
LoadModel loadsFollowedUpTo(const Model& model, double frequency);

/// The run by which models are fitted: their free run, or if they have loads, the same with the errors of the
/// predictions one step ahead. Either all have loads or none.
void runAsFitted(std::span<const Model> models, const Record& record, const FreeRunOptions& options,
                 std::span<double> errors, std::span<ModelState> states = {});

inline void runAsFitted(const Model& model, const Record& record, const FreeRunOptions& options,
                        std::span<double> errors, std::span<ModelState> states = {}) {
    runAsFitted({&model, 1}, record, options, errors, states);
}

/// Each output of a piece in steps of one row, foretold from the inputs and from the readings up to `horizon`
/// rows before it.
std::vector<double> predictionsAhead(const Model& model, const RecordPiece& piece, std::size_t horizon);

/// Passes a signal in steps of one row through the filter that turns the model's misses into the errors of
/// its predictions.
void filterAsPredicting(std::vector<double>& values, const Model& model);

/// The share of the variance of those errors that is the sensor's own noise.
double sensorShareOfErrors(const Model& model);

} // namespace dl
