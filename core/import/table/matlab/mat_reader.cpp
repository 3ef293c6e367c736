#include "core/import/table/matlab/mat_reader.h"

#include "core/base/error.h"
#include "core/import/table/arrays/packed_workspace.h"
#include "core/import/table/arrays/workspace_table.h"
#include "core/import/table/limits.h"
#include "core/import/table/matlab/mat_formats.h"
#include "core/import/table/matlab/modelica_result.h"

#include <system_error>

namespace dl::table {
namespace {

/// In a child process, where a crash of HDF5 costs only this file.
void loadMatHdf5Apart(std::string_view bytes, Workspace& workspace, const Progress& progress) {
    const std::chrono::seconds time(kHdf5Seconds + (bytes.size() >> 20U));
    platform::ChildResult result;
    try {
        result = platform::runInChildProcess(hdf5Reading(), bytes, {time, kHdf5MemoryBytes},
                                             [&] { progress.throwIfCancelled(); });
    } catch (const std::system_error& fault) {
        throw InputError("Cannot start the process that reads MATLAB v7.3 files: " + fault.code().message() +
                         ". A file saved with save -v7 needs none.");
    }
    switch (result.end) {
    case platform::ChildEnd::Answered:
        if (unpack(result.answer, workspace)) {
            return;
        }
        [[fallthrough]];
    case platform::ChildEnd::Crashed:
        failOnDamagedMat("the HDF5 library crashed on it");
    case platform::ChildEnd::OutOfTime:
        failOnDamagedMat("reading it took more than " + std::to_string(time.count()) +
                         " s, which is the limit");
    case platform::ChildEnd::OutOfMemory:
        failOnDamagedMat("reading it took more than " + std::to_string(kHdf5MemoryBytes >> 30U) +
                         " GiB of memory, which is the limit");
    case platform::ChildEnd::Stalled:
        throw InputError(
            "The process that reads MATLAB v7.3 files stood still. Try again, or save with save -v7.");
    }
}

} // namespace

platform::ChildWork hdf5Reading() {
    return {"hdf5", [](std::string_view bytes) {
                try {
                    Workspace loaded;
                    loadMatHdf5(bytes, loaded);
                    return packed(loaded);
                } catch (const InputError& refusal) {
                    return packed(refusal);
                }
            }};
}

void failOnDamagedMat(const std::string& cause) {
    throw InputError("The MATLAB file is damaged or cut short (" + cause + ").", "data.file");
}

std::optional<MatVersion> matVersionOf(std::string_view head) {
    using namespace std::string_view_literals;
    const std::string_view mark = head.size() >= kMatHeaderBytes ? head.substr(kMatHeaderBytes - 4, 4) : "";
    if (mark == "\0\1IM"sv || mark == "\1\0MI"sv) {
        return MatVersion::Level5;
    }
    if (mark == "\0\2IM"sv || mark == "\2\0MI"sv) {
        return MatVersion::Hdf5;
    }
    return startsLikeMatLevel4(head) ? std::optional(MatVersion::Level4) : std::nullopt;
}

Table readMat(std::string_view bytes, MatVersion version, const Progress& progress) {
    Workspace workspace;
    if (version == MatVersion::Hdf5) {
        loadMatHdf5Apart(bytes, workspace, progress);
        return tableOf(workspace, "MATLAB v7.3", progress);
    }
    (version == MatVersion::Level4 ? loadMatLevel4 : loadMatLevel5)(bytes, workspace, progress);
    if (isModelicaResult(workspace)) {
        return tableOfModelicaResult(workspace);
    }
    return tableOf(workspace, version == MatVersion::Level4 ? "MATLAB v4" : "MATLAB v5 to v7", progress);
}

} // namespace dl::table
