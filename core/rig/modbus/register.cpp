#include "core/rig/modbus/register.h"

#include "core/base/text.h"
#include "core/settings/value.h"

#include <bit>
#include <cfloat>

namespace dl::modbus {
namespace {

Interval countsOf(NumberType type) {
    constexpr std::array<Interval, 5> kCounts{{{INT16_MIN, INT16_MAX},
                                               {0, UINT16_MAX},
                                               {INT32_MIN, INT32_MAX},
                                               {0, UINT32_MAX},
                                               {-FLT_MAX, FLT_MAX}}};
    return kCounts.at(static_cast<std::size_t>(type));
}

template <class Enum>
std::optional<Enum> choiceAmong(std::span<const std::string_view> names, std::string_view name) {
    const auto found = std::ranges::find(names, name);
    return found != names.end() ? std::optional(static_cast<Enum>(found - names.begin())) : std::nullopt;
}

Register writableRegister(const Settings& settings, Key key) {
    const Register place = parseRegister(settings.text(key), key);
    if (place.table != RegisterTable::Holding) {
        refuseBecause(key, inQuotes(textOf(place)) + " cannot be written. Choose a holding register.");
    }
    return place;
}

bool overlap(const Register& first, const Register& second) {
    return first.table == second.table && first.address < second.address + second.wordCount() &&
           second.address < first.address + first.wordCount();
}

} // namespace

Interval Register::range() const {
    const Interval counts = countsOf(type);
    return rangeOf(std::array{scale * counts.lower, scale * counts.upper});
}

double Register::decode(Words words) const {
    const auto [high, low] = order == WordOrder::HighFirst ? words : Words{words[1], words[0]};
    const std::uint32_t bits = std::uint32_t{high} << 16U | low;
    if (type == NumberType::Float32) {
        return scale * std::bit_cast<float>(bits);
    }
    const double count = type == NumberType::Int16    ? static_cast<std::int16_t>(words[0])
                         : type == NumberType::UInt16 ? words[0]
                         : type == NumberType::Int32  ? static_cast<double>(static_cast<std::int32_t>(bits))
                                                      : bits;
    // So that 3 counts of 0.1 read 0.3.
    return roundedValue(scale * count, 15);
}

Words Register::encode(double value) const {
    const double count = countsOf(type).clamp(value / scale);
    const std::uint32_t bits = type == NumberType::Float32
                                   ? std::bit_cast<std::uint32_t>(static_cast<float>(count))
                                   : static_cast<std::uint32_t>(std::llround(count));
    const auto high = static_cast<std::uint16_t>(bits >> 16U);
    const auto low = static_cast<std::uint16_t>(bits);
    return wordCount() == 1                ? Words{low, 0}
           : order == WordOrder::HighFirst ? Words{high, low}
                                           : Words{low, high};
}

double Register::nearestWithin(double value, Interval limits) const {
    const double nearest = decode(encode(limits.clamp(value)));
    if (limits.contains(nearest)) {
        return nearest;
    }
    const double spacing = type == NumberType::Float32 ? FLT_EPSILON * std::abs(nearest) : std::abs(scale);
    return decode(encode(nearest + (nearest > limits.upper ? -spacing : spacing)));
}

std::string textOf(const Register& place) {
    return std::string(kTableNames.at(static_cast<std::size_t>(place.table))) + ":" +
           std::to_string(place.address) + ":" +
           std::string(kNumberTypeNames.at(static_cast<std::size_t>(place.type))) +
           std::string(place.order == WordOrder::LowFirst ? kSwapped : "") +
           (place.scale != 1 ? "*" + exactText(place.scale) : "");
}

Register parseRegister(std::string_view text, Key key) {
    const auto require = [&](bool holds, const std::string& rule) {
        if (!holds) {
            refuseBecause(key, "in the register " + inQuotes(text) + ", " + rule + ".");
        }
    };
    const std::size_t star = text.find('*');
    const Texts parts = split(text.substr(0, star), ":");
    require(parts.size() == 3,
            "give the table, the address and the type, as in holding:10:float32 or input:3:int16*0.1");
    const auto table = choiceAmong<RegisterTable>(kTableNames, parts[0]);
    require(table.has_value(), "the table must be holding or input");
    const bool swapped = parts[2].ends_with(kSwapped);
    const auto type = choiceAmong<NumberType>(
        kNumberTypeNames,
        std::string_view(parts[2]).substr(0, parts[2].size() - (swapped ? kSwapped.size() : 0)));
    require(type.has_value(), "the type must be int16, uint16, int32, uint32 or float32");
    Register place{
        .table = *table, .type = *type, .order = swapped ? WordOrder::LowFirst : WordOrder::HighFirst};
    require(!swapped || place.wordCount() == 2, "a number of 16 bits has no words to swap");
    const int last = UINT16_MAX + 1 - place.wordCount();
    const double address = parseNumber(parts[1]).value_or(-1);
    require(address >= 0 && address <= last && address == std::floor(address),
            "the address must be a whole number from 0 to " + std::to_string(last));
    place.address = static_cast<std::uint16_t>(address);
    if (star != std::string_view::npos) {
        place.scale = parseTypedNumber(trimmed(text.substr(star + 1))).value_or(0);
        require(Interval{1e-12, 1e12}.contains(std::abs(place.scale)),
                "the scale must be a number of a size from 1e-12 to 1e12");
    }
    return place;
}

RegisterMap registerMapOf(const Settings& settings) {
    if (settings.text(Key::RigInput).empty()) {
        refuseBecause(Key::RigInput, "give the register that gets the input, as in holding:10:float32.");
    }
    RegisterMap map{writableRegister(settings, Key::RigInput)};
    const Texts& readings = settings.texts(Key::RigReadings);
    if (readings.empty() || readings.size() > kMaxStates) {
        refuseBecause(Key::RigReadings, "give from 1 to " + std::to_string(kMaxStates) +
                                            " registers to read, as in input:3:int16*0.1.");
    }
    for (const std::string& text : readings) {
        map.readings.push_back(parseRegister(text, Key::RigReadings));
    }
    if (!settings.text(Key::RigHeartbeat).empty()) {
        map.heartbeat = writableRegister(settings, Key::RigHeartbeat);
    }
    // Either would write over a value that is then believed.
    for (const Register& reading : map.readings) {
        if (overlap(reading, map.input) || (map.heartbeat && overlap(reading, *map.heartbeat))) {
            refuseBecause(Key::RigReadings,
                          inQuotes(textOf(reading)) + " shares a register with " +
                              (overlap(reading, map.input) ? "the input" : "the heartbeat") +
                              ". A number of 32 bits takes two.");
        }
    }
    if (map.heartbeat && overlap(*map.heartbeat, map.input)) {
        refuseBecause(Key::RigHeartbeat,
                      "it shares a register with the input. A number of 32 bits takes two.");
    }
    return map;
}

} // namespace dl::modbus
