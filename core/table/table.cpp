#include "core/table/table.h"

#include "core/base/files.h"
#include "core/table/encoding.h"
#include "core/table/limits.h"
#include "core/table/text_reader.h"

namespace dl {

Table readTable(const std::filesystem::path& path, const ReadOptions& options, Progress& progress) {
    Table result = table::readText(readFile(path, table::kMaxFileBytes), options, progress);
    result.source = table::repairedUtf8(path.filename().string());
    return result;
}

} // namespace dl
