// A lesson is a scenario with steps, each a text and perhaps a change of settings.
#pragma once

#include "core/settings/settings.h"

namespace dl {

struct LessonStep {
    std::string text;
    std::vector<Assignment> changes;
};

/// Both throw InputError for a key or a value that is not valid.
std::vector<LessonStep> lessonSteps(const Settings& settings);
std::vector<Key> lessonControls(const Settings& settings);

} // namespace dl
