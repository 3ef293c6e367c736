#include "core/import/roles/role_candidates.h"

#include "core/base/text.h"
#include "core/import/rows/sparse_columns.h"
#include "core/import/signal_steps.h"
#include "core/import/table/names.h"
#include "core/import/table/time_axis.h"

#include <algorithm>
#include <cmath>

namespace dl::importing {
namespace {

bool anyWordIn(std::span<const std::string> words, std::initializer_list<std::string_view> known) {
    return std::ranges::any_of(words, [&](const std::string& word) { return table::isOneOf(word, known); });
}

/// The last part of a path that says something: `u` in `rig.u.signals.values`.
std::vector<std::string> ownWordsOf(std::string_view name) {
    const std::string_view bare = table::splitUnit(name).name;
    name = bare.empty() ? name : bare;
    while (true) {
        const std::size_t dot = name.rfind('.');
        std::vector<std::string> words = table::wordsOf(name.substr(dot + 1));
        const bool saysNothing = words.empty() || table::isDigit(words.front().front()) ||
                                 table::isOneOf(words.front(), {"data", "values", "value", "signals"});
        if (dot == std::string_view::npos || !saysNothing) {
            return words;
        }
        name = name.substr(0, dot);
    }
}

NameHint hintOf(const Column& column, std::span<const std::string> words) {
    if (column.kind != ColumnKind::Unknown && column.kind != ColumnKind::Words) {
        return column.kind == ColumnKind::Input ? NameHint::Input : NameHint::Measured;
    }
    const auto has = [&](std::initializer_list<std::string_view> known) { return anyWordIn(words, known); };
    const std::string_view first = words.empty() ? std::string_view() : words.front();
    if (has({"ref", "reference", "referencia", "setpoint", "sp", "sv", "target", "soll", "sollwert",
             "desired"}) ||
        (has({"set"}) && has({"point"}))) {
        return NameHint::SetPoint;
    }
    if (has({"index", "sample", "sequence", "validity", "quality", "alarm", "rssi"})) {
        return NameHint::Bookkeeping;
    }
    if (has({"pv", "istwert", "measured", "measurement"})) {
        return NameHint::Measured;
    }
    if (first == "u" || has({"command", "cmd", "control", "op", "stellgröße"}) ||
        (has({"pid", "controller"}) && has({"output", "out"}))) {
        return NameHint::Input;
    }
    // CV and MV each mean the controller's output to some, and the measured variable to others.
    if (has({"input"}) || has({"output", "out", "cv", "mv", "co"})) {
        return has({"input"}) ? NameHint::SaysInput : NameHint::SaysOutput;
    }
    // In `heater temp` the actuator only says where the sensor is.
    if (has({"temp", "temperature"}) && !has({"pwm", "duty"})) {
        return NameHint::None;
    }
    // A 3D printer reports the power of a heater as @.
    if (column.name.find('@') != std::string::npos ||
        has({"pump", "pwm", "duty", "heater", "heating", "relay", "boiler", "burner", "compressor", "valve",
             "throttle", "force", "torque", "voltage", "vin", "drive"})) {
        return NameHint::Actuator;
    }
    return table::isOneOf(first, {"x", "y", "z"}) || has({"state"}) ? NameHint::Measured : NameHint::None;
}

struct StepCounts {
    std::size_t numbers = 0;
    std::size_t held = 0;
    std::size_t byOne = 0;
    std::size_t rising = 0;
    std::size_t restarts = 0; ///< Falls to 0 or 1.

