#pragma once

#include <algorithm>
#include <deque>
#include <mutex>
#include <optional>

namespace dl {

/// The latest few results of a slow function, by its argument. Threads may share it.
template <class Argument, class Result>
class RecentResults {
public:
    std::optional<Result> find(const Argument& argument) const {
        const std::scoped_lock lock(mutex_);
        const auto found = std::ranges::find(entries_, argument, &Entry::argument);
        return found == entries_.end() ? std::nullopt : std::optional<Result>(std::in_place, found->result);
    }

    /// No thread waits for another's work, so two may do the same.
    template <class Compute>
    Result get(const Argument& argument, Compute compute) {
        constexpr std::size_t kMostKept = 64;
        if (std::optional<Result> known = find(argument)) {
            return std::move(*known);
        }
        Result result = compute();
        const std::scoped_lock lock(mutex_);
        entries_.push_front({argument, result});
        if (entries_.size() > kMostKept) {
            entries_.pop_back();
        }
        return result;
    }

private:
    struct Entry {
        Argument argument;
        Result result;
    };

    mutable std::mutex mutex_;
    std::deque<Entry> entries_;
};

} // namespace dl
