// A data file as columns of numbers, whatever its format.
#pragma once

#include "core/base/progress.h"

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace dl {

enum class Separator { Auto, Comma, Semicolon, Tab, Spaces };
enum class DecimalMark { Auto, Point, Comma };
enum class HeaderRow { Auto, Present, Absent };
enum class Encoding { Auto, Utf8, Utf16, Windows1252, Windows1250, Windows1251, MacRoman, ShiftJis };
/// MinutesFirst reads a bare `10:30` as minutes and seconds.
enum class DateOrder { Auto, DayFirst, MonthFirst, MinutesFirst };

/// The user's corrections to what the reader would detect.
struct ReadOptions {
    Separator separator = Separator::Auto;
    DecimalMark decimal = DecimalMark::Auto;
    HeaderRow header = HeaderRow::Auto;
    Encoding encoding = Encoding::Auto;
    DateOrder dateOrder = DateOrder::Auto;
    std::size_t skipLines = 0;
    std::string sheet; ///< By name or number from 1. Empty: the first that holds numbers.

    bool operator==(const ReadOptions&) const = default;
};

/// What the file itself says a column is, beyond its name.
enum class ColumnKind { Unknown, Clock, ClockPart, Input, Output, Words };

struct Column {
    std::string name;
    std::string unit;
    /// NaN marks a gap. Clock times and dates are seconds since the column's first value.
    /// Columns of a MATLAB file may differ in length.
    std::vector<double> values;
    /// Why the column cannot serve as numbers, with the place: `line 12 holds “n.a.?”`. Empty when it can.
    std::string fault;
    /// The setting that settles the fault, where the values are ambiguous and not wrong.
    std::string faultKey;
    ColumnKind kind = ColumnKind::Unknown;
    /// For clock times and dates, the seconds from midnight or from 1970 to the first value.
    double origin = 0;
    /// The column of this signal's own times, where signals bring their own.
    std::optional<std::size_t> clock;
    /// Where signals are logged at times of their own, a gap only says that another was logged. In these
    /// ascending rows the file says that the value is lost.
    std::vector<std::size_t> outages;
    /// Where it holds states in words, such as `heating` and `idle`: each with the value that it got.
    std::vector<std::pair<std::string, double>> words;
};

struct Table {
    std::vector<Column> columns;
    std::vector<std::size_t> breaks;       ///< Rows that do not continue the row before them.
    std::optional<std::size_t> timeColumn; ///< The column that looks like time.
    std::optional<double> sampleTime;      ///< In seconds.
    std::string format;                    ///< How the file was read, in words.
    std::vector<std::string> warnings;
    std::string source; ///< The file's name, for messages.
};

/// Reads a text table, a log, JSON, a workbook or the arrays of MATLAB, Octave or NumPy, told apart by
/// content. Throws InputError.
Table readTable(const std::filesystem::path& path, const ReadOptions& options, Progress& progress);

} // namespace dl
