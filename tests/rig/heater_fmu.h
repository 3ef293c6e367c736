// FMUs of the heater in tests/rig/units, compiled and packed for a test.
#pragma once

#include "core/rig/fmu/model_description.h"
#include "tests/rig/workshop.h"

#include <map>

namespace dl::test {

/// The bytes of each entry, by its name.
using FmuEntries = std::map<std::string, std::string>;

class HeaterFmu {
public:
    explicit HeaterFmu(fmi::Version version);

    const FmuEntries& entries() const { return entries_; }
    /// Returns the file. The entries named in `links` are marked as symbolic links.
    std::string packed(const FmuEntries& entries, const Texts& links = {});
    std::string packed() { return packed(entries_); }

    /// Whether its code has been loaded since it was last packed, and whether it was then ended in order.
    bool hasRun() const { return std::filesystem::exists(workshop_.path("mark")) || wasTerminated(); }
    bool wasTerminated() const { return std::filesystem::exists(workshop_.path("mark.ended")); }
    bool processIsAlive() const;

private:
    Workshop workshop_;
    FmuEntries entries_;
};

} // namespace dl::test
