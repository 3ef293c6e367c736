// A process without a console, in a job that ends it and all that it starts when this process ends.
#pragma once

#include "core/platform/windows/system.h"

#include <chrono>
#include <filesystem>
#include <optional>
#include <span>

namespace dl::platform {

struct JobOptions {
    std::filesystem::path workingFolder;
    /// Both or neither, and inheritable. The second is for output and errors. It gets no other handle.
    HANDLE input = nullptr;
    HANDLE output = nullptr;
    std::size_t memoryBytes = 0; ///< 0 for no limit
};

class JobProcess {
public:
    JobProcess(std::span<const std::string> command, const JobOptions& options);
    ~JobProcess();

    /// Nothing if it still runs after that time.
    std::optional<DWORD> exitCode(std::chrono::milliseconds patience) const;
    std::chrono::nanoseconds processorTime() const;

private:
    OwnedHandle job_;
    OwnedHandle process_;
};

} // namespace dl::platform
