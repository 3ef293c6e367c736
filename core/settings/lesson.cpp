#include "core/settings/lesson.h"

#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/settings/value.h"

namespace dl {
namespace {

LessonView lessonViewNamed(const std::string& name) {
    static const Texts names{"error",      "estimates", "steps",  "margins", "theorem",    "data",
                             "controller", "sample",    "centre", "slab",    "projection", "strip"};
    const auto found = std::ranges::find(names, name);
    if (found == names.end()) {
        throw InputError("there is no view " + inQuotes(name) + " to show. There are " + join(names, ", ") +
                         ".");
    }
    return static_cast<LessonView>(found - names.begin());
}

void addToStep(LessonStep& step, const std::string& change) {
    if (const std::optional<Assignment> given = splitAssignment(change); given && given->name == "show") {
        std::ranges::transform(split(given->text, " ,"), std::back_inserter(step.views), lessonViewNamed);
    } else if (given && given->name == "at") {
        const double at = parseNumber(given->text).value_or(-1);
        if (at < 0 || at > kMaxHistory || at != std::floor(at)) {
            throw InputError("at is " + inQuotes(given->text) + ", but must be a step from 0 to " +
                             std::to_string(kMaxHistory) + ".");
        }
        step.pauseAt = static_cast<std::size_t>(at);
    } else {
        Settings().assign(change);
        step.changes.push_back(*given);
    }
}

} // namespace

std::vector<LessonStep> lessonSteps(const Settings& settings) {
    constexpr std::string_view kArrow = "=>";
    std::vector<LessonStep> steps;
    for (const std::string_view written : settings.texts(Key::LessonSteps)) {
        const std::size_t arrow = written.find(kArrow);
        LessonStep& step = steps.emplace_back(LessonStep{std::string(trimmed(written.substr(0, arrow)))});
        for (const std::string& change :
             arrow == std::string_view::npos ? Texts() : split(written.substr(arrow + kArrow.size()), ";")) {
            try {
                addToStep(step, change);
            } catch (const InputError& fault) {
                refuseBecause(Key::LessonSteps,
                              "in step " + std::to_string(steps.size()) + ": " + fault.what());
            }
        }
    }
    return steps;
}

Settings settingsAfter(std::span<const LessonStep> steps, Settings start) {
    for (const LessonStep& step : steps) {
        for (const Assignment& change : step.changes) {
            start.setText(change.name, change.text);
        }
    }
    return start;
}

std::vector<Key> lessonControls(const Settings& settings) {
    std::vector<Key> keys;
    for (const std::string& name : settings.texts(Key::LessonControls)) {
        try {
            keys.push_back(settingNamed(name).key);
        } catch (const InputError& fault) {
            refuseBecause(Key::LessonControls, fault.what());
        }
    }
    return keys.empty() ? std::vector{Key::Sigma, Key::GammaDelta, Key::TuningJitter} : keys;
}

} // namespace dl
