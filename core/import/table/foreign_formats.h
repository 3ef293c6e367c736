// Formats that are recognised but not read.
#pragma once

#include <span>
#include <string>

namespace dl::table {

/// Throws InputError, with the format's name and a way to convert it, if the file starts like one of them.
void refuseForeignFormat(std::string_view bytes);

/// The same for a zip archive with these entries.
void refuseForeignArchive(std::span<const std::string> entries);

} // namespace dl::table
