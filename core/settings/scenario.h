// A scenario: settings as a flat JSON object of dotted keys.
#pragma once

#include "core/settings/settings.h"

#include <filesystem>

namespace dl {

/// Paths in the text are relative to `folder`. Throws InputError.
Settings parseScenario(std::string_view json, const std::filesystem::path& folder = {});

Settings loadScenario(const std::filesystem::path& file);

/// The given settings. With a `folder`, paths are written relative to it.
std::string scenarioText(const Settings& settings, const std::filesystem::path& folder = {});

void saveScenario(const Settings& settings, const std::filesystem::path& file);

/// Resolves the data files against `folder`, so that they are still found from another working folder.
void anchorPaths(Settings& settings, const std::filesystem::path& folder);

} // namespace dl
