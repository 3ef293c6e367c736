#include "core/table/matlab/mat_reader.h"

#include "core/base/error.h"
#include "core/table/arrays/workspace_table.h"
#include "core/table/matlab/mat_formats.h"
#include "core/table/matlab/modelica_result.h"

namespace dl::table {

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
    (version == MatVersion::Level4 ? loadMatLevel4 : loadMatLevel5)(bytes, workspace, progress);
    if (isModelicaResult(workspace)) {
        return tableOfModelicaResult(workspace);
    }
    return tableOf(workspace, version == MatVersion::Level4 ? "MATLAB v4" : "MATLAB v5 to v7", progress);
}

Table readHdf5Mat(const std::filesystem::path& path, const Progress& progress) {
    Workspace workspace;
    loadMatHdf5(path, workspace, progress);
    return tableOf(workspace, "MATLAB v7.3", progress);
}

} // namespace dl::table
