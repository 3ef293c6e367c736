// The lines of a serial monitor, such as `speed: 12.5 rpm, pwm=80`, as rows with one column for each label.
#pragma once

#include "core/table/grid/rows.h"
#include "core/table/table.h"

namespace dl::table {

class LabelledRows : public RowSource {
public:
    /// `linesBefore` is the number of lines that the file has ahead of `text`.
    LabelledRows(std::string_view text, std::size_t linesBefore);

    /// Whether most of the leading lines repeat labels with numbers.
    bool recognized() const { return !labels_.empty(); }
    /// Empty if no row holds a value.
    std::optional<Table> read(const ReadOptions& options, Progress& progress);

    void rewind() override;
    bool next(Row& row) override;
    double shareRead() const override;

private:
    std::string_view text_;
    std::string_view rest_;
    std::size_t linesBefore_;
    std::size_t line_;
    std::vector<std::string_view> labels_;
    bool rowPerLine_ = false; ///< Otherwise a row runs on until a label comes again.
};

} // namespace dl::table
