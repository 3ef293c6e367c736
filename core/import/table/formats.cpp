#include "core/import/table/formats.h"

#include "core/import/table/arrays/numpy_reader.h"
#include "core/import/table/arrays/octave_reader.h"
#include "core/import/table/foreign_formats.h"
#include "core/import/table/matlab/mat_reader.h"
#include "core/import/table/text/text_reader.h"
#include "core/import/table/workbook/xlsx_reader.h"

namespace dl::table {

Table readContents(std::string bytes, const ReadOptions& options, Progress& progress) {
    if (bytes.starts_with("PK\3\4")) {
        ZipArchive archive(bytes, progress);
        refuseForeignArchive(archive.names());
        return holdsNumpyArrays(archive) ? readNpz(archive, progress) : readXlsx(archive, options, progress);
    }
    if (const std::optional<MatVersion> version = matVersionOf(bytes)) {
        return readMat(bytes, *version, progress);
    }
    if (startsLikeNpy(bytes)) {
        return readNpy(bytes, progress);
    }
    if (startsLikeOctaveText(bytes)) {
        return readOctaveText(bytes, progress);
    }
    refuseForeignFormat(bytes);
    return readText(std::move(bytes), options, progress);
}

} // namespace dl::table
