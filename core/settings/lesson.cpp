#include "core/settings/lesson.h"

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/settings/value.h"

namespace dl {

std::vector<LessonStep> lessonSteps(const Settings& settings) {
    constexpr std::string_view kArrow = "=>";
    std::vector<LessonStep> steps;
    for (const std::string_view written : settings.texts(Key::LessonSteps)) {
        const std::size_t arrow = written.find(kArrow);
        LessonStep& step = steps.emplace_back(LessonStep{std::string(trimmed(written.substr(0, arrow)))});
        for (const std::string& change :
             arrow == std::string_view::npos ? Texts() : split(written.substr(arrow + kArrow.size()), ";")) {
            try {
                Settings().assign(change);
            } catch (const InputError& fault) {
                refuseBecause(Key::LessonSteps,
                              "in step " + std::to_string(steps.size()) + ": " + fault.what());
            }
            step.changes.push_back(*splitAssignment(change));
        }
    }
    return steps;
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
