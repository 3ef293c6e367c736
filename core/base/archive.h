// What a class needs to save and restore itself. One `serialize` function serves both directions, so the two
// cannot drift apart. While loading, every length and value is checked before it is used.
#pragma once

#include "core/base/state.h"

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace dl {

class Archive {
public:
    explicit Archive(int format) : format_(format) {}
    virtual ~Archive() = default;

    /// The version of the session format that is being read or written.
    int format() const { return format_; }

    virtual bool loading() const = 0;
    virtual void word(std::uint64_t& value) = 0;
    /// Any doubles, infinities and NaN included.
    virtual void rawNumbers(std::span<double> values) = 0;
    virtual void text(std::string& value) = 0;
    /// The length of a list that follows. A file cannot claim more items than `most` or than it has bytes.
    virtual std::size_t listLength(std::size_t current, std::size_t most) = 0;

    /// While loading, refuses the file unless `condition` holds.
    void require(bool condition, std::string_view what) const;

    void numbers(std::span<double> finiteValues);
    void number(double& finiteValue) { numbers({&finiteValue, 1}); }
    void positive(double& value);
    void count(std::size_t& value, std::size_t most);
    void flag(bool& value);

    template <class Enum>
    void choice(Enum& value, Enum last) {
        auto index = static_cast<std::size_t>(value);
        count(index, static_cast<std::size_t>(last));
        value = static_cast<Enum>(index);
    }

    /// Grows item by item, so that a false length costs no memory.
    template <class Item, class Serialize>
    void list(std::vector<Item>& items, std::size_t most, Serialize serializeItem) {
        const std::size_t size = listLength(items.size(), most);
        if (loading()) {
            items.clear();
        }
        for (std::size_t index = 0; index < size; ++index) {
            serializeItem(loading() ? items.emplace_back() : items[index]);
        }
    }

    /// Whether an optional part follows.
    bool present(bool whenSaving) {
        flag(whenSaving);
        return whenSaving;
    }

private:
    int format_;
};

/// The bound for counters that only ever grow by one a step.
inline constexpr std::size_t kMaxCounter = std::size_t{1} << 52U;

} // namespace dl
