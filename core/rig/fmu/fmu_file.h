// An FMU as an archive from a stranger. Nothing here runs any of its code.
#pragma once

#include "core/rig/fmu/model_description.h"

#include <filesystem>

namespace dl::fmi {

bool isFmuFile(const std::filesystem::path& file);

/// Within the archive.
std::string binaryPath(const ModelDescription& description);

/// All throw an InputError that names the file.
class FmuFile {
public:
    /// Refuses an archive that is unsafe or too large to unpack, and a unit that cannot run on this computer.
    explicit FmuFile(std::filesystem::path file);

    const ModelDescription& description() const { return description_; }
    const std::string& bytes() const { return bytes_; }
    /// Into a new folder. It makes only plain files there, so no link can lead out of it.
    void unpack(const std::filesystem::path& folder) const;

private:
    [[noreturn]] void refuse(const std::string& cause) const;

    std::filesystem::path file_;
    std::string bytes_;
    ModelDescription description_;
};

} // namespace dl::fmi
