// Traces and records as CSV for other programs. Where the period is known, a last column "time" gives the
// seconds since the first row. It comes last so that scripts which count columns go on working.
#pragma once

#include "core/numeric/training_data.h"
#include "core/run/trace.h"

namespace dl {

std::string timedTraceHeader(TraceShape shape, double sampleTime);
std::string timedTraceRow(const StepRecord& record, double sampleTime);

void writeTimedCsv(const Trace& trace, double sampleTime, std::ostream& out, Progress& progress);
void writeTimedCsv(const TrainingData& data, std::ostream& out);

} // namespace dl
