#pragma once

#include "app/rig/port_choice.h"
#include "app/source.h"

#include <iosfwd>

namespace dl {

enum class ExitStatus { Done = 0, NotMet = 1, BadInput = 2 };

struct Streams {
    std::istream& in;
    std::ostream& out;
    std::ostream& err;
};

struct Invocation {
    std::string subcommand; ///< empty for the window
    Source source;
    std::filesystem::path trace;
    std::filesystem::path trainingTrace;
    std::filesystem::path save;
    std::filesystem::path out;
    Texts vary;
    std::size_t seeds = 1;
    std::optional<std::string> name;
    PortChoice rig;
    bool evenIfViolated = false;
    bool ownTargets = false;
    bool applied = false;
    std::optional<std::string> board;
    std::optional<std::string> ram;
    std::optional<std::string> flash;
    bool sketch = false;
    bool fmu = false;
};

/// The arguments after the program's name. --help and --version become subcommands. Throws InputError.
Invocation parseCommandLine(std::span<const std::string> arguments);

/// Throws InputError.
ExitStatus runSubcommand(const Invocation& invocation, const Streams& streams);

} // namespace dl
