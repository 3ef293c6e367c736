// Which thinning and how many past outputs suit a data file, found by trying them.
#pragma once

#include "core/exploration/searches/trials.h"

namespace dl {

struct DataAdvice {
    std::size_t every = 1;
    std::size_t lags = 0;
    bool changesSettings = false;
    std::string message;
};

/// Also drops the settings that describe one plant, one number of states or one scale of time.
Settings withPreparation(Settings settings, std::size_t every, std::size_t lags);

/// The setup's base must still have its tables.
DataAdvice adviseOnData(const TrialSetup& setup, Progress& progress);

} // namespace dl
