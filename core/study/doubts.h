// What speaks against a study before any run, each with its cause and its remedy.
#pragma once

#include "core/study/study.h"

namespace dl {

/// These need the study up to its design.
Evidence evidenceOf(const Study& study, const Progress& progress);
double plantMisfitOf(const Study& study);
/// Data from which no controller can be learned, whatever the settings.
std::optional<Condition> faultOfData(const Study& study);

/// Runs the loop through its targets once, without events. Where it fails, settings are changed one at a time
/// to find the one at fault. A baseline, and faulty data, are not rehearsed. The study must come from
/// buildStudy, and keeps the answer.
const std::optional<Condition>& faultInRehearsal(const Study& study);

} // namespace dl
