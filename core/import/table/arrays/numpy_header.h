// The header of a NumPy array: its shape, and where its fields lie within an element.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace dl::table {

/// The type of a whole element, or of one of its fields.
struct NpyField {
    std::string name;
    std::string type;               ///< Such as `<f8`. Empty for a record.
    std::vector<NpyField> members;  ///< of a record
    std::vector<std::size_t> shape; ///< where the field is an array itself
    /// Of one value, without the shape. Empty if that is unknown, here or in a member.
    std::optional<std::size_t> bytes;
    bool pickled = false; ///< here or in a member

    char letter() const { return type.size() > 1 ? type[1] : '?'; }
};

struct NpyHeader {
    NpyField element;
    std::vector<std::size_t> shape;
    bool byColumns = false;
};

inline constexpr std::string_view kNpySignature = "\x93NUMPY";

[[noreturn]] void failOnDamagedNpy(const std::string& cause);

/// Takes the header off the front. Throws InputError.
NpyHeader takeNpyHeader(std::string_view& bytes);

} // namespace dl::table
