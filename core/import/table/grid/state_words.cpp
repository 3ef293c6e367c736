#include "core/import/table/grid/state_words.h"

#include "core/base/text.h"
#include "core/import/table/grid/cell.h"
#include "core/import/table/names.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace dl::table {
namespace {

/// As “heater_off” and “not heating” are.
bool isNegated(std::string word) {
    std::ranges::replace_if(
        word, [](char letter) { return letter == '_' || letter == '-'; }, ' ');
    return std::ranges::any_of(split(word, " "), [](const std::string& part) {
        return isOneOf(part, {"off", "no", "not"});
    });
}

/// These mean the same in every file, whatever it shows of them.
std::optional<double> usualLevelOf(std::string_view text) {
    const std::string word = lowerCase(text);
    const auto has = [&](std::string_view part) { return word.find(part) != std::string::npos; };
    if (isOneOf(word, {"idle", "standby", "stop", "stopped", "inactive", "fan"}) ||
        (switchPosition(word) == false && word != "low") || isNegated(word)) {
        return 0;
    }
    return has("heat") == has("cool") ? std::nullopt : std::optional(has("heat") ? 1.0 : -1.0);
}

struct Drifts {
    std::vector<double> ofWords; ///< The signal's mean step under each.
    double explained = 0;        ///< The share of the steps' variance that lies between the words.
};

Drifts driftsOf(const Column& signal, const Column& states) {
    std::vector<double> sums(states.words.size());
    std::vector<double> counts(sums.size());
    double squares = 0;
    double place = NAN;
    double reading = NAN;
    for (std::size_t row = 0; row < states.values.size(); ++row) {
        if (const double step = signal.values[row] - reading; std::isfinite(step + place)) {
            sums[static_cast<std::size_t>(place)] += step;
            ++counts[static_cast<std::size_t>(place)];
            squares += step * step;
        }
        place = std::isnan(states.values[row]) ? place : states.values[row];
        reading = std::isnan(signal.values[row]) ? reading : signal.values[row];
    }
    const double mean = std::reduce(sums.begin(), sums.end()) / std::reduce(counts.begin(), counts.end());
    Drifts drifts;
    for (std::size_t word = 0; word < sums.size(); ++word) {
        drifts.ofWords.push_back(counts[word] > 0 ? sums[word] / counts[word] : 0);
        drifts.explained += counts[word] * std::pow(drifts.ofWords.back() - mean, 2) / squares;
    }
    return drifts;
}

/// Of the signal that depends most on the state.
std::vector<double> clearestDrifts(const Table& table, const Column& states) {
    Drifts best{std::vector<double>(states.words.size())};
    for (const Column& signal : table.columns) {
        if (signal.kind == ColumnKind::Unknown && !namesTime(signal.name)) {
            if (Drifts drifts = driftsOf(signal, states); drifts.explained > best.explained) {
                best = std::move(drifts);
            }
        }
    }
    return best.ofWords;
}

void numberWords(Column& column, std::span<const double> drifts) {
    std::vector<std::size_t> unknown;
    std::optional<double> restingDrift;
    for (std::size_t place = 0; place < column.words.size(); ++place) {
        std::optional<double> level = usualLevelOf(column.words[place].first);
        // Several stages of heating are told apart by what they do.
        const auto sharesLevel = [&](const auto& word) { return usualLevelOf(word.first) == level; };
        if (level && *level != 0 && std::ranges::count_if(column.words, sharesLevel) > 1) {
            level.reset();
        }
        column.words[place].second = level.value_or(NAN);
        restingDrift = level == 0 ? drifts[place] : restingDrift;
        if (!level) {
            unknown.push_back(place);
        }
    }
    std::ranges::stable_sort(unknown, {}, [&](std::size_t place) { return drifts[place]; });
    const bool isOnAndOff =
        restingDrift && unknown.size() == 1 &&
        std::ranges::none_of(column.words, [](const auto& word) { return std::abs(word.second) > 0; });
    // Without a word for rest, the middle one is taken for it, or the lower of two.
    const auto below = !restingDrift ? (std::ssize(unknown) - 1) / 2
                       : isOnAndOff  ? 0
                                     : std::ranges::count_if(unknown, [&](std::size_t place) {
                                          return drifts[place] < *restingDrift;
                                      });
    for (std::ptrdiff_t rank = 0; rank < std::ssize(unknown); ++rank) {
        column.words[unknown[rank]].second =
            static_cast<double>(rank - below + (restingDrift && rank >= below ? 1 : 0));
    }
    for (double& value : column.values) {
        value = std::isnan(value) ? value : column.words[static_cast<std::size_t>(value)].second;
    }
}

} // namespace

void numberStateWords(Table& table) {
    for (Column& column : table.columns) {
        if (column.kind == ColumnKind::Words) {
            numberWords(column, clearestDrifts(table, column));
        }
    }
}

std::string noteOnWords(const Column& column) {
    std::vector<std::string> parts;
    parts.reserve(column.words.size());
    for (const auto& [word, level] : column.words) {
        parts.push_back(inQuotes(word) + " as " + roundedText(level));
    }
    return "In " + inQuotes(column.name) + ", the words were read as numbers: " + join(parts, ", ") + ".";
}

} // namespace dl::table
