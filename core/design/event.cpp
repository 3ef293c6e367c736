#include "core/design/event.h"

#include "core/base/archive.h"
#include "core/base/error.h"
#include "core/base/text.h"
#include "core/settings/value.h"

namespace dl {
namespace {

Event parseEvent(std::string_view text) {
    const std::size_t colon = text.find(':');
    const std::optional<double> step = parseNumber(text.substr(0, colon));
    const std::optional<Assignment> change =
        splitAssignment(text.substr(colon == std::string_view::npos ? 0 : colon + 1));
    if (!step || !change || *step < 0 || *step > kMaxCounter || *step != std::floor(*step)) {
        throw InputError("write a whole step, a colon and key=value, as in “300: plant.gain=0.75”.");
    }
    Settings trial;
    const Key key = trial.setText(change->name, change->text);
    if (!steersRun(key)) {
        throw InputError(change->name + " cannot change during a run.");
    }
    if ((key == Key::Sigma || key == Key::GammaDelta) && trial.isAutomatic(key)) {
        throw InputError(change->name + " needs a number here.");
    }
    return {static_cast<std::size_t>(*step), *change};
}

} // namespace

std::string textOf(const Event& event) {
    return std::to_string(event.step) + ": " + event.change.name + "=" + event.change.text;
}

std::vector<Event> scheduledEvents(const Settings& settings) {
    std::vector<Event> events;
    for (const std::string& text : settings.texts(Key::RunEvents)) {
        try {
            events.push_back(parseEvent(text));
        } catch (const InputError& error) {
            refuseBecause(Key::RunEvents, "in " + inQuotes(text) + ": " + error.what());
        }
    }
    std::ranges::stable_sort(events, {}, &Event::step);
    return events;
}

bool steersRun(Key key) {
    return setting(key).change == Change::Live && setting(key).stage != Stage::Nothing;
}

bool runSurvives(const Settings& before, const Settings& after) {
    return std::ranges::all_of(differingKeys(before, after),
                               [](Key key) { return setting(key).change == Change::Live; });
}

} // namespace dl
