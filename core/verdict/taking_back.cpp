#include "core/verdict/taking_back.h"

#include "core/settings/value.h"

namespace dl {

Fix takingBack(const Simulation& simulation, Changes which) {
    const auto isMeant = [&](std::string_view name) {
        return which == Changes::All || name.starts_with("plant.");
    };
    const Study& study = simulation.firstStudy();
    const Settings first = settingsOfTrainedPlant(study.settings);
    Fix fix{which == Changes::All ? "Start again without the changes" : "Start again with the trained plant",
            {},
            Destination::NewRun};
    for (const Key key : differingKeys(simulation.settings(), first)) {
        if (isMeant(setting(key).name)) {
            fix.changes.push_back({setting(key).name, textOf(first.value(key))});
        }
    }
    Texts kept;
    for (const Event& event : study.events) {
        if (!isMeant(event.change.name)) {
            kept.push_back(textOf(event));
        }
    }
    if (kept.size() < study.events.size()) {
        fix.changes.push_back({setting(Key::RunEvents).name, textOf(Value(kept))});
    }
    return fix;
}

} // namespace dl
