// Sessions in .dls files. Both directions throw InputError.
#pragma once

#include "core/session/session.h"

#include <filesystem>

namespace dl {

/// Atomic: the old file stays whole unless the new one is complete and passes the checks of loading.
/// A run whose state would not pass them is saved as a pinned run. Returns a note that says so, or an empty
/// text.
std::string saveSession(const Session& session, const std::filesystem::path& file, Progress& progress);

Session loadSession(const std::filesystem::path& file, const PlantFactory& makePlant, Progress& progress);

/// By its signature or its ending.
bool isSessionFile(const std::filesystem::path& file);

} // namespace dl
