#include "core/import/table/grid/column_reader.h"

#include "core/base/text.h"
#include "core/import/table/names.h"
#include "core/numeric/training_data.h"

#include <algorithm>
#include <cmath>

namespace dl::table {
namespace {

constexpr std::size_t kMostStateWords = 6;

} // namespace

bool ColumnSurvey::holdsStates() const {
    const auto isWord = [](std::string_view text) {
        constexpr std::size_t kLongestWord = 24;
        return text.size() <= kLongestWord && isLetter(text.front()) && std::ranges::none_of(text, isDigit);
    };
    // LOW is off beside HIGH, but not beside OFF.
    const auto has = [&](std::string_view word) { return std::ranges::count(words, word, lowerCase) > 0; };
    return numbers + times == 0 && texts >= kMinSamples && words.size() > 1 &&
           words.size() <= kMostStateWords && (switches < texts || (has("low") && has("off"))) &&
           std::ranges::all_of(words, isWord) &&
           // A rare word among ON and OFF is a fault.
           (100 * switches < 99 * texts || switches == texts);
}

void ColumnSurvey::add(const Field& field) {
    const Cell cell = parseCell(field);
    if (cell.kind == CellKind::Number) {
        ++numbers;
        marks.point |= !cell.asThousands && cell.mark == DecimalMark::Point;
        marks.comma |= !cell.asThousands && cell.mark == DecimalMark::Comma;
        grouped |= cell.grouped;
        hasHundreds |=
            cell.mark == DecimalMark::Auto && std::abs(cell.number) >= 100 && std::abs(cell.number) < 1000;
        beyondZeroAndOne |= cell.number != 0 && cell.number != 1;
        // The majority vote of Boyer and Moore.
        unknownUnit = unitLead == 0 ? cell.unknownUnit : unknownUnit;
        unit = unitLead == 0 ? cell.unit : unit;
        unitLead = cell.unit == unit ? unitLead + 1 : unitLead - 1;
    } else if (cell.kind == CellKind::Time) {
        ++times;
        firstTime = firstTime.value_or(cell.time);
        if (cell.time.hasDate()) {
            dayFirstFits &= cell.time.dayFirst.has_value();
            monthFirstFits &= cell.time.monthFirst.has_value();
            orderMatters |=
                dayFirstFits && monthFirstFits && firstTime->hasDate() &&
                *cell.time.dayFirst - *firstTime->dayFirst != *cell.time.monthFirst - *firstTime->monthFirst;
        }
    } else if (cell.kind == CellKind::Text) {
        firstText = texts++ == 0 ? field.text : firstText;
        textVaries |= field.text != firstText;
        if (words.size() <= kMostStateWords && std::ranges::count(words, field.text) == 0) {
            words.push_back(field.text);
        }
        switches += switchPosition(field.text) ? 1 : 0;
        const std::size_t mark = field.text.find_last_of(" :=]>");
        endingInNumber +=
            mark != std::string_view::npos && parseTypedNumber(field.text.substr(mark + 1)) ? 1 : 0;
    }
}

ColumnReader::ColumnReader(const ColumnSurvey& survey, MarkEvidence fileMarks, const ReadOptions& options,
                           const GridStyle& style, std::size_t rows)
    : survey_(survey), fileMarks_(fileMarks), options_(options), style_(style),
      minutesFirst_(options.dateOrder == DateOrder::MinutesFirst) {
    column_.values.reserve(rows);
    for (const std::string_view word :
         survey.holdsStates() ? survey.words : std::vector<std::string_view>()) {
        column_.words.emplace_back(word, column_.words.size());
    }
}

void ColumnReader::add(const Field& field, std::size_t line) {
    const Cell cell = parseCell(field);
    double value = NAN;
    if (cell.kind == CellKind::Number && !survey_.holdsTimes()) {
        value = numberOf(cell, field.text, line);
    } else if (cell.kind == CellKind::Time && survey_.holdsTimes()) {
        value = secondsOf(cell.time, field.text, line);
    } else if (cell.kind == CellKind::Text && !column_.words.empty()) {
        value = static_cast<double>(std::ranges::find(survey_.words, field.text) - survey_.words.begin());
    } else if (cell.kind == CellKind::Text && survey_.holdsSwitches() && switchPosition(field.text)) {
        value = *switchPosition(field.text) ? 1 : 0;
    } else if (cell.kind != CellKind::Empty && cell.kind != CellKind::Missing) {
        fail(field.text, line);
    }
    column_.values.push_back(value);
}

Column ColumnReader::finish() {
    column_.unit = survey_.holdsTimes() ? "s" : survey_.unit;
    column_.kind = survey_.holdsTimes()    ? ColumnKind::Clock
                   : column_.words.empty() ? ColumnKind::Unknown
                                           : ColumnKind::Words;
    return std::move(column_);
}

ColumnReader::LoneMark ColumnReader::meaningOf(DecimalMark mark) const {
    if (options_.decimal != DecimalMark::Auto) {
        return mark == options_.decimal ? LoneMark::Decimal : LoneMark::Thousands;
    }
    if (survey_.marks.only(mark)) {
        return LoneMark::Decimal;
    }
    if (survey_.marks.any()) {
        const bool mixed = survey_.marks.point && survey_.marks.comma;
        return survey_.grouped && !mixed ? LoneMark::Thousands : LoneMark::Unknown;
    }
    if (fileMarks_.any()) {
        return fileMarks_.only(mark) ? LoneMark::Decimal : LoneMark::Unknown;
    }
    if (mark == DecimalMark::Point) {
        const bool doubtful = survey_.hasHundreds && style_.separator != Separator::Comma;
        return doubtful ? LoneMark::Unknown : LoneMark::Decimal;
    }
    return style_.separator == Separator::Semicolon && !survey_.hasHundreds ? LoneMark::Decimal
                                                                            : LoneMark::Unknown;
}

double ColumnReader::numberOf(const Cell& cell, std::string_view text, std::size_t line) {
    // An unknown unit may be a factor, as in 1.5k above 900.
    if (cell.unit != survey_.unit && (!cell.unit.empty() || (survey_.unknownUnit && cell.number != 0))) {
        return fail(text, line, ", whose unit is not that of the other rows");
    }
    if (cell.asThousands) {
        const LoneMark meaning = meaningOf(cell.mark);
        if (meaning == LoneMark::Unknown) {
            return fail(text, line,
                        ", whose mark may set off decimals or thousands; set data.decimal to point or comma",
                        "data.decimal");
        }
        return meaning == LoneMark::Decimal ? cell.number : *cell.asThousands;
    }
    if (options_.decimal != DecimalMark::Auto && cell.mark != DecimalMark::Auto &&
        cell.mark != options_.decimal) {
        return fail(text, line, ", whose decimal mark is not the one that data.decimal names",
                    "data.decimal");
    }
    return cell.number;
}

double ColumnReader::secondsOf(Timestamp time, std::string_view text, std::size_t line) {
    if (minutesFirst_ && time.mayBeMinutes) {
        time.nanoseconds /= 60;
        time.period = 3600;
    }
    if (time.hasDate() != survey_.firstTime->hasDate()) {
        return fail(text, line, ", which is not written like the first time in the column");
    }
    const bool automatic =
        options_.dateOrder == DateOrder::Auto || options_.dateOrder == DateOrder::MinutesFirst;
    if (automatic && survey_.dayFirstFits && survey_.monthFirstFits && survey_.orderMatters) {
        return fail(
            text, line,
            ", where the day or the month may come first; set data.date_order to day-first or month-first",
            "data.date_order");
    }
    const bool dayFirst = automatic ? survey_.dayFirstFits : options_.dateOrder == DateOrder::DayFirst;
    const std::optional<std::int64_t> day = !time.hasDate() ? 0 : dayFirst ? time.dayFirst : time.monthFirst;
    if (!day) {
        return fail(text, line,
                    dayFirst ? ", which is no date with the day first; see data.date_order"
                             : ", which is no date with the month first; see data.date_order",
                    "data.date_order");
    }
    if (!firstDay_) {
        firstDay_ = day;
        firstNanoseconds_ = time.nanoseconds;
        column_.origin =
            static_cast<double>(*day * kSecondsPerDay) + static_cast<double>(time.nanoseconds) / 1e9;
    }
    const double days = static_cast<double>((*day - *firstDay_) * kSecondsPerDay);
    const double seconds = (days * 1e9 + static_cast<double>(time.nanoseconds - firstNanoseconds_)) / 1e9;
    const auto period = static_cast<double>(time.period);
    if (!time.hasDate() && latestSeconds_ - seconds > period / 2) {
        wrappedSeconds_ += period;
    } else if (!time.hasDate() && seconds - latestSeconds_ > 0.9 * period &&
               seconds - latestSeconds_ < period) {
        // A log with the newest row first passes midnight backwards.
        wrappedSeconds_ -= period;
    }
    latestSeconds_ = seconds;
    return seconds + wrappedSeconds_;
}

double ColumnReader::fail(std::string_view text, std::size_t line, std::string_view reason,
                          std::string_view key) {
    if (column_.fault.empty()) {
        column_.fault =
            style_.lineWord + ' ' + std::to_string(line) + " holds " + inQuotes(text) + std::string(reason);
        column_.faultKey = key;
    }
    return NAN;
}

} // namespace dl::table
