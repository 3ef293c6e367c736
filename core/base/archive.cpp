#include "core/base/archive.h"

#include "core/base/error.h"

namespace dl {

void Archive::require(bool condition, std::string_view what) const {
    if (!condition && loading()) {
        throw InputError(std::string(what) + " is out of range");
    }
}

void Archive::numbers(std::span<double> finiteValues) {
    rawNumbers(finiteValues);
    require(allFinite(finiteValues), "a number");
}

void Archive::positive(double& value) {
    number(value);
    require(value > 0, "a scale");
}

void Archive::count(std::size_t& value, std::size_t most) {
    std::uint64_t stored = value;
    word(stored);
    require(stored <= most, "a count");
    value = stored;
}

void Archive::flag(bool& value) {
    std::size_t stored = value ? 1 : 0;
    count(stored, 1);
    value = stored == 1;
}

} // namespace dl
