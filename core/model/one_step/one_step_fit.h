// From a record to a one-step model. The widths, the hidden states and the dead time are chosen on three
// quarters of the rows. The last quarter judges that model, and only then joins the fit of the one that the
// controller is built on.
#pragma once

#include "core/model/fit_report.h"
#include "core/model/one_step/prediction_error.h"
#include "core/model/one_step/steady_states.h"

namespace dl {

/// A model with the steady states that belong to it.
struct RestingModel : StochasticModel {
    SteadyStates steady;
};

struct OneStepFit {
    Scaling scaling; ///< of the readings and the input; hidden states have no other unit than the model's
    std::size_t tracked = 0;
    RestingModel fitted; ///< to all rows
    RestingModel tested; ///< without the held-out ones
    FitReport report;    ///< of `tested`, on those

    /// The RMS error of the tracked sensor, in scaled units.
    double sensorError() const { return std::sqrt(fitted.noise.sensors[tracked]); }
    bool isUsable() const { return report.percent[tracked] >= 40; }

    /// `report` is computed again from the record.
    void serialize(Archive& archive, const TrainingData& data);
};

/// What the readings are taken for.
enum class Sensing {
    WholeState, ///< with so little noise that a regression from row to row serves
    Partial,    ///< they may be noisy, late, or hide up to two states
};

/// The models that fit about equally well, the likeliest first. For the whole state there is at most one.
/// There is none where the record is too short, or no model can rest anywhere. Throws Cancelled.
std::vector<OneStepFit> fitOneStepModels(const TrainingData& data, std::size_t tracked, Sensing sensing,
                                         const Progress& progress);

/// On the branch that lies nearest to the record. They are empty if the model rests nowhere there.
RestingModel withSteadyStates(StochasticModel plant, std::span<const Stretch> record, std::size_t tracked);

/// The last quarter is judged, or of a long record its end.
std::size_t firstJudgedRow(const TrainingData& whole);

} // namespace dl
