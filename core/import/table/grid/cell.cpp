#include "core/import/table/grid/cell.h"

#include "core/base/text.h"
#include "core/import/table/names.h"

#include <algorithm>
#include <array>

namespace dl::table {
namespace {

constexpr std::size_t kLongestValueText = 400;

bool takePrefix(std::string_view& text, std::string_view prefix) {
    const bool found = text.starts_with(prefix);
    text.remove_prefix(found ? prefix.size() : 0);
    return found;
}

bool isMissingMarker(std::string_view text) {
    return isOneOf(lowerCase(text),
                   {"nan",     "-nan",     "+nan",      "nan(ind)",    "-nan(ind)", "na",      "n/a",
                    "n.a.",    "#n/a",     "#na",       "#nv",         "<na>",      "nat",     "null",
                    "none",    "missing",  "-",         "--",          "---",       "–",       "—",
                    "?",       "inf",      "-inf",      "+inf",        "ovf",       "#div/0!", "#value!",
                    "#num!",   "#null!",   "#ref!",     "#name?",      "1.#qnan",   "-1.#ind", "1.#inf",
                    "-1.#inf", "infinity", "-infinity", "unavailable", "unknown"});
}

/// Whether the digits stand in threes between the marks, as in 12,345,678.
bool isGroupedBy(std::string_view whole, char mark) {
    const std::size_t lead = whole.find(mark);
    if (lead == 0 || lead > 3 || whole.front() == '0' || (whole.size() - lead) % 4 != 0) {
        return false;
    }
    for (std::size_t i = 0; i < whole.size(); ++i) {
        if (i >= lead && (i - lead) % 4 == 0 ? whole[i] != mark : !isDigit(whole[i])) {
            return false;
        }
    }
    return true;
}

/// The digits and marks at the front, with every space or apostrophe between thousands as `_`.
std::string takeMantissa(std::string_view& text) {
    std::string mantissa;
    while (!text.empty()) {
        std::string_view rest = text;
        if (isDigit(text.front()) || text.front() == '.' || text.front() == ',') {
            mantissa += text.front();
            text.remove_prefix(1);
        } else if ((takePrefix(rest, "\u00A0") || takePrefix(rest, "\u202F") || takePrefix(rest, "'") ||
                    takePrefix(rest, "’")) &&
                   !rest.empty() && isDigit(rest.front())) {
            mantissa += '_';
            text = rest;
        } else {
            break;
        }
    }
    return mantissa;
}

/// Fortran writes D for E.
std::string takeExponent(std::string_view& text) {
    if (text.size() < 2 || std::string_view("eEdD").find(text.front()) == std::string_view::npos) {
        return {};
    }
    std::string_view rest = text.substr(1);
    const bool negative = takePrefix(rest, "-") || takePrefix(rest, "−");
    rest.remove_prefix(!negative && rest.starts_with('+') ? 1 : 0);
    const std::size_t digits = std::ranges::find_if_not(rest, isDigit) - rest.begin();
    if (digits == 0) {
        return {};
    }
    text = rest.substr(digits);
    return (negative ? "e-" : "e") + std::string(rest.substr(0, digits));
}

/// Leaves only digits and a decimal point in the mantissa, and records the marks it had.
bool normalizeMarks(std::string& mantissa, Cell& cell) {
    const std::size_t last = mantissa.find_last_of(".,_");
    if (last == std::string::npos) {
        return true;
    }
    const char firstMark = mantissa[mantissa.find_first_of(".,_")];
    const char lastMark = mantissa[last];
    const bool hasFraction = lastMark != '_' && mantissa.find(lastMark) == last;
    cell.grouped = !hasFraction || firstMark != lastMark;
    if (lastMark != '_') {
        cell.mark = (lastMark == '.') == hasFraction ? DecimalMark::Point : DecimalMark::Comma;
    }
    if (cell.grouped) {
        if (!isGroupedBy(std::string_view(mantissa).substr(0, hasFraction ? last : mantissa.size()),
                         firstMark)) {
            return false;
        }
        std::erase(mantissa, firstMark);
    }
    std::ranges::replace(mantissa, ',', '.');
    return lastMark != ',' || mantissa.back() != '.';
}

std::optional<double> thousandsReading(std::string_view text) {
    const std::string_view digits = text.substr(text.starts_with('-') || text.starts_with('+') ? 1 : 0);
    if (digits.size() < 5 || digits.size() > 7 || !(isGroupedBy(digits, '.') || isGroupedBy(digits, ','))) {
        return std::nullopt;
    }
    return parseNumber(std::string(text).erase(text.size() - 4, 1));
}

/// Millions of fields come this way, so it allocates nothing.
std::optional<double> parseWithDecimalComma(std::string_view text, std::size_t comma) {
    std::array<char, 32> copy{};
    if (text.size() > copy.size() || comma + 1 == text.size()) {
        return std::nullopt;
    }
    std::ranges::copy(text, copy.begin());
    copy[comma] = '.';
    return parseNumber({copy.data(), text.size()});
}

/// Such as `lbs` or `m3/s`, but not the `x10` of 0x10 or the `e` of a number cut short.
bool couldBeUnit(std::string_view text) {
    constexpr std::size_t kLongestUnit = 12;
    const auto fits = [](char letter) {
        return isLetter(letter) || std::string_view("%/*^23").find(letter) != std::string_view::npos;
    };
    return text.size() <= kLongestUnit && (isLetter(text.front()) || text.front() == '%') &&
           std::ranges::all_of(text, fits) && !isOneOf(text, {"e", "E"}) && !text.starts_with('x');
}

std::optional<Cell> parseDressedNumber(std::string_view text) {
    const bool negative = takePrefix(text, "-") || takePrefix(text, "−") || takePrefix(text, "–");
    text.remove_prefix(!negative && text.starts_with('+') ? 1 : 0);
    std::string mantissa = takeMantissa(text);
    const std::string sign = negative ? "-" : "";
    const std::string exponent = takeExponent(text);
    Cell cell{.kind = CellKind::Number, .unit = withoutPadding(text)};
    cell.asThousands = thousandsReading(sign + mantissa + exponent);
    if (mantissa.empty()) {
        return std::nullopt;
    }
    cell.unknownUnit = !cell.unit.empty() && !isUnit(cell.unit);
    if ((cell.unknownUnit && !couldBeUnit(cell.unit)) || !normalizeMarks(mantissa, cell)) {
        return std::nullopt;
    }
    const std::optional<double> number = parseNumber(sign + mantissa + exponent);
    cell.number = number.value_or(0);
    return number ? std::optional(cell) : std::nullopt;
}

} // namespace

std::string_view withoutPadding(std::string_view text) {
    using namespace std::string_view_literals;
    const auto isPlain = [](char letter) { return static_cast<signed char>(letter) > ' '; };
    std::size_t before = 0;
    while (!text.empty() && text.size() != before && !(isPlain(text.front()) && isPlain(text.back()))) {
        before = text.size();
        for (const std::string_view pad : {" "sv, "\t"sv, "\r"sv, "\n"sv, "\0"sv, "\u00A0"sv, "\uFEFF"sv}) {
            takePrefix(text, pad);
            text.remove_suffix(text.ends_with(pad) ? pad.size() : 0);
        }
    }
    return text;
}

std::optional<bool> switchPosition(std::string_view text) {
    constexpr std::size_t kLongestWord = 6;
    const std::string word = text.size() <= kLongestWord ? lowerCase(text) : "";
    if (isOneOf(word, {"on", "true", "yes", "high", "open", "wahr", "ein", "vrai"})) {
        return true;
    }
    return isOneOf(word, {"off", "false", "no", "low", "closed", "falsch", "aus", "faux"})
               ? std::optional(false)
               : std::nullopt;
}

Cell parseCell(const Field& field) {
    const std::string_view text = field.text;
    if (text.empty() || text.size() > kLongestValueText) {
        return {.kind = text.empty() ? CellKind::Empty : CellKind::Text};
    }
    const std::size_t comma = text.find(',');
    const bool hasComma = comma != std::string_view::npos;
    if (const std::optional<double> number =
            hasComma ? parseWithDecimalComma(text, comma) : parseNumber(text)) {
        Cell cell{.kind = CellKind::Number, .number = *number};
        if (!field.stored && (hasComma || text.find('.') != std::string_view::npos)) {
            cell.mark = hasComma ? DecimalMark::Comma : DecimalMark::Point;
            cell.asThousands = thousandsReading(text);
        }
        return cell;
    }
    if (const std::optional<Timestamp> time = parseTimestamp(text)) {
        return {.kind = CellKind::Time, .time = *time};
    }
    if (const std::optional<Cell> number = parseDressedNumber(text)) {
        return *number;
    }
    return {.kind = isMissingMarker(text) ? CellKind::Missing : CellKind::Text};
}

} // namespace dl::table
