// A target given as times and values, joined by straight lines and repeated.
#pragma once

#include "core/base/state.h"

#include <string>
#include <vector>

namespace dl {

struct ProfilePoint {
    double time;
    double value;

    bool operator==(const ProfilePoint&) const = default;
};

/// At least two points, whose times rise from 0 or later.
using Profile = std::vector<ProfilePoint>;

/// From texts such as "60:150", of which each may hold several between spaces or semicolons. Throws
/// InputError.
Profile parseProfile(std::span<const std::string> texts);
std::vector<std::string> textsOf(const Profile& profile);

/// Throws InputError, which names the first point that is at fault.
void validate(const Profile& profile);

/// Before its first point it holds that one's value, and after its last the last one's.
double valueAt(const Profile& profile, double time);

Interval rangeOf(const Profile& profile);

} // namespace dl
