#include "core/older/stored_settings.h"

#include "core/settings/scenario.h"

namespace dl {

void serializeSettings(Archive& archive, Settings& settings) {
    std::string text = scenarioText(settings);
    archive.text(text);
    if (archive.loading()) {
        settings = parseScenario(text);
        if (static_cast<std::size_t>(archive.format()) < settings.count(Key::Defaults)) {
            settings.set(Key::Defaults, static_cast<double>(archive.format()));
        }
    }
}

} // namespace dl
