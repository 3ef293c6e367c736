// What the data rows of a table look like, and how another row compares with them.
#pragma once

#include "core/import/table/grid/rows.h"

#include <optional>
#include <span>

namespace dl::table {

/// Whether the row starts with #, % or //.
bool isComment(const Row& row);

/// The contents of a row in the columns where the data rows hold values.
struct RowTally {
    std::size_t values = 0;
    std::size_t texts = 0;
};

class BodyShape {
public:
    /// The shape of the most numerous kind of row with values. Empty if no row holds one.
    static std::optional<BodyShape> of(std::span<const Row> rows);

    RowTally tally(const Row& row) const;
    /// Whether the row has a value wherever the data rows have one.
    bool fits(const Row& row) const { return tally(row).values == valueColumns(); }
    /// Whether the row starts with a label where the data rows are empty, as a row of settings does.
    bool isLabelled(const Row& row) const { return pattern_.front() == kNothing && !row.at(0).empty(); }

    std::size_t valueColumns() const;
    /// The number of columns up to the last with values.
    std::size_t valueWidth() const { return pattern_.find_last_of(kValues) + 1; }
    /// The number of columns up to the last that is not empty.
    std::size_t width() const { return pattern_.size(); }

private:
    static constexpr char kNothing = ' ';
    static constexpr char kText = 't';
    static constexpr char kBareValue = 'v';
    static constexpr char kValueWithUnit = 'u';
    static constexpr std::string_view kValues = "vu";

    static bool isValue(char letter) { return letter == kBareValue || letter == kValueWithUnit; }

    static std::string patternOf(const Row& row);

    std::string pattern_; ///< One of the letters above for each column.
};

} // namespace dl::table
