// What to record next, where a record is thin or hides the plant.
#pragma once

#include "core/design/model_stage.h"

namespace dl {

struct ExperimentPlan {
    std::vector<double> levels; ///< of the input, in physical units
    std::size_t hold = 0;       ///< in rows

    bool operator==(const ExperimentPlan&) const = default;
};

/// Whether the controller rests on a model from a few steps or two inputs only, or on one whose constants are
/// in doubt.
bool isThin(const ModelStage& stage);

/// Large and small moves among the inputs that hold the targets on the model, each long enough to show the
/// response. Needs an identified model.
ExperimentPlan nextExperiment(const ModelStage& stage, Interval targets);

/// The same with no model to trust: a little beyond the recorded inputs, and about as long as the record.
ExperimentPlan exploringExperiment(const ModelStage& stage);

/// The targets, moved as far as need be to leave room before the trip limits.
Interval clearOf(Interval trip, Interval targets);

/// As one sentence, in seconds where the record has a clock.
std::string inWords(const ExperimentPlan& plan, const TrainingData& data);

} // namespace dl
