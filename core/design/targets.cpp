#include "core/design/targets.h"

#include "core/base/error.h"
#include "core/base/text.h"

#include "core/settings/value.h"

namespace dl {
namespace {

enum class PreviewChoice { Off, Moving, Always };

Numbers levelsOf(const ModelStage& stage, const Settings& settings) {
    return settings.chosen<Numbers>(Key::ReferenceLevels).value_or(stage.automaticLevels);
}

void takeProfile(Target& target, Profile profile, double stepTime) {
    const Interval lengths = setting(Key::ReferencePeriod).range;
    for (ProfilePoint& point : profile) {
        point.time /= stepTime;
    }
    if (!lengths.contains(std::round(profile.back().time))) {
        refuseBecause(Key::ReferenceProfile, "it lasts " + roundedText(profile.back().time) + " steps of " +
                                                 roundedText(stepTime) + " s, but must last from 2 to 1e9.");
    }
    // Whole steps, so that every pass is the same.
    target.period = static_cast<std::size_t>(std::round(profile.back().time));
    target.swing = rangeOf(profile);
    target.levels = {target.swing.lower, target.swing.middle(), target.swing.upper};
    target.profile = std::make_shared<const Profile>(std::move(profile));
}

} // namespace

Profile profileOf(const TuningStage& stage, const Settings& settings) {
    if (const Texts& given = settings.texts(Key::ReferenceProfile); !given.empty()) {
        try {
            return parseProfile(given);
        } catch (const InputError& fault) {
            refuseBecause(Key::ReferenceProfile, fault.what());
        }
    }
    const Interval range = rangeOf(levelsOf(stage, settings));
    const double unit = roundedValue(static_cast<double>(stage.tuned.hold) * stage.stepTime() / 2, 1);
    Profile profile{{0, 0}, {2, 0.6}, {3, 0.6}, {4, 1}, {5, 1}, {8, 0}};
    for (ProfilePoint& point : profile) {
        point = {roundedValue(unit * point.time, 6), roundedValue(range.at(point.value), 6)};
    }
    return profile;
}

Target targetOf(const TuningStage& stage, const Settings& settings,
                std::shared_ptr<const PreviewFilter> filter) {
    const Numbers levels = levelsOf(stage, settings);
    Target target{
        settings.choice<TargetKind>(Key::ReferenceKind),        levels,
        settings.countOr(Key::ReferenceHold, stage.tuned.hold), settings.count(Key::ReferencePeriod),
        settings.numberOr(Key::ReferenceValue, levels.front()), rangeOf(levels)};
    // A faulty profile is refused when it is given, and not only once it is chosen.
    Profile profile = profileOf(stage, settings);
    if (target.kind == TargetKind::Profile) {
        takeProfile(target, std::move(profile), stage.stepTime());
    }
    const auto preview = settings.choice<PreviewChoice>(Key::ReferencePreview);
    if (preview == PreviewChoice::Always || (preview == PreviewChoice::Moving && !target.isStepped())) {
        target.preview = std::move(filter);
    }
    return target;
}

} // namespace dl
