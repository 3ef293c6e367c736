#include "core/import/table/table.h"

#include "core/base/files.h"
#include "core/import/table/encoding.h"
#include "core/import/table/formats.h"
#include "core/import/table/limits.h"

namespace dl {

Table readTable(const std::filesystem::path& path, const ReadOptions& options, Progress& progress) {
    try {
        Table result = table::readContents(readFile(path, table::kMaxFileBytes), options, progress);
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
