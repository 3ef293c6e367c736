#pragma once

#include "core/base/progress.h"

#include <cstddef>
#include <functional>

namespace dl {

/// The cores that this process may use.
std::size_t availableCores();

/// Calls work(index, worker, progress) for each index below `count`, on up to `workers` threads numbered from
/// 0. The first exception cancels the rest and is rethrown.
void forEachInParallel(std::size_t count, std::size_t workers, Progress& progress,
                       const std::function<void(std::size_t index, std::size_t worker, Progress& own)>& work);

} // namespace dl
