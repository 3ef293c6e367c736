// A change of one setting at one step of a run, written as "300: plant.gain=0.75".
#pragma once

#include "core/settings/settings.h"

namespace dl {

struct Event {
    std::size_t step = 0;
    Assignment change;
};

std::string textOf(const Event& event);

/// The events of `run.events`, in the order of their steps. Throws InputError.
std::vector<Event> scheduledEvents(const Settings& settings);

/// Whether a run goes on when this setting changes, and notices the change.
bool steersRun(Key key);

/// Whether a run can go on under the changed settings.
bool runSurvives(const Settings& before, const Settings& after);

} // namespace dl
