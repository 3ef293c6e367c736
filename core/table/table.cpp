#include "core/table/table.h"

#include "core/base/files.h"
#include "core/table/encoding.h"
#include "core/table/limits.h"
#include "core/table/matlab/mat_reader.h"
#include "core/table/text/text_reader.h"
#include "core/table/workbook/xlsx_reader.h"

#include <fstream>

namespace dl {
namespace {

Table readByContent(const std::filesystem::path& path, const ReadOptions& options, Progress& progress) {
    constexpr std::size_t kSignatureBytes = 128;
    std::string head(std::min(checkedFileSize(path, table::kMaxFileBytes), kSignatureBytes), '\0');
    std::ifstream(path, std::ios::binary).read(head.data(), std::ssize(head));
    if (head.starts_with("PK\3\4")) {
        return table::readXlsx(path, options, progress);
    }
    if (table::startsLikeMatFile(head)) {
        return table::readMat(path, progress);
    }
    if (head.starts_with("\xD0\xCF\x11\xE0")) {
        throw InputError(
            "The file is an old .xls workbook, or one with a password. Save it as plain .xlsx or CSV.");
    }
    // Its variables follow one another, and would read as one long column.
    if (head.starts_with("# Created by Octave")) {
        throw InputError("The file is in Octave's own text format. Write it with save -v7 instead.");
    }
    return table::readText(readFile(path, table::kMaxFileBytes), options, progress);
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
