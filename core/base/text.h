// Numbers and words as text, the same in every locale.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace dl {

/// The shortest text that reads back as the same number.
std::string exactText(double value);

/// A number for people to read.
std::string roundedText(double value, int digits = 3);

/// The number that roundedText shows.
double roundedValue(double value, int digits = 3);

/// The whole text as a finite number with a decimal point and an optional sign and exponent.
std::optional<double> parseNumber(std::string_view text);

/// As parseNumber, for a field that holds one typed number: the decimal mark may be a comma.
std::optional<double> parseTypedNumber(std::string_view text);

std::string_view trimmed(std::string_view text);

/// The trimmed, non-empty parts between any of the separators.
std::vector<std::string> split(std::string_view text, std::string_view separators);

std::string join(std::span<const std::string> parts, std::string_view separator);

/// A user's text in quotation marks for a message, shortened when long.
std::string inQuotes(std::string_view text);

/// The candidate at the least edit distance. Requires at least one.
std::string nearestWord(std::string_view word, std::span<const std::string> candidates);

/// One CSV cell that a spreadsheet takes as text: quoted where needed, and never a formula.
std::string csvCell(std::string_view text);

} // namespace dl
