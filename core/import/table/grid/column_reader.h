// The fields of one column as numbers. A first pass surveys the notation and a second converts, because
// the last row may be the one that tells what 1,234 or 01/02/2024 means.
#pragma once

#include "core/import/table/grid/cell.h"
#include "core/import/table/grid/layout.h"

namespace dl::table {

/// The decimal marks seen in numbers that allow only one reading.
struct MarkEvidence {
    bool point = false;
    bool comma = false;

    bool only(DecimalMark mark) const { return point != comma && point == (mark == DecimalMark::Point); }
    bool any() const { return point || comma; }
};

struct ColumnSurvey {
    MarkEvidence marks;
    bool grouped = false;
    bool hasHundreds = false; ///< Bare numbers from 100 to 999, beside which 1,234 may be a thousand.
    std::size_t numbers = 0;
    std::size_t times = 0;
    std::size_t texts = 0;
    std::size_t switches = 0;       ///< Texts such as ON and OFF.
    std::size_t endingInNumber = 0; ///< Texts such as `INFO rig: 20.5`.
    std::string_view firstText;
    bool textVaries = false;
    bool beyondZeroAndOne = false;
    std::string_view unit; ///< That of most numbers, if most agree.
    std::size_t unitLead = 0;
    bool unknownUnit = false;
    bool dayFirstFits = true;
    bool monthFirstFits = true;
    std::optional<Timestamp> firstTime;
    bool orderMatters = false;           ///< The two orders give different spans of time.
    std::vector<std::string_view> words; ///< The first few different texts.

    void add(const Field& field);
    bool holdsTimes() const { return times > numbers; }
    /// Among other numbers than 0 and 1, a stray OFF or HIGH may mean anything.
    bool holdsSwitches() const { return 2 * switches > texts && !beyondZeroAndOne; }
    /// A few words and nothing else, which are more than on and off.
    bool holdsStates() const;
    bool holdsText() const { return texts > numbers + times && !holdsSwitches(); }
};

class ColumnReader {
public:
    ColumnReader(const ColumnSurvey& survey, MarkEvidence fileMarks, const ReadOptions& options,
                 const GridStyle& style, std::size_t rows);

    void add(const Field& field, std::size_t line);
    Column finish();
    /// From now on a bare `10:30` is minutes and seconds.
    void expectMinutes() { minutesFirst_ = true; }
    /// Whether a bare `10:30` was taken as hours and minutes for want of a sign.
    bool assumedHours() const {
        return !minutesFirst_ && survey_.holdsTimes() && survey_.firstTime->mayBeMinutes;
    }

private:
    enum class LoneMark { Decimal, Thousands, Unknown };

    LoneMark meaningOf(DecimalMark mark) const;
    double numberOf(const Cell& cell, std::string_view text, std::size_t line);
    double secondsOf(Timestamp time, std::string_view text, std::size_t line);
    /// Records the column's first fault and returns a gap.
    double fail(std::string_view text, std::size_t line, std::string_view reason = {},
                std::string_view key = {});

    const ColumnSurvey& survey_;
    MarkEvidence fileMarks_;
    const ReadOptions& options_;
    const GridStyle& style_;
    bool minutesFirst_;
    Column column_;
    std::optional<std::int64_t> firstDay_;
    std::int64_t firstNanoseconds_ = 0;
    double latestSeconds_ = 0;
    double wrappedSeconds_ = 0;
};

} // namespace dl::table
