// Where threads run, and how urgently.
#pragma once

#include <cstddef>

namespace dl::platform {

/// The cores on which the calling thread is allowed to run. At least one.
std::size_t allowedCores();

/// Lowers the calling thread's priority, which the threads that it starts inherit.
void runInBackground();

} // namespace dl::platform
