// NumPy's .npy and .npz files. Arrays of Python objects are pickles, and are never opened.
#pragma once

#include "core/import/table/table.h"
#include "core/import/table/zip_archive.h"

namespace dl::table {

bool startsLikeNpy(std::string_view bytes);
bool holdsNumpyArrays(const ZipArchive& archive);

/// Reads every array in the file. Columns go by their fields, or else by number. Throws InputError.
Table readNpy(std::string_view bytes, const Progress& progress);

/// Columns go by the names of the arrays. Throws InputError.
Table readNpz(ZipArchive& archive, const Progress& progress);

} // namespace dl::table
