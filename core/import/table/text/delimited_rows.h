// Text cut into lines, and lines cut into fields at a separator.
#pragma once

#include "core/import/table/grid/rows.h"
#include "core/import/table/table.h"

namespace dl::table {

/// Takes the first line off the text, with its end: LF, CR, CR LF or CR CR LF.
std::string_view takeLine(std::string_view& text);

/// Takes the `12:00:01.250 -> ` of a serial monitor off a line and returns the time. Empty if there is none.
std::string_view takeMonitorStamp(std::string_view& line);

class DelimitedRows : public RowSource {
public:
    /// `linesBefore` is the number of lines that the file has ahead of `text`.
    DelimitedRows(std::string_view text, Separator separator, std::size_t linesBefore);

    void rewind() override;
    bool next(Row& row) override;
    double shareRead() const override;

private:
    bool endsField(char letter) const;
    void skipPadding();
    std::optional<std::string_view> takeQuoted();
    std::string_view takePlain();

    std::string_view text_;
    std::string_view rest_;
    char separator_;
    std::size_t linesBefore_;
    std::size_t line_;
};

/// The separator under which the most text reads as values.
Separator detectSeparator(std::string_view text);

} // namespace dl::table
