#include "core/import/roles/column_roles.h"

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/import/rows/shared_clock.h"
#include "core/import/table/names.h"
#include "core/import/table/time_axis.h"

namespace dl {
namespace importing {
namespace {

std::string columnList(const Table& table) {
    constexpr std::size_t kMostListed = 30;
    std::vector<std::string> names;
    for (const Column& column : std::span(table.columns).first(std::min(kMostListed, table.columns.size()))) {
        names.push_back(inQuotes(column.name));
    }
    const std::size_t more = table.columns.size() - names.size();
    return "The columns are " + join(names, ", ") +
           (more > 0 ? " and " + std::to_string(more) + " more." : ".");
}

[[noreturn]] void failForLackOfColumns(const Table& table, const std::string& key) {
    throw InputError("The data need an input and a state, but every column left for " + key +
                         " is constant, text or time. " + columnList(table),
                     key);
}

const Column& numbersIn(const Column& column, const std::string& key) {
    const std::string subject = "Column " + inQuotes(column.name);
    if (!column.fault.empty()) {
        const std::string wayOut = key == "data.time" ? " To do without time, set data.time = none." : "";
        throw InputError(subject + " cannot be read as numbers: " + column.fault + "." + wayOut,
                         column.faultKey.empty() ? key : column.faultKey);
    }
    if (std::ranges::all_of(column.values, [](double value) { return std::isnan(value); })) {
        throw InputError(subject + " holds no numbers.", key);
    }
    return column;
}

std::vector<const Column*> columnsNamed(const Table& table, const std::string& name, const std::string& key) {
    std::vector<const Column*> found;
    for (const std::size_t index : columnsMeantBy(table, name)) {
        found.push_back(&numbersIn(table.columns[index], key));
    }
    if (!found.empty()) {
        return found;
    }
    std::vector<std::string> names;
    std::ranges::transform(table.columns, std::back_inserter(names), &Column::name);
    const bool suggest = !names.empty() && !parseNumber(name);
    throw InputError("There is no column " + inQuotes(name) + ". " +
                         (suggest ? "Did you mean " + inQuotes(nearestWord(name, names)) + "? " : "") +
                         columnList(table),
                     key);
}

const Column* oneColumnNamed(const Table& table, const std::string& name, const std::string& key) {
    const std::vector<const Column*> found = columnsNamed(table, name, key);
    if (found.size() > 1) {
        throw InputError(inQuotes(name) + " is a matrix of " + std::to_string(found.size()) +
                             " signals, but " + key + " takes one, such as " + inQuotes(found.front()->name) +
                             ".",
                         key);
    }
    return found.front();
}

void checkAgainstInput(const Column& column, const Column& input, const std::string& key) {
    if (&column == &input) {
        throw InputError(
            "Column " + inQuotes(column.name) + " is the input, so " + key + " cannot name it too.", key);
    }
}

void checkRows(const Column& column, const Column& other, bool fits, const std::string& key) {
    if (!fits) {
        throw InputError("Column " + inQuotes(column.name) + " has " + std::to_string(column.values.size()) +
                             " rows, but " + inQuotes(other.name) + " has " +
                             std::to_string(other.values.size()) + ".",
                         key);
    }
}

void chooseSecondSignals(const Table& table, const ColumnRoles& roles, ChosenColumns& chosen) {
    std::vector<const Column*> taken = chosen.states;
    taken.push_back(chosen.time);
    const auto take = [&](const Column* column, const std::string& key) {
        checkAgainstInput(*column, *chosen.input, key);
        if (std::ranges::count(taken, column) > 0) {
            throw InputError("Column " + inQuotes(column->name) + " has another role already, so " + key +
                                 " cannot name it.",
                             key);
        }
        checkRows(*column, *chosen.states.front(), canShareRows(*column, *chosen.states.front()), key);
        return taken.emplace_back(column);
    };
    if (const std::string key = "data.opposing_input"; !roles.opposingInput.empty()) {
        chosen.opposingInput = take(oneColumnNamed(table, roles.opposingInput, key), key);
    }
    const std::string key = "data.disturbances";
    for (const std::string& name : roles.disturbances) {
        for (const Column* column : columnsNamed(table, name, key)) {
            chosen.disturbances.push_back(take(column, key));
        }
    }
    if (chosen.disturbances.size() > kMaxDisturbances) {
        throw InputError(key + " names " + std::to_string(chosen.disturbances.size()) +
                             " signals; the limit is " + std::to_string(kMaxDisturbances) + ".",
                         key);
    }
}

} // namespace

std::vector<std::size_t> columnsMeantBy(const Table& table, const std::string& name) {
    std::vector<std::size_t> found;
    const bool exact = std::ranges::find(table.columns, name, &Column::name) != table.columns.end();
    for (std::size_t index = 0; !exact && index < table.columns.size(); ++index) {
        if (table.columns[index].name == name + '(' + std::to_string(found.size() + 1) + ')') {
            found.push_back(index);
        }
    }
    if (const std::optional<std::size_t> index = findColumn(table, name); index && found.empty()) {
        found.push_back(*index);
    }
    return found;
}

ChosenColumns chooseColumns(const Table& table, const ColumnRoles& roles) {
    if (roles.input.empty()) {
        failForLackOfColumns(table, "data.input");
    }
    ChosenColumns chosen{.input = oneColumnNamed(table, roles.input, "data.input")};
    if (roles.states.empty()) {
        failForLackOfColumns(table, "data.states");
    }
    const auto isState = [&](const Column* column) { return std::ranges::count(chosen.states, column) > 0; };
    for (const std::string& name : roles.states) {
        for (const Column* state : columnsNamed(table, name, "data.states")) {
            checkAgainstInput(*state, *chosen.input, "data.states");
            if (isState(state)) {
                throw InputError("Column " + inQuotes(state->name) + " is named twice as a state.",
                                 "data.states");
            }
            chosen.states.push_back(state);
            checkRows(*state, *chosen.input, canShareRows(*state, *chosen.input), "data.states");
            checkRows(*state, *chosen.states.front(), canShareRows(*state, *chosen.states.front()),
                      "data.states");
        }
    }
    // Where clocks differ, the rows are those of the first state.
    const Column& leader = *chosen.states.front();
    const std::optional<std::size_t> clock = leader.clock          ? leader.clock
                                             : chosen.input->clock ? chosen.input->clock
                                                                   : table.timeColumn;
    if (roles.time.empty() && clock) {
        const Column* time = &table.columns[*clock];
        if (time != chosen.input && !isState(time) && time->values.size() == leader.values.size()) {
            chosen.time = &numbersIn(*time, "data.time");
        }
    } else if (!roles.time.empty() && roles.time != "none") {
        chosen.time = oneColumnNamed(table, roles.time, "data.time");
        checkAgainstInput(*chosen.time, *chosen.input, "data.time");
        checkRows(*chosen.time, leader, chosen.time->values.size() == leader.values.size(), "data.time");
        if (isState(chosen.time)) {
            throw InputError("Column " + inQuotes(chosen.time->name) + " cannot be both time and a state.",
                             "data.time");
        }
    }
    chooseSecondSignals(table, roles, chosen);
    return chosen;
}

} // namespace importing

std::optional<std::size_t> findColumn(const Table& table, std::string_view nameOrNumber) {
    const std::string_view wanted = trimmed(nameOrNumber);
    if (wanted.empty()) {
        return std::nullopt;
    }
    const auto soleMatch = [&](const auto& matches) -> std::optional<std::size_t> {
        if (std::ranges::count_if(table.columns, matches, &Column::name) != 1) {
            return std::nullopt;
        }
        return std::ranges::find_if(table.columns, matches, &Column::name) - table.columns.begin();
    };
    if (const auto exact = soleMatch([&](const std::string& name) { return name == wanted; })) {
        return exact;
    }
    if (const std::optional<double> number = parseNumber(wanted)) {
        const bool valid = *number >= 1 && *number <= table.columns.size() && *number == std::floor(*number);
        return valid ? std::optional(static_cast<std::size_t>(*number) - 1) : std::nullopt;
    }
    const std::string lower = table::lowerCase(wanted);
    if (const auto loose = soleMatch([&](const std::string& name) {
            return table::lowerCase(name) == lower || table::lowerCase(table::splitUnit(name).name) == lower;
        })) {
        return loose;
    }
    // The path of a MATLAB field may be given with or without its outer structs and its `.Data`.
    const std::string path = '.' + std::string(wanted);
    const auto inPath = soleMatch([&](const std::string& name) {
        const std::string own = '.' + name;
        return own.ends_with(path) || own.ends_with(path + ".Data") ||
               (name.ends_with(".Data") && path.ends_with(own));
    });
    // A variable that holds one signal stands for it.
    const std::string outer = std::string(wanted) + '.';
    return inPath ? inPath : soleMatch([&](const std::string& name) {
        return name.starts_with(outer) && !table::namesTime(name);
    });
}

} // namespace dl
