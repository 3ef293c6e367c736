// Settings inside a session file.
#pragma once

#include "core/base/archive.h"
#include "core/settings/settings.h"

namespace dl {

/// As scenario text, so that a setting added later needs no migration.
void serializeSettings(Archive& archive, Settings& settings);

} // namespace dl
