// How well an identified model follows a record.
#pragma once

#include "core/model/identification.h"

namespace dl {

/// Every measured signal as that model gives it on the recorded input, in physical units.
std::vector<std::vector<double>> signalsOf(const Model& model, const Identification& found,
                                           const TrainingData& data);

/// How that model follows the rows from `firstRow` on, in the way in which it was fitted.
FitReport fitOf(const Model& model, const Identification& found, const TrainingData& data,
                std::size_t firstRow);

/// Sets `fit` and the explained shares, for the model `tested`.
void judge(Identification& found, const TrainingData& data);

/// The error of `found.model` on another record from `firstRow` on, as a share of that signal's own moves.
/// Both are without what lasts longer than `rows`.
double unexplainedShare(const Identification& found, const TrainingData& data, std::size_t firstRow,
                        double rows);

/// The RMS of what is left of that error, in physical units, once a model of the loads has foretold all that
/// it can from the error's own past. Under feedback a swinging load lets a wrong model fit better, but not by
/// this measure.
double predictionErrorOf(const Identification& found, const TrainingData& data, std::size_t firstRow,
                         double rows);
/// The errors behind that RMS.
std::vector<double> predictionErrorsOf(const Identification& found, const TrainingData& data,
                                       std::size_t firstRow, double rows);

/// The size of the error, by the first measure and in physical units, that an unmeasured load of 1 leaves
/// near a level.
double loadErrorOf(const Identification& found, double level, double rows);

/// Whether the record leaves open if more input raises or lowers the tracked signal.
bool leavesSignInDoubt(const Identification& found, const TrainingData& data, const ModelChoice& choice = {});

} // namespace dl
