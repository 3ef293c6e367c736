#include "core/plant/profile.h"

#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/base/text.h"

namespace dl {

Profile parseProfile(std::span<const std::string> texts) {
    Profile profile;
    for (const std::string& text : texts) {
        std::string rest;
        // A pair may have spaces about its colon.
        for (const std::string& word : split(text, " ;\t\n")) {
            rest += rest.empty() || rest.ends_with(':') || word.starts_with(':') ? word : " " + word;
        }
        for (const std::string& pair : split(rest, " ")) {
            const std::size_t colon = pair.find(':');
            const std::optional<double> time = parseNumber(pair.substr(0, colon));
            const std::optional<double> value =
                colon == std::string::npos ? std::nullopt : parseNumber(pair.substr(colon + 1));
            if (!time || !value) {
                throw InputError("point " + std::to_string(profile.size() + 1) + " is " + inQuotes(pair) +
                                 ", but must be a time, a colon and a value, as in 60:150.");
            }
            profile.push_back({*time, *value});
        }
    }
    validate(profile);
    return profile;
}

std::vector<std::string> textsOf(const Profile& profile) {
    std::vector<std::string> texts;
    for (const ProfilePoint& point : profile) {
        texts.push_back(exactText(point.time) + ":" + exactText(point.value));
    }
    return texts;
}

void validate(const Profile& profile) {
    constexpr double kLargest = 1e12;
    if (profile.size() < 2 || profile.size() > kMaxListLength) {
        throw InputError("a profile needs 2 to " + std::to_string(kMaxListLength) + " points, and this has " +
                         std::to_string(profile.size()) + ".");
    }
    for (std::size_t index = 0; index < profile.size(); ++index) {
        const auto [time, value] = profile[index];
        const std::string point = "point " + std::to_string(index + 1);
        if (const bool inRange = time >= 0 && time <= kLargest && std::abs(value) <= kLargest; !inRange) {
            throw InputError(point + " needs a time from 0 to 1e12, and a value within ±1e12.");
        }
        if (index > 0 && time <= profile[index - 1].time) {
            throw InputError("the times must rise, but " + point + " at " + exactText(time) +
                             " follows one at " + exactText(profile[index - 1].time) + ".");
        }
    }
}

double valueAt(const Profile& profile, double time) {
    const auto after = std::ranges::lower_bound(profile, time, {}, &ProfilePoint::time);
    if (after == profile.begin() || after == profile.end()) {
        return (after == profile.end() ? profile.back() : profile.front()).value;
    }
    const ProfilePoint& before = *std::prev(after);
    return std::lerp(before.value, after->value, (time - before.time) / (after->time - before.time));
}

Interval rangeOf(const Profile& profile) {
    const auto [least, most] = std::ranges::minmax(profile, {}, &ProfilePoint::value);
    return {least.value, most.value};
}

} // namespace dl
