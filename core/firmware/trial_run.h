// The simulated run by which one cut of a controller is judged against another.
#pragma once

#include "core/study/study.h"

namespace dl {

struct TrialRun {
    double error = INFINITY; ///< the mean, in % of the targets' span
    std::vector<Row> path;   ///< ω along the way, where the state is within the data
};

/// Through the study's own targets, on its own plant. Throws Cancelled.
TrialRun trialRunOf(const Study& study, const Progress& progress);

/// For a value that was computed, and so need not obey the rule for what users give.
inline void setWithinRange(Settings& settings, Key key, double value) {
    settings.set(key, setting(key).range.clamp(value));
}

template <class Item>
std::vector<Item> evenlyThinned(const std::vector<Item>& items, std::size_t most) {
    std::vector<Item> few;
    for (std::size_t index = 0; index < items.size(); index += 1 + items.size() / most) {
        few.push_back(items[index]);
    }
    return few;
}

} // namespace dl
