// What one field holds, as far as the field alone can tell.
#pragma once

#include "core/import/table/grid/rows.h"
#include "core/import/table/grid/timestamp.h"

namespace dl::table {

enum class CellKind { Empty, Missing, Number, Time, Text };

struct Cell {
    CellKind kind = CellKind::Empty;
    double number = 0;
    /// The decimal mark that `number` assumes; Auto when the text has no mark.
    DecimalMark mark = DecimalMark::Auto;
    bool grouped = false; ///< Thousands are set apart, as in 1,234.5.
    /// The value of a text such as 1,234 if its only mark sets thousands apart.
    std::optional<double> asThousands;
    std::string_view unit;
    bool unknownUnit = false; ///< Then only the rest of the column can tell that it is a unit.
    Timestamp time;

    bool isValue() const { return kind == CellKind::Number || kind == CellKind::Time; }
};

Cell parseCell(const Field& field);

/// What ON, OFF, True, False and their like stand for. Such a cell is text until its column shows more.
std::optional<bool> switchPosition(std::string_view text);

/// Without the spaces, no-break spaces, zero bytes and byte-order marks around it.
std::string_view withoutPadding(std::string_view text);

} // namespace dl::table
