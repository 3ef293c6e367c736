// A lesson is a scenario with steps, each a text and perhaps a change of settings.
#pragma once

#include "core/settings/settings.h"

namespace dl {

/// What a step puts on screen: further plots of the run, or another view in place of those.
enum class LessonView {
    Error,
    Estimates,
    Steps,
    Margins,
    Theorem,
    Data,
    KernelInverse,
    // The parts of a step of Algorithm 1, in their order.
    Sample,
    Centre,
    Slab,
    Projection,
    Strip
};

struct LessonStep {
    std::string text;
    std::vector<Assignment> changes;
    std::vector<LessonView> views;      ///< written as show=NAME NAME among the changes
    std::optional<std::size_t> pauseAt; ///< written as at=STEP: the run goes that far, and waits

    bool shows(LessonView view) const { return std::ranges::count(views, view) > 0; }
};

/// Both throw InputError for a key or a value that is not valid.
std::vector<LessonStep> lessonSteps(const Settings& settings);
std::vector<Key> lessonControls(const Settings& settings);

/// `start` with the changes of these steps, in their order.
Settings settingsAfter(std::span<const LessonStep> steps, Settings start);

} // namespace dl
