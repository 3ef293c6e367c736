// The findings of the latest trials of a study, by the settings that were tried. Threads may share it.
#pragma once

#include "core/stability/condition.h"

#include <deque>
#include <mutex>

namespace dl {

struct TrialFinding {
    std::optional<Condition> fault; ///< nothing where the loop tracked
};

class TrialCache {
public:
    std::optional<TrialFinding> find(const Settings& tried) const {
        const std::scoped_lock lock(mutex_);
        const auto found = std::ranges::find(entries_, tried, &Entry::tried);
        return found == entries_.end() ? std::nullopt : std::optional(found->finding);
    }

    void keep(const Settings& tried, const TrialFinding& finding) {
        constexpr std::size_t kMostKept = 64;
        const std::scoped_lock lock(mutex_);
        entries_.push_front({tried, finding});
        entries_.resize(std::min(entries_.size(), kMostKept));
    }

private:
    struct Entry {
        Settings tried;
        TrialFinding finding;
    };

    mutable std::mutex mutex_;
    std::deque<Entry> entries_;
};

} // namespace dl
