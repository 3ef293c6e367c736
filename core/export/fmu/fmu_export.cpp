#include "core/export/fmu/fmu_export.h"

#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/text.h"
#include "core/control/export/c_text.h"
#include "core/export/c_export.h"
#include "core/export/fmu/fmu_description.h"
#include "core/platform/files.h"
#include "core/platform/program.h"
#include "core/platform/shared_library.h"
#include "core/rig/fmu/model_description.h"
#include "core/rig/wire_text.h"
#include "firmware_templates.h"

#include <boost/uuid/name_generator_sha1.hpp>
#include <boost/uuid/uuid_io.hpp>
#include <zip.h>

#include <cstdlib>
#include <ostream>

namespace dl {
namespace {

constexpr std::size_t kMostFmuBytes = std::size_t{1} << 30U;

/// Each entry's name and bytes.
using ArchiveEntries = std::vector<std::pair<std::string, std::string>>;

std::string wrapperOf(const FmuInterface& unit) {
    const auto cDouble = [](double value) {
        const std::string text = exactText(value);
        return text + (text.find_first_of(".e") == std::string::npos ? ".0" : "");
    };
    Texts starts;
    for (const FmuInput& input : unit.inputs) {
        starts.push_back(cDouble(input.start));
    }
    return filledTemplate(c_template::fmu, {{"NAME", unit.name},
                                            {"GUID", unit.guid},
                                            {"PERIOD", cDouble(unit.period)},
                                            {"STARTS", join(starts, ", ")}});
}

std::vector<Texts> compilerCommands() {
    const char* chosen = std::getenv("CC");
    const Texts words = split(chosen != nullptr ? chosen : "", " ");
    return words.empty() ? std::vector<Texts>{{"cc"}, {"gcc"}, {"clang"}} : std::vector<Texts>{words};
}

/// Returns why it failed, or an empty text.
std::string compileLibrary(const std::filesystem::path& folder, const Texts& sources,
                           const std::string& library, const Progress& progress) {
    constexpr double kPatience = 0.1;
    for (Texts command : compilerCommands()) {
        // Hidden names keep two exports of one name apart within one tool.
        command.insert(command.end(),
                       {"-std=c99", "-O2", "-shared", "-fPIC", "-fvisibility=hidden", "-o", library});
        command.insert(command.end(), sources.begin(), sources.end());
        command.emplace_back("-lm");
        std::optional<platform::RunningProgram> compiler;
        try {
            compiler.emplace(command, folder);
        } catch (const std::system_error&) {
            continue;
        }
        std::string printed;
        while (const std::optional<std::string> piece = compiler->read(kPatience)) {
            progress.throwIfCancelled();
            printed += *piece;
        }
        const std::string failure = compiler->failure();
        if (failure.empty() && std::filesystem::exists(folder / library)) {
            return {};
        }
        return "The C compiler " + inQuotes(command.front()) + " failed" +
               (failure.empty() ? "" : " with " + failure) +
               (printed.empty() ? "." : ": " + shownLine(printed.substr(0, printed.find('\n')), 300));
    }
    return "No C compiler was found.";
}

std::string zipped(const ArchiveEntries& entries, const std::filesystem::path& scratch) {
    // A fixed date, so that the same controller gives the same file.
    constexpr time_t kDate = 946'728'000;
    std::unique_ptr<zip_t, decltype(&zip_discard)> archive(
        zip_open(scratch.string().c_str(), ZIP_CREATE, nullptr), zip_discard);
    bool sound = archive != nullptr;
    for (const auto& [name, bytes] : entries) {
        zip_source_t* source =
            sound ? zip_source_buffer(archive.get(), bytes.data(), bytes.size(), 0) : nullptr;
        const zip_int64_t index =
            source != nullptr ? zip_file_add(archive.get(), name.c_str(), source, 0) : -1;
        sound = index >= 0 && zip_file_set_mtime(archive.get(), index, kDate, 0) == 0;
    }
    if (!sound || zip_close(archive.get()) != 0) {
        throw InputError("Cannot pack the FMU in " + scratch.parent_path().string() + ".");
    }
    // Closing has freed it.
    std::ignore = archive.release();
    return readFile(scratch, kMostFmuBytes);
}

} // namespace

BudgetChoice uncutBudget() {
    return {&boardNamed("computer")};
}

WrittenFmu writeFmu(const FirmwarePlan& plan, const std::string& name, const std::filesystem::path& file,
                    const Progress& progress) {
    const CExport controller = exportAsC(plan, name);
    FmuInterface unit = fmuInterfaceOf(plan, name);
    const boost::uuids::name_generator_sha1 uuidOf(boost::uuids::ns::oid());
    unit.guid = "{" + to_string(uuidOf(controller.header + controller.source + wrapperOf(unit))) + "}";
    const Texts sources{name + ".c", name + "_fmu.c"};
    ArchiveEntries entries{{"modelDescription.xml", modelDescriptionOf(plan, unit, sources)},
                           {"sources/" + name + ".h", controller.header},
                           {"sources/" + sources[0], controller.source},
                           {"sources/" + sources[1], wrapperOf(unit)}};
    WrittenFmu written;
    std::string bytes;
    try {
        const platform::TemporaryFolder scratch;
        const std::filesystem::path folder = scratch.path() / "sources";
        writeCExport(controller, folder);
        writeFile(folder / sources[1], [&](std::ostream& out) { out << entries.back().second; });
        const std::string library = name + std::string(platform::binaryNames().libraryEnding);
        if (const std::string failure = compileLibrary(folder, sources, library, progress); failure.empty()) {
            written.binary = fmi::binaryFolder(fmi::Version::Two) + "/" + library;
            entries.emplace_back(written.binary, readFile(folder / library, kMostFmuBytes));
        } else {
            written.warning =
                failure + " The FMU therefore holds only sources, which a tool must compile before it can "
                          "run them, as \"fmpy compile\" does. To get a binary, export again with a C "
                          "compiler installed.";
        }
        bytes = zipped(entries, scratch.path() / "unit.zip");
    } catch (const std::system_error& fault) {
        throw InputError("Cannot build the FMU in the folder for temporary files: " + fault.code().message() +
                         ".");
    }
    makeFolder(file.parent_path());
    writeFile(file, [&](std::ostream& out) { out << bytes; });
    return written;
}

} // namespace dl