    explicit StepCounts(std::span<const double> values) {
        double previous = NAN;
        for (const double value : values) {
            if (!std::isnan(value)) {
                ++numbers;
                held += value == previous ? 1 : 0;
                byOne += value == previous + 1 ? 1 : 0;
                rising += value > previous ? 1 : 0;
                restarts += value < previous && (value == 0 || value == 1) ? 1 : 0;
                previous = value;
            }
        }
    }
};

/// Whether the values keep within a fiftieth of their range of a straight line over the other values or the
/// rows.
bool keepsPaceWith(std::span<const double> values, std::span<const double> times) {
    const auto timeOf = [&](std::size_t row) {
        return times.empty() ? static_cast<double>(row) : times[row];
    };
    const auto isKnown = [&](std::size_t row) { return !std::isnan(values[row] + timeOf(row)); };
    std::size_t first = 0;
    std::size_t last = values.size() - 1;
    while (first < last && !(isKnown(first) && isKnown(last))) {
        isKnown(first) ? --last : ++first;
    }
    const double rise = values[last] - values[first];
    for (std::size_t row = first; row < last; ++row) {
        const double share = (timeOf(row) - timeOf(first)) / (timeOf(last) - timeOf(first));
        if (std::abs(values[row] - values[first] - share * rise) > std::abs(rise) / 50) {
            return false;
        }
    }
    return first < last && timeOf(first) != timeOf(last);
}

bool countsOrTellsTime(const RoleCandidate& candidate, std::span<const double> values,
                       std::span<const double> times, const StepCounts& steps) {
    if (candidate.column->unit == "Sequence" ||
        (values.size() > kMinSamples && std::ranges::equal(values, times))) {
        return true;
    }
    // A ramp that is named as a signal is one.
    if (candidate.hint != NameHint::None) {
        return false;
    }
    const std::size_t count = steps.numbers - 1;
    const bool onlyRises = steps.rising + steps.held == count;
    const bool named = anyWordIn(candidate.words,
                                 {"cycle", "counter", "count", "cnt", "iteration", "iter", "loop",  "run",
                                  "trial", "lap",     "batch", "seq", "id",        "idx",  "frame", "packet",
                                  "row",   "record",  "scan",  "n",   "nr",        "no",   "k",     "i"});
    if (steps.byOne == count || (named && steps.byOne + steps.held + steps.restarts == count)) {
        return true;
    }
    // A counter may skip lost rows, or start again.
    return count >= kMinSamples &&
           (10 * steps.byOne >= 9 * count || ((onlyRises || steps.rising == 0) &&
                                              (keepsPaceWith(values, times) || keepsPaceWith(values, {}))));
}

/// Empty for a column that is mostly text or gaps, constant, or a count of rows or time.
std::optional<RoleCandidate> asCandidate(RoleCandidate candidate, const Table& table) {
    const Column& column = *candidate.column;
    const std::span<const double> times = timesOf(column, table);
    const std::vector<double> values = heldDown(column, times, loggingOf(column.values, times));
    const StepCounts steps(values);
    // A signal with a fault keeps its role, so that the user hears of the fault.
    const bool damaged =
        !column.faultKey.empty() || (!column.fault.empty() && 10 * steps.numbers >= column.values.size());
    if (!damaged && (steps.held + 1 >= steps.numbers || 2 * steps.numbers < column.values.size() ||
                     countsOrTellsTime(candidate, values, times, steps))) {
        return std::nullopt;
    }
    candidate.heldShare = static_cast<double>(steps.held) / static_cast<double>(column.values.size());
    return candidate;
}

/// A controller takes the plant's output as its input, and its output drives the plant.
void turnControllerNamesRound(std::vector<RoleCandidate>& all) {
    const auto has = [&](NameHint hint) { return std::ranges::count(all, hint, &RoleCandidate::hint) > 0; };
    const bool namesProcessValue =
        std::ranges::any_of(all, [](const RoleCandidate& each) { return anyWordIn(each.words, {"pv"}); });
    for (RoleCandidate& each : all) {
        if (each.hint == NameHint::SaysOutput && namesProcessValue) {
            each.hint = NameHint::Input;
        } else if (each.hint == NameHint::SaysOutput && anyWordIn(each.words, {"mv", "cv", "co"})) {
            each.hint = anyWordIn(each.words, {"mv"}) ? NameHint::Actuator : NameHint::None;
        }
    }
    if (has(NameHint::SetPoint) && !has(NameHint::Input) && !has(NameHint::Actuator)) {
        for (RoleCandidate& each : all) {
            each.hint = each.hint == NameHint::SaysInput    ? NameHint::SaysOutput
                        : each.hint == NameHint::SaysOutput ? NameHint::SaysInput
                                                            : each.hint;
        }
    }
}

} // namespace

std::vector<RoleCandidate> roleCandidates(const Table& table, const ColumnRoles& given, Scope scope) {
    std::vector<RoleCandidate> all;
    for (const Column& column : table.columns) {
        RoleCandidate& each = all.emplace_back(RoleCandidate{&column, ownWordsOf(column.name)});
        each.hint = hintOf(column, each.words);
    }
    turnControllerNamesRound(all);
    const std::optional<std::size_t> time = findColumn(table, given.time);
    const std::optional<std::size_t> input = findColumn(table, given.input);
    std::vector<RoleCandidate> candidates;
    for (std::size_t index = 0; index < all.size(); ++index) {
        const Column& column = table.columns[index];
        // Simulink's clock is `tout`. With a capital, and where another column is the clock, it is a
        // temperature.
        const bool isTemperature = column.name.starts_with('T') && join(all[index].words, "") == "tout";
        const bool isTime =
            index == time || index == table.timeColumn || column.kind == ColumnKind::Clock ||
            column.kind == ColumnKind::ClockPart ||
            (column.kind == ColumnKind::Unknown && table::namesTime(column.name) && !isTemperature);
        const bool isSkipped = isTime || (scope == Scope::GivenColumns && index != input);
        if (std::optional<RoleCandidate> candidate =
                isSkipped ? std::nullopt : asCandidate(all[index], table)) {
            candidates.push_back(std::move(*candidate));
        }
    }
    // An input that never changes is the user's to hear of, and no reason to take an output for the input.
    const auto constantInput = std::ranges::find(all, NameHint::Input, &RoleCandidate::hint);
    if (constantInput != all.end() &&
        std::ranges::count(candidates, NameHint::Measured, &RoleCandidate::hint) == std::ssize(candidates)) {
        candidates.push_back(*constantInput);
        candidates.back().isConstant = sizesOfChanges(constantInput->column->values).empty();
    }
    // A MATLAB file may hold short vectors of parameters beside the signals.
    const auto isShort = [](const RoleCandidate& each) {
        return each.column->values.size() <= kMinSamples && !each.column->clock;
    };
    if (!std::ranges::all_of(candidates, isShort)) {
        std::erase_if(candidates, isShort);
    }
    return candidates;
}

std::vector<RoleCandidate> constantColumns(const Table& table) {
    std::vector<RoleCandidate> found;
    for (const Column& column : table.columns) {
        const auto first =
            std::ranges::find_if(column.values, [](double value) { return !std::isnan(value); });
        const auto differs = [&](double value) { return !std::isnan(value) && value != *first; };
        if (column.values.size() <= kMinSamples || first == column.values.end() || *first == 0 ||
            std::any_of(first, column.values.end(), differs) || !column.fault.empty() ||
            table::namesTime(column.name) || table::sampleTimeFrom(column.name, std::abs(*first), {})) {
            continue;
        }
        RoleCandidate each{.column = &column, .words = ownWordsOf(column.name), .isConstant = true};
        each.hint = hintOf(column, each.words);
        // These words say too little of a signal that moves, but enough of one that is set and left.
        if (each.hint == NameHint::SaysInput || each.hint == NameHint::SaysOutput ||
            (each.hint == NameHint::None && anyWordIn(each.words, {"q", "power", "heat", "step"}))) {
            each.hint = NameHint::Actuator;
        }
        const bool fillsItsColumn = 2 * withoutGaps(column.values).size() > column.values.size();
        if (each.hint != NameHint::None || fillsItsColumn) {
            found.push_back(std::move(each));
        }
    }
    std::ranges::stable_sort(found, std::greater(), &RoleCandidate::hint);
    return found;
}

} // namespace dl::importing
