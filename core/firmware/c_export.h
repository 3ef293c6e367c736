// The controller as two files of C99. docs/firmware.md describes them.
#pragma once

#include "core/simulation/simulation.h"

#include <filesystem>

namespace dl {

struct CExport {
    std::string name;
    std::string header;
    std::string source;
    Verdict verdict = Verdict::Undecided; ///< of the exported controller
    std::size_t samples = 0;              ///< in its envelope
    std::size_t centres = 0;
};

/// With all that the run has learned. `settings` are the user's latest. Throws InputError.
CExport exportAsC(const Simulation& simulation, const Settings& settings, const std::string& name,
                  const Progress& progress);

/// Writes NAME.h and NAME.c, and makes the folder if need be. Throws InputError.
void writeCExport(const CExport& exported, const std::filesystem::path& folder);

} // namespace dl
