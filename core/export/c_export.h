// The controller as two files of C99. docs/firmware.md describes them.
#pragma once

#include "core/export/firmware_plan.h"

#include <filesystem>

namespace dl {

struct CExport {
    std::string name;
    std::string header;
    std::string source;
};

/// Throws InputError.
CExport exportAsC(const FirmwarePlan& plan, const std::string& name);

/// Writes NAME.h and NAME.c, and makes the folder if need be. Throws InputError.
void writeCExport(const CExport& exported, const std::filesystem::path& folder);

} // namespace dl
