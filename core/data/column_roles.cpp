#include "core/data/column_roles.h"

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/table/names.h"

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

/// The column of that name, or all columns of the matrix of that name.
std::vector<const Column*> columnsNamed(const Table& table, const std::string& name, const std::string& key) {
    std::vector<const Column*> found;
    const bool exact = std::ranges::find(table.columns, name, &Column::name) != table.columns.end();
    for (const Column& column : table.columns) {
        if (!exact && column.name == name + '(' + std::to_string(found.size() + 1) + ')') {
            found.push_back(&numbersIn(column, key));
        }
    }
    if (!found.empty()) {
        return found;
    }
    if (const std::optional<std::size_t> index = findColumn(table, name)) {
        return {&numbersIn(table.columns[*index], key)};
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
    if (column.values.size() != input.values.size()) {
        throw InputError("Column " + inQuotes(column.name) + " has " + std::to_string(column.values.size()) +
                             " rows, but the input " + inQuotes(input.name) + " has " +
                             std::to_string(input.values.size()) + ".",
                         key);
    }
}

} // namespace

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
        }
    }
    if (roles.time.empty() && table.timeColumn) {
        const Column* time = &table.columns[*table.timeColumn];
        if (time != chosen.input && !isState(time) && time->values.size() == chosen.input->values.size()) {
            chosen.time = &numbersIn(*time, "data.time");
        }
    } else if (!roles.time.empty() && roles.time != "none") {
        chosen.time = oneColumnNamed(table, roles.time, "data.time");
        checkAgainstInput(*chosen.time, *chosen.input, "data.time");
        if (isState(chosen.time)) {
            throw InputError("Column " + inQuotes(chosen.time->name) + " cannot be both time and a state.",
                             "data.time");
        }
    }
    return chosen;
}

} // namespace importing

std::optional<std::size_t> findColumn(const Table& table, std::string_view nameOrNumber) {
    const std::string_view wanted = trimmed(nameOrNumber);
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
    return soleMatch([&](const std::string& name) {
        const std::string own = '.' + name;
        return own.ends_with(path) || own.ends_with(path + ".Data") ||
               (name.ends_with(".Data") && path.ends_with(own));
    });
}

} // namespace dl
