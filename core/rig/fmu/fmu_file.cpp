#include "core/rig/fmu/fmu_file.h"

#include "core/base/files.h"
#include "core/base/text.h"
#include "core/import/table/encoding.h"
#include "core/import/table/limits.h"
#include "core/import/table/zip_archive.h"
#include "core/platform/files.h"
#include "core/platform/shared_library.h"

#include <algorithm>
#include <set>

namespace dl::fmi {
namespace {

/// With forward slashes, which some tools on Windows do not write. Empty for a folder.
std::vector<std::string> safeEntryNames(const table::ZipArchive& archive) {
    constexpr std::size_t kMostEntries = 20'000;
    constexpr std::size_t kDeepest = 32;
    std::vector<std::string> names = archive.names();
    if (names.size() > kMostEntries) {
        throw InputError("It holds more than 20,000 files, which is the limit.");
    }
    for (std::string& name : names) {
        std::ranges::replace(name, '\\', '/');
        std::vector<std::string> parts = split(name, "/");
        const std::string shown = inQuotes(table::repairedUtf8(name));
        if (name.starts_with('/') || name.find(':') == 1 || std::ranges::count(parts, "..") > 0) {
            throw InputError("Its entry " + shown + " leads outside the archive, so nothing was unpacked.");
        }
        if (parts.size() > kDeepest) {
            throw InputError("Its entry " + shown + " lies more than 32 folders deep, which is the limit.");
        }
        name = name.ends_with('/') ? "" : std::filesystem::path(name).lexically_normal().generic_string();
    }
    return names;
}

void requireBinary(const ModelDescription& description, std::span<const std::string> names) {
    const std::string needed = binaryPath(description);
    if (std::ranges::count(names, needed) > 0) {
        return;
    }
    std::set<std::string> systems;
    for (const std::string& name : names) {
        if (const std::vector<std::string> parts = split(name, "/");
            parts.size() > 2 && parts[0] == "binaries") {
            systems.insert(table::repairedUtf8(parts[1]));
        }
    }
    throw InputError(
        "It has no binary for this computer, " + inQuotes(needed) + ". It has " +
        (systems.empty()
             ? "none at all"
             : "binaries for " + inQuotes(join(std::vector(systems.begin(), systems.end()), ", "))) +
        ". Export it on this system, or compile its sources.");
}

} // namespace

bool isFmuFile(const std::filesystem::path& file) {
    return file.extension() == ".fmu" || file.extension() == ".FMU";
}

std::string binaryPath(const ModelDescription& description) {
    return binaryFolder(description.version) + "/" + description.identifier +
           std::string(platform::binaryNames().libraryEnding);
}

FmuFile::FmuFile(std::filesystem::path file)
    : file_(std::move(file)), bytes_(readFile(file_, table::kMaxFileBytes)) {
    constexpr std::size_t kMostDescriptionBytes = std::size_t{64} << 20U;
    try {
        if (!bytes_.starts_with("PK")) {
            throw InputError("It is no zip archive, as every FMU is.");
        }
        const Progress progress;
        table::ZipArchive archive(bytes_, progress);
        const std::vector<std::string> names = safeEntryNames(archive);
        archive.checkStatedSize();
        const auto found = std::ranges::find(names, "modelDescription.xml");
        if (found == names.end()) {
            throw InputError("It holds no modelDescription.xml.");
        }
        const std::string xml = archive.unpack(static_cast<std::size_t>(found - names.begin()));
        if (xml.size() > kMostDescriptionBytes) {
            throw InputError("Its modelDescription.xml is larger than 64 MiB, which is the limit.");
        }
        description_ = parseModelDescription(xml);
        requireBinary(description_, names);
    } catch (const InputError& fault) {
        refuse(fault.what());
    }
}

void FmuFile::unpack(const std::filesystem::path& folder) const {
    const Progress progress;
    table::ZipArchive archive(bytes_, progress);
    const std::vector<std::string> names = safeEntryNames(archive);
    for (std::size_t index = 0; index < names.size(); ++index) {
        if (names[index].empty()) {
            continue;
        }
        const std::filesystem::path target = folder / names[index];
        const std::string entry = "Its entry " + inQuotes(table::repairedUtf8(names[index]));
        try {
            std::filesystem::create_directories(target.parent_path());
            const auto file =
                platform::WritableFile::createNew(target, platform::WritableFile::Readers::Owner);
            if (!file) {
                throw InputError(entry + " stands twice.");
            }
            if (const std::error_code fault = file->write(archive.unpack(index))) {
                throw std::system_error(fault);
            }
            // A unit may start programs from its resources.
            std::filesystem::permissions(target, std::filesystem::perms::owner_all);
        } catch (const InputError& fault) {
            refuse(fault.what());
        } catch (const std::system_error& fault) {
            refuse(entry + " cannot be unpacked: " + fault.code().message() + ".");
        }
    }
}

void FmuFile::refuse(const std::string& cause) const {
    throw InputError("Cannot use the FMU " + file_.string() + ". " + cause);
}

} // namespace dl::fmi
