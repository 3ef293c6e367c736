// What speaks against a study before any run, each with its cause and its remedy.
#pragma once

#include "core/stability/condition.h"

namespace dl {

struct Study;

/// What a study has found against itself before any run.
struct RecordFindings {
    /// The plant's noise, and how far it strays in one step from measured data; scaled.
    double plantMisfit = 0;
    std::optional<Condition> data;
    std::optional<Condition> roles;  ///< where their guess may be wrong
    std::vector<Condition> warnings; ///< on the record, where it is no fault
};

/// These need the study up to its design.
Evidence evidenceOf(const Study& study, const Progress& progress);
double plantMisfitOf(const Study& study);
/// Data from which no controller can be learned, whatever the settings.
std::optional<Condition> faultOfData(const Study& study);
std::optional<Condition> doubtOnRoles(const TrainingData& data);
/// Needs the fault of the data, if there is one.
std::vector<Condition> warningsOnRecord(const Study& study, Interval targets);

} // namespace dl
