// Changes of plant or data, which take with them the settings that made sense only for the old ones.
#pragma once

#include "core/settings/settings.h"

namespace dl {

Settings withPlant(Settings settings, const std::string& name);

/// No files: back to generated data.
Settings withDataFiles(Settings settings, const Texts& files);

/// Targets belong to one state.
Settings withoutTargets(Settings settings);

} // namespace dl
