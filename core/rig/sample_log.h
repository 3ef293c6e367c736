// The samples of a rig as a CSV file: the time in seconds, the input, the readings, and any second actuator.
#pragma once

#include "core/base/growing_file.h"
#include "core/rig/link.h"

namespace dl {

struct RigSample {
    std::size_t tick = 0; ///< counts the rig's periods, lost ones included
    double time = 0;      ///< in the rig's seconds
    State readings;
    double input = 0;                   ///< that acts from then on; NaN while nothing has been sent
    std::optional<double> secondHeater; ///< the same, where a task sets it
    Sides sides = Sides::One;
};

enum class LogClock {
    AsArrived,
    Evened ///< on closing, the times become whole periods, free of this computer's jitter
};

/// All throw InputError.
class SampleLog {
public:
    SampleLog(const std::filesystem::path& path, const Protocol& protocol, LogClock clock)
        : file_(std::in_place, path), protocol_(protocol), clock_(clock) {}

    void add(const RigSample& sample);
    /// `keptPeriod` is that of the link.
    void close(double keptPeriod);

private:
    std::string header(const RigSample& sample) const;

    std::optional<GrowingFile> file_; ///< nothing once it has been written anew
    const Protocol& protocol_;
    LogClock clock_;
    double start_ = 0;
    std::vector<RigSample> kept_;
};

} // namespace dl
