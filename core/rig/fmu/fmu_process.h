// An FMU in a process of its own, so that its crash or its hang is only a message. That host process is this
// program, started again with a private argument. Both ends of their exchange are here.
#pragma once

#include "core/platform/files.h"
#include "core/platform/program.h"
#include "core/rig/fmu/fmu_file.h"
#include "core/rig/link.h"
#include "core/rig/wire_text.h"

namespace dl::fmi {

/// A program that runs FMUs calls this before all else. It returns unless this process is such a host.
void hostFmuIfAsked(std::span<char* const> arguments);

/// Each request has one answer, which must come before the next request. Starting counts as the first.
class FmuProcess {
public:
    /// Starts the unit with the variables that the settings name. Throws InputError.
    FmuProcess(const FmuFile& file, const Settings& settings);
    FmuProcess(const FmuProcess&) = delete;
    FmuProcess& operator=(const FmuProcess&) = delete;
    ~FmuProcess();

    /// From its start values. The answer is the readings.
    void restart();
    /// The answer is the readings at the step's end.
    void step(double input, double seconds);
    /// The answer is the input that the unit then has.
    void setInput(double input);

    void setTimeout(std::optional<double> seconds) { timeout_ = seconds.value_or(kUsualTimeout); }
    bool isBusy() const { return askedAt_.has_value(); }
    /// Nothing if it does not come within so many seconds. What the unit prints is added to `remarks`. Throws
    /// LinkLost for a unit that has failed, crashed or taken too long.
    std::optional<State> answer(double patience, Texts& remarks);

private:
    static constexpr double kUsualTimeout = 10;

    void ask(const std::string& request);
    [[noreturn]] void fail(const std::string& reason, StopCause cause);

    double timeout_;
    std::optional<platform::TemporaryFolder> folder_;
    std::optional<platform::RunningProgram> host_; ///< nothing after a failure
    LineSplitter splitter_;
    std::optional<double> askedAt_;
    std::string lastRemark_; ///< since the last request
};

} // namespace dl::fmi
