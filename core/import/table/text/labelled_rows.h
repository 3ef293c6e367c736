// The lines of a serial monitor, such as `speed: 12.5 rpm, pwm=80`, as rows with one column for each label.
#pragma once

#include "core/import/table/grid/rows.h"
#include "core/import/table/table.h"
#include "core/import/table/text/log_columns.h"

namespace dl::table {

class LabelledRows : public RowSource {
public:
    /// `linesBefore` is the number of lines that the file has ahead of `text`.
    LabelledRows(std::string_view text, std::size_t linesBefore);

    /// Whether most of the leading lines repeat labels with numbers.
    bool recognized() const { return columns_.size() > 0; }
    /// Empty if no row holds a value.
    std::optional<Table> read(const ReadOptions& options, Progress& progress);

    void rewind() override;
    bool next(Row& row) override;
    double shareRead() const override;

private:
    /// Lines with numbers that went into no column.
    struct Losses {
        std::size_t lines = 0;
        std::size_t firstLine = 0;
        std::string_view firstText;
        std::size_t strayDigits = 0; ///< Of the latest line with any. Constant ones are part of a name.
    };

    /// Scans the line and finds its columns. False if it starts the next row.
    bool continuesRow(std::string_view line, const Row& row, std::size_t nextColumn);
    void noteLosses(std::string_view line);

    std::string_view text_;
    std::string_view rest_;
    std::size_t linesBefore_;
    std::size_t line_;
    LogColumns columns_;
    LogLine scanned_;
    std::vector<std::optional<std::size_t>> places_; ///< The column of each scanned value.
    Losses losses_;
};

} // namespace dl::table
