// Sessions in .dls files. Both directions throw InputError.
#pragma once

#include "core/session/session.h"

#include <filesystem>

namespace dl {

/// Atomic: the old file stays whole unless the new one is complete.
void saveSession(const Session& session, const std::filesystem::path& file, Progress& progress);

Session loadSession(const std::filesystem::path& file, const PlantFactory& makePlant, Progress& progress);

/// By its signature or its ending.
bool isSessionFile(const std::filesystem::path& file);

} // namespace dl
