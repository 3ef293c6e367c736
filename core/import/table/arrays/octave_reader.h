// The text format that Octave's `save` writes by default.
#pragma once

#include "core/import/table/table.h"

#include <string_view>

namespace dl::table {

bool startsLikeOctaveText(std::string_view text);

/// Variables become columns as those of a MATLAB file do. Throws InputError.
Table readOctaveText(std::string_view text, const Progress& progress);

} // namespace dl::table
