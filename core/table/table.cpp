#include "core/table/table.h"

#include "core/base/files.h"
#include "core/table/encoding.h"
#include "core/table/formats.h"
#include "core/table/limits.h"
#include "core/table/matlab/mat_reader.h"

#include <fstream>

namespace dl {
namespace {

Table readByContent(const std::filesystem::path& path, const ReadOptions& options, Progress& progress) {
    std::string head(std::min(checkedFileSize(path, table::kMaxFileBytes), table::kMatHeaderBytes), '\0');
    std::ifstream(path, std::ios::binary).read(head.data(), std::ssize(head));
    if (table::matVersionOf(head) == table::MatVersion::Hdf5) {
        return table::readHdf5Mat(path, progress);
    }
    return table::readContents(readFile(path, table::kMaxFileBytes), options, progress);
}

} // namespace

Table readTable(const std::filesystem::path& path, const ReadOptions& options, Progress& progress) {
    try {
        Table result = readByContent(path, options, progress);
        result.source = table::repairedUtf8(path.filename().string());
        progress.report(1);
        return result;
    } catch (const InputError& error) {
        // A message may quote the path, which is any bytes.
        throw InputError(table::repairedUtf8(error.what()),
                         error.settingKey().empty() ? "data.file" : error.settingKey());
    }
}

} // namespace dl
