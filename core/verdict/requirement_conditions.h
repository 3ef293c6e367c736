// The user's requirements and trip limits, held against the forecast of the response.
#pragma once

#include "core/design/study.h"

namespace dl {

/// Both figures are in the setting's own unit.
struct Requirement {
    Key key;
    double asked;
    double reached; ///< at worst over the models; infinite where the loop never gets there, NaN if not judged
    bool met;
    bool inDoubt; ///< met, but the real plant may well miss it
};

/// One for each that the study's settings give.
std::vector<Requirement> requirementsOf(const Study& study, const ResponseForecast& forecast);

// None of these conditions fails, since a loop that misses a requirement may still be stable. Each is named
// by its key.

/// One for each requirement, with the missed ones first.
std::vector<Condition> requirementConditions(const Study& study, std::vector<Requirement> requirements,
                                             const ResponseForecast& forecast);
/// One for each trip limit that the forecast crosses.
std::vector<Condition> tripConditions(const Study& study, Interval trip, const ResponseForecast& forecast);

/// Whether it is one of those.
bool concernsRequirement(const Condition& condition);

} // namespace dl
