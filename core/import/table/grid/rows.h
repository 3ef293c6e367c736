// Rows of unparsed fields: what text files and worksheets have in common.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace dl::table {

struct Field {
    std::string_view text;
    bool stored = false; ///< A workbook stored it as a number, so its point is a decimal point.
};

struct Row {
    std::size_t line = 0;      ///< In the file, from 1.
    std::string_view text;     ///< The whole line of a text file.
    std::vector<Field> fields; ///< None for a blank line.
    bool unterminated = false; ///< The file ends here without a line end.

    std::string_view at(std::size_t column) const {
        return column < fields.size() ? fields[column].text : std::string_view();
    }

    /// The number of fields up to the last that is not empty.
    std::size_t filledWidth() const {
        std::size_t width = fields.size();
        while (width > 0 && fields[width - 1].text.empty()) {
            --width;
        }
        return width;
    }
};

/// The texts of the rows stay valid as long as the source and what it reads.
class RowSource {
public:
    virtual ~RowSource() = default;

    virtual void rewind() = 0;
    /// False at the end.
    virtual bool next(Row& row) = 0;
    virtual double shareRead() const = 0;
};

/// The first rows that are not blank: enough to tell the layout from. Rewinds before and after.
inline std::vector<Row> leadingRows(RowSource& source) {
    constexpr std::size_t kLeadingRows = 2000;
    std::vector<Row> rows;
    source.rewind();
    for (Row row; rows.size() < kLeadingRows && source.next(row);) {
        if (!row.fields.empty()) {
            rows.push_back(row);
        }
    }
    source.rewind();
    return rows;
}

} // namespace dl::table
