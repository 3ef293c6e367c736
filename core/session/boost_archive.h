// Archive over Boost.Serialization's text archives.
//
// Only integers and binary objects reach Boost, and its own header is left out. So the text depends on no
// locale, word size or Boost version, infinities and NaN survive, and Boost never sizes anything from the
// file.
#pragma once

#include "core/base/archive.h"
#include "core/base/progress.h"

#include <functional>

namespace dl {

using SerializeAll = std::function<void(Archive&)>;

/// `expectedBytes` sizes the buffer and scales the progress.
std::string writeArchive(const SerializeAll& serialize, std::size_t expectedBytes, Progress& progress);

/// Throws InputError when the text does not hold exactly what `serialize` asks for.
void readArchive(std::string_view text, int format, const SerializeAll& serialize, Progress& progress);

} // namespace dl
