#include "core/settings/stored_settings.h"

#include "core/settings/scenario.h"

namespace dl {

void transferSettings(Archive& archive, Settings& settings) {
    std::string text = scenarioText(settings);
    archive.text(text);
    if (archive.loading()) {
        settings = parseScenario(text);
        if (archive.format() == 1) {
            settings.set(Key::Defaults, 1.0);
        }
    }
}

} // namespace dl
