#include "core/rig/wire_text.h"

#include "core/base/leading_number.h"
#include "core/base/text.h"

#include <charconv>
#include <utility>

namespace dl {
namespace {

std::optional<double> readingIn(std::string_view field) {
    if (const std::optional<double> number = parseNumber(field)) {
        return number;
    }
    field.remove_prefix(field.starts_with('+') || field.starts_with('-') ? 1 : 0);
    double ignored = 0;
    const char* end = field.data() + field.size();
    const bool spelled =
        !field.empty() && !field.starts_with('-') && readLeadingNumber(field, ignored).ptr == end;
    return spelled || field == "ovf" ? std::optional<double>(NAN) : std::nullopt;
}

} // namespace

Texts LineSplitter::take(std::string_view bytes) {
    Texts lines;
    for (const char byte : bytes) {
        if (byte == '\r' || (byte == '\n' && !afterReturn_)) {
            lines.push_back(std::exchange(open_, {}));
        } else if (byte != '\n' && open_.size() <= kLongestLine) {
            open_ += open_.size() < kLongestLine ? byte : '~';
        }
        afterReturn_ = byte == '\r';
    }
    return lines;
}

std::optional<State> readingsIn(std::string_view line) {
    State readings;
    for (std::size_t start = 0; start <= line.size();) {
        const std::size_t end = std::min(line.find(',', start), line.size());
        const std::optional<double> value = readingIn(trimmed(line.substr(start, end - start)));
        if (!value || readings.size() == kMaxStates) {
            return std::nullopt;
        }
        readings.push_back(*value);
        start = end + 1;
    }
    return readings;
}

std::string wireNumber(double value) {
    constexpr int kMostPlaces = 24;
    std::array<char, 400> digits{};
    const char* end = std::to_chars(digits.begin(), digits.end(), value + 0.0, std::chars_format::fixed).ptr;
    const std::string_view text(digits.data(), end);
    const std::size_t point = text.find('.');
    return std::string(point == std::string_view::npos ? text : text.substr(0, point + 1 + kMostPlaces));
}

double roundedToPlaces(double value, int places) {
    const double scale = std::pow(10.0, places);
    return std::round(value * scale) / scale;
}

bool showsNumber(std::string_view text, double value) {
    constexpr double kFloatError = 1e-6;
    const std::optional<double> shown = parseNumber(text);
    const std::size_t point = text.find('.');
    const double places = point == std::string_view::npos ? 0 : static_cast<double>(text.size() - point - 1);
    // Just under one unit of the last place, since some firmware cuts digits off instead of rounding.
    return shown &&
           std::abs(*shown - value) <= 0.999 * std::pow(10.0, -places) + kFloatError * std::abs(value);
}

std::string shownLine(std::string_view line, std::size_t longest) {
    std::string shown(line.substr(0, longest));
    std::ranges::replace_if(
        shown, [](char byte) { return byte < ' ' || byte > '~'; }, '?');
    return shown + (line.size() > longest ? "..." : "");
}

} // namespace dl
