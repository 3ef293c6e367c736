// The exported C as an FMU for FMI 2.0 co-simulation. docs/fmi-modbus.md describes it.
#pragma once

#include "core/export/firmware_plan.h"

#include <filesystem>

namespace dl {

struct WrittenFmu {
    std::string binary;  ///< within the archive; empty if it holds only sources
    std::string warning; ///< whole sentences on why it does, and what that means
};

/// An FMU runs on a computer, so nothing need be cut.
BudgetChoice uncutBudget();

/// Makes the file's folder if need be. The compiler is the environment's CC, or else cc, gcc or clang. Throws
/// InputError and Cancelled.
WrittenFmu writeFmu(const FirmwarePlan& plan, const std::string& name, const std::filesystem::path& file,
                    const Progress& progress);

} // namespace dl
