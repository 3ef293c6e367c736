// A worksheet as rows of fields.
#pragma once

#include "core/import/table/grid/rows.h"
#include "core/import/table/workbook/workbook.h"

#include <cstdint>
#include <deque>

namespace dl::table {

/// Leaves out the first `skipRows` rows, and the empty columns left of the table. Dates come as ISO text.
class SheetRows : public RowSource {
public:
    SheetRows(Workbook& workbook, const SheetEntry& sheet, std::size_t skipRows, Progress& progress);

    void rewind() override;
    bool next(Row& row) override;
    double shareRead() const override;

private:
    struct SheetCell {
        Field field;
        std::uint32_t row = 0;
        std::uint32_t column = 0;
    };

    Field fieldOf(pugi::xml_node cell);
    std::string_view kept(std::string_view text);

    const Workbook& workbook_;
    std::deque<std::string> textBlocks_; ///< Never outgrow their capacity, so views into them stay valid.
    std::deque<SheetCell> cells_;
    std::size_t firstColumn_ = SIZE_MAX;
    std::size_t endColumn_ = 0;
    std::size_t position_ = 0;
    std::size_t line_ = 0;
};

} // namespace dl::table
