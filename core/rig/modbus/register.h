// A number in the registers of a Modbus server, written as holding:10:float32 or input:3:int16*0.1.
#pragma once

#include "core/settings/settings.h"

#include <array>
#include <cstdint>

namespace dl::modbus {

enum class RegisterTable { Holding, Input };
enum class NumberType { Int16, UInt16, Int32, UInt32, Float32 };
enum class WordOrder { HighFirst, LowFirst };

// In the order of the enums.
inline constexpr std::array<std::string_view, 2> kTableNames{"holding", "input"};
inline constexpr std::array<std::string_view, 5> kNumberTypeNames{"int16", "uint16", "int32", "uint32",
                                                                  "float32"};
/// Follows the type of a number whose low word comes first.
inline constexpr std::string_view kSwapped = "-swapped";

/// As on the wire. A number of 16 bits leaves the second at 0.
using Words = std::array<std::uint16_t, 2>;

struct Register {
    RegisterTable table = RegisterTable::Holding;
    std::uint16_t address = 0; ///< from 0
    NumberType type = NumberType::Int16;
    WordOrder order = WordOrder::HighFirst;
    double scale = 1; ///< the value of one count

    int wordCount() const { return type <= NumberType::UInt16 ? 1 : 2; }
    /// The values that it can hold.
    Interval range() const;
    double decode(Words words) const;
    /// The nearest value that it can hold.
    Words encode(double value) const;
    /// The same, but within the limits wherever one lies there.
    double nearestWithin(double value, Interval limits) const;

    bool operator==(const Register&) const = default;
};

std::string textOf(const Register& place);

// These throw InputError.

/// `key` is the setting that a fault names.
Register parseRegister(std::string_view text, Key key);

struct RegisterMap {
    Register input;
    std::vector<Register> readings;
    std::optional<Register> heartbeat;
};

/// From rig.input, rig.readings and rig.heartbeat.
RegisterMap registerMapOf(const Settings& settings);

} // namespace dl::modbus
