// Which thinning and how many past outputs suit a data file, found by trying them.
#pragma once

#include "core/study/trials.h"

namespace dl {

struct DataAdvice {
    std::size_t every = 1;
    std::size_t lags = 0;
    bool changesSettings = false;
    std::string message;
};

/// The bench's base must be a whole study that still has its tables.
DataAdvice adviseOnData(const Bench& bench, Progress& progress);

} // namespace dl
