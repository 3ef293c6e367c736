#include "core/data/column_roles.h"

#include "core/table/names.h"
#include "core/table/time_axis.h"

#include <functional>

namespace dl {
namespace importing {
namespace {

/// What a name says about a column, from the least to the most like an input.
enum class NameHint { Bookkeeping, Output, None, Actuator, Input };

struct RoleCandidate {
    const Column* column = nullptr;
    std::vector<std::string> words;
    NameHint hint = NameHint::None;
    double heldShare = 0; ///< Of the rows that repeat the value before them.
};

NameHint hintIn(const std::vector<std::string>& words) {
    const auto has = [&](std::initializer_list<std::string_view> known) {
        return std::ranges::any_of(words,
                                   [&](const std::string& word) { return table::isOneOf(word, known); });
    };
    const std::string_view first = words.empty() ? std::string_view() : words.front();
    if (has({"ref", "reference", "referencia", "setpoint", "sp", "target", "index", "sample", "sequence"})) {
        return NameHint::Bookkeeping;
    }
    if (first == "u" || has({"input", "command", "cmd", "control"})) {
        return NameHint::Input;
    }
    if (has({"pump", "pwm", "duty", "heater", "valve", "throttle", "force", "torque", "voltage", "vin",
             "drive"})) {
        return NameHint::Actuator;
    }
    return table::isOneOf(first, {"x", "y", "z"}) || has({"output", "state"}) ? NameHint::Output
                                                                              : NameHint::None;
}

/// Empty for a column that is mostly text or gaps, constant, or a count of the rows.
std::optional<RoleCandidate> asCandidate(const Column& column) {
    std::size_t numbers = 0;
    std::size_t held = 0;
    std::size_t counted = 0;
    double previous = NAN;
    for (const double value : column.values) {
        if (!std::isnan(value)) {
            ++numbers;
            held += value == previous ? 1 : 0;
            counted += value == previous + 1 ? 1 : 0;
            previous = value;
        }
    }
    RoleCandidate candidate{&column, table::wordsOf(column.name)};
    candidate.hint = hintIn(candidate.words);
    const bool isCounter =
        counted + 1 == numbers && (candidate.hint == NameHint::None || column.unit == "Sequence");
    // A signal with a fault keeps its role, so that the user hears of the fault.
    const bool damaged =
        !column.faultKey.empty() || (!column.fault.empty() && 10 * numbers >= column.values.size());
    if (!damaged && (held + 1 >= numbers || isCounter || 2 * numbers < column.values.size())) {
        return std::nullopt;
    }
    candidate.heldShare = static_cast<double>(held) / static_cast<double>(column.values.size());
    return candidate;
}

std::vector<RoleCandidate> freeCandidates(const Table& table, const ColumnRoles& given) {
    std::vector<std::optional<std::size_t>> taken{findColumn(table, given.time),
                                                  findColumn(table, given.input)};
    taken.push_back(table.timeColumn);
    for (const std::string& state : given.states) {
        taken.push_back(findColumn(table, state));
    }
    std::vector<RoleCandidate> candidates;
    for (std::size_t index = 0; index < table.columns.size(); ++index) {
        const Column& column = table.columns[index];
        const std::string matrix = column.name.substr(0, column.name.rfind('('));
        if (std::ranges::count(taken, std::optional(index)) > 0 ||
            std::ranges::count(given.states, matrix) > 0 || table::namesTime(column.name)) {
            continue;
        }
        if (std::optional<RoleCandidate> candidate = asCandidate(column)) {
            candidates.push_back(std::move(*candidate));
        }
    }
    // A MATLAB file may hold short vectors of parameters beside the signals.
    const auto isShort = [](const RoleCandidate& each) { return each.column->values.size() <= kMinSamples; };
    if (!std::ranges::all_of(candidates, isShort)) {
        std::erase_if(candidates, isShort);
    }
    return candidates;
}

/// By name; among equal names, one that is held in steps; else the first.
const RoleCandidate& likeliestInput(const std::vector<RoleCandidate>& candidates) {
    const RoleCandidate* best = &candidates.front();
    for (const RoleCandidate& each : candidates) {
        const bool heldLonger = each.heldShare > 0.5 && 1 - each.heldShare < (1 - best->heldShare) / 2;
        if (each.hint > best->hint ||
            (each.hint == best->hint && each.hint < NameHint::Input && heldLonger)) {
            best = &each;
        }
    }
    return *best;
}

std::vector<std::string> likeliestStates(std::vector<RoleCandidate> candidates, const Column& input) {
    std::erase_if(candidates, [&](const RoleCandidate& each) {
        return each.column == &input || each.column->values.size() != input.values.size() ||
               each.hint == NameHint::Bookkeeping;
    });
    const auto narrowTo = [&](const auto& wanted) {
        if (std::ranges::any_of(candidates, wanted)) {
            std::erase_if(candidates, std::not_fn(wanted));
        }
    };
    const auto isInput = [](const RoleCandidate& each) { return each.hint == NameHint::Input; };
    const bool severalInputs = std::ranges::any_of(candidates, isInput);
    narrowTo(std::not_fn(isInput));
    // A second input means a second experiment: uEst goes with yEst, and uVal with yVal.
    if (const std::vector<std::string> words = table::wordsOf(input.name);
        severalInputs && words.size() > 1) {
        narrowTo(
            [&](const RoleCandidate& each) { return each.words.size() > 1 && each.words[1] == words[1]; });
    }
    std::vector<std::string> names;
    for (const RoleCandidate& each : std::span(candidates).first(std::min(candidates.size(), kMaxStates))) {
        names.push_back(each.column->name);
    }
    return names;
}

} // namespace

ColumnRoles completedRoles(const Table& table, ColumnRoles given) {
    const std::vector<RoleCandidate> candidates = freeCandidates(table, given);
    if (given.input.empty() && !candidates.empty()) {
        given.input = likeliestInput(candidates).column->name;
    }
    if (given.states.empty() && !given.input.empty()) {
        const std::optional<std::size_t> input = findColumn(table, given.input);
        if (input) {
            given.states = likeliestStates(candidates, table.columns[*input]);
        }
    }
    return given;
}

} // namespace importing

ColumnRoles guessRoles(const Table& table) {
    return importing::completedRoles(table,
                                     {.time = table.timeColumn ? table.columns[*table.timeColumn].name : ""});
}

} // namespace dl
