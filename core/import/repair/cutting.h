// One table as unbroken segments at one sample time.
#pragma once

#include "core/import/roles/column_roles.h"
#include "core/import/segment.h"

namespace dl::importing {

struct Experiment {
    std::vector<Segment> segments;
    double sampleTime = 0; ///< In seconds; 0 when unknown.
    std::vector<std::string> notes;
    std::vector<double> wrapPeriods; ///< See Signal. One for each state, or none.
};

/// Takes the row range, mends what it can, cuts the rest at gaps, breaks and jumps in time, and resamples if
/// asked to.
Experiment cutExperiment(const Table& table, const ChosenColumns& columns, const ImportOptions& options,
                         Progress& progress);

/// `1 row`, `2 rows`.
std::string countOf(std::size_t count, const std::string& noun);

} // namespace dl::importing
