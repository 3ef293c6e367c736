#include "core/design/targets.h"

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/design/loop_checks.h"
#include "core/design/options.h"
#include "core/settings/value.h"

namespace dl {
namespace {

enum class PreviewChoice { Off, Moving, Always };

Numbers levelsOf(const Study& study, const Settings& settings) {
    return settings.chosen<Numbers>(Key::ReferenceLevels).value_or(study.automaticLevels);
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

double stepTimeOf(const Study& study) {
    return study.data->sampleTime > 0 ? study.data->sampleTime : 1;
}

Profile profileOf(const Study& study, const Settings& settings) {
    if (const Texts& given = settings.texts(Key::ReferenceProfile); !given.empty()) {
        try {
            return parseProfile(given);
        } catch (const InputError& fault) {
            refuseBecause(Key::ReferenceProfile, fault.what());
        }
    }
    const Interval range = rangeOf(levelsOf(study, settings));
    const double unit = roundedValue(static_cast<double>(study.tuned->hold) * stepTimeOf(study) / 2, 1);
    Profile profile{{0, 0}, {2, 0.6}, {3, 0.6}, {4, 1}, {5, 1}, {8, 0}};
    for (ProfilePoint& point : profile) {
        point = {roundedValue(unit * point.time, 6), roundedValue(range.at(point.value), 6)};
    }
    return profile;
}

Target targetOf(const Study& study, const Settings& settings) {
    const Numbers levels = levelsOf(study, settings);
    Target target{
        settings.choice<TargetKind>(Key::ReferenceKind),         levels,
        settings.countOr(Key::ReferenceHold, study.tuned->hold), settings.count(Key::ReferencePeriod),
        settings.numberOr(Key::ReferenceValue, levels.front()),  rangeOf(levels)};
    // A faulty profile is refused when it is given, and not only once it is chosen.
    Profile profile = profileOf(study, settings);
    if (target.kind == TargetKind::Profile) {
        takeProfile(target, std::move(profile), stepTimeOf(study));
    }
    const auto preview = settings.choice<PreviewChoice>(Key::ReferencePreview);
    if (preview == PreviewChoice::Always || (preview == PreviewChoice::Moving && !target.isStepped())) {
        target.preview = study.preview;
    }
    return target;
}

PreviewFilter previewFilterOf(const Study& study, const Progress& progress) {
    // An unshaped reference is the very next state.
    if (!shapesReference(study) && !study.lawKind->needsPidGains) {
        return {};
    }
    const ModelSet set = modelSetOf(study, std::array{rangeOf(study.automaticLevels).middle()});
    // An inverse that has learned the plant gives the shaper's own input.
    const Regulator regulator =
        study.regulatorWith(study.lawKind->needsPidGains ? *study.law : *shaperLaw(lawPartsOf(study)));
    const auto response = set.empty() ? std::nullopt
                                      : targetResponseOf(regulator, actuatorOf(study.settings), set.front(),
                                                         2 * study.tuned->hold, progress);
    return response ? previewFilterFor(*response) : PreviewFilter();
}

} // namespace dl
