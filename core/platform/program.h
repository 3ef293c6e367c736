// Other programs: starting one and talking to it, and being such a one. Faults are thrown as
// std::system_error.
#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <string>

namespace dl::platform {

/// The word that starts this very program again, as the first of a command.
std::string ownProgram();

/// Its standard streams all lead here. It has none of our files open and gets none of the terminal's signals.
class RunningProgram {
public:
    /// The first word is looked for on the PATH.
    RunningProgram(std::span<const std::string> command, const std::filesystem::path& workingFolder);
    RunningProgram(const RunningProgram&) = delete;
    RunningProgram& operator=(const RunningProgram&) = delete;
    /// Kills it, with all that it has started.
    ~RunningProgram();

    /// Never waits. What the program does not take is lost.
    void write(std::string_view bytes) const;
    /// What comes first within so many seconds, which may be empty. Nothing once the program has ended.
    std::optional<std::string> read(double patience) const;
    /// After that: how it ended, such as "Segmentation fault" or "exit status 3". Empty for success.
    std::string failure() const;

private:
    struct Handles;
    std::unique_ptr<Handles> handles_;
};

/// The other side of a RunningProgram. It takes over standard input, and ends this process with its parent.
class ParentProgram {
public:
    ParentProgram();

    /// Waits for it. Nothing once the parent has gone.
    std::optional<std::string> readLine() const;
    /// In one piece, whatever else is being printed.
    void write(std::string_view bytes) const;

private:
    int input_; ///< a descriptor, as is the next
    int output_;
};

} // namespace dl::platform
