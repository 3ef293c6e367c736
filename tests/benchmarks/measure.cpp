#include "tests/benchmarks/measure.h"

#include "widgets/look/look.h"

#include <QApplication>
#include <QTemporaryDir>

#include <malloc.h>
#include <unistd.h>

#include <fstream>

namespace {
thread_local std::size_t allocationCount = 0;
} // namespace

// Every allocation ends in one of these two, so replacing them counts all. NOLINTBEGIN
extern "C" void* __libc_malloc(std::size_t size);

extern "C" void* malloc(std::size_t size) noexcept {
    ++allocationCount;
    return __libc_malloc(size);
}

extern "C" int posix_memalign(void** result, std::size_t alignment, std::size_t size) noexcept {
    ++allocationCount;
    *result = memalign(alignment, size);
    return *result != nullptr ? 0 : ENOMEM;
}
// NOLINTEND

namespace dl::bench {

std::size_t allocations() {
    return allocationCount;
}

double residentMebibytes() {
    malloc_trim(0);
    double pages = 0;
    std::ifstream("/proc/self/statm") >> pages >> pages;
    return std::ldexp(pages * static_cast<double>(sysconf(_SC_PAGESIZE)), -20);
}

double peakMebibytes() {
    std::ifstream status("/proc/self/status");
    double kibibytes = NAN;
    for (std::string word; status >> word && word != "VmHWM:";) {
    }
    status >> kibibytes;
    return kibibytes / 1024;
}

void resetPeakMemory() {
    malloc_trim(0);
    std::ofstream("/proc/self/clear_refs") << 5;
}

double quantile(std::vector<double> values, double share) {
    std::ranges::sort(values);
    return values[static_cast<std::size_t>(share * static_cast<double>(values.size() - 1))];
}

} // namespace dl::bench

int main(int argc, char** argv) {
    const QTemporaryDir home;
    qputenv("XDG_CONFIG_HOME", home.filePath("config").toUtf8());
    qputenv("XDG_DATA_HOME", home.filePath("data").toUtf8());
    benchmark::Initialize(&argc, argv);
    const QApplication application(argc, argv);
    dl::Theme::instance().setLook({});
    benchmark::RunSpecifiedBenchmarks();
    benchmark::Shutdown();
}
