// What speaks against a study before any run, each with its cause and its remedy.
#pragma once

#include "core/design/tuning_stage.h"
#include "core/stability/condition.h"

namespace dl {

/// What a study has found against itself before any run.
struct RecordFindings {
    /// The plant's noise, and how far it strays in one step from measured data; scaled.
    double plantMisfit = 0;
    std::optional<Condition> data;
    std::optional<Condition> roles;  ///< where their guess may be wrong
    std::vector<Condition> warnings; ///< on the record, where it is no fault
};

double plantMisfitOf(const TuningStage& stage);
/// Data from which no controller can be learned, whatever the settings.
std::optional<Condition> faultOfData(const ModelStage& stage);
std::optional<Condition> doubtOnRoles(const TrainingData& data);
/// `fault` is that of the data, if there is one.
std::vector<Condition> warningsOnRecord(const ModelStage& stage,
                                        const std::shared_ptr<const TrainingData>& validation,
                                        const std::optional<Condition>& fault, Interval targets);

} // namespace dl
