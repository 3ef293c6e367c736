#pragma once

#include <mutex>
#include <optional>

namespace dl {

/// A value that is computed when it is first asked for, by whichever thread asks.
template <class Value>
class Lazy {
public:
    template <class Compute>
    const Value& get(Compute compute) const {
        const std::scoped_lock lock(mutex_);
        if (!value_) {
            value_.emplace(compute());
        }
        return *value_;
    }

private:
    mutable std::mutex mutex_;
    mutable std::optional<Value> value_;
};

} // namespace dl
