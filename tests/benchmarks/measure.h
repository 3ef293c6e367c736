#pragma once

#include "tests/support/scenarios.h"

#include <benchmark/benchmark.h>

#include <chrono>

namespace dl::bench {

using test::studyOf;

template <class Work>
double microsecondsOf(const Work& work) {
    const auto start = std::chrono::steady_clock::now();
    work();
    return std::chrono::duration<double, std::micro>(std::chrono::steady_clock::now() - start).count();
}

double quantile(std::vector<double> values, double share);

/// This thread's calls of malloc and posix_memalign so far.
std::size_t allocations();
double residentMebibytes();
/// The most that the process has held since the last reset.
double peakMebibytes();
void resetPeakMemory();

} // namespace dl::bench
