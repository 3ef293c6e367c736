#pragma once

#include <string>

namespace dl {

/// The table of settings as Markdown: the whole of docs/settings.md.
std::string settingsPage();

} // namespace dl
