#include "core/import/rows/shared_clock.h"

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/import/table/one_clock.h"
#include "core/import/table/time_axis.h"

#include <algorithm>
#include <cmath>

namespace dl::importing {
namespace {

bool clocksDiffer(const Column& first, const Column& second) {
    return first.clock && second.clock && first.clock != second.clock;
}

/// A clock's readings in seconds since `origin`.
std::vector<double> secondsOn(const Column& clock, double origin) {
    const double unit = table::secondsPerUnit(clock).value_or(1);
    std::vector<double> seconds = clock.values;
    for (double& time : seconds) {
        time = time * unit + (clock.origin - origin);
    }
    return seconds;
}

} // namespace

bool canShareRows(const Column& first, const Column& second) {
    return clocksDiffer(first, second) || first.values.size() == second.values.size();
}

std::vector<double> onRowsOf(const Column& leader, const Column& signal, const Table& table) {
    if (!clocksDiffer(leader, signal)) {
        return signal.values;
    }
    const Column& clock = table.columns[*leader.clock];
    return table::heldOnto(secondsOn(clock, clock.origin),
                           {secondsOn(table.columns[*signal.clock], clock.origin), signal.values});
}

std::optional<Table> onOneRisingClock(const Table& table, ChosenColumns& chosen) {
    const Column& leader = *chosen.states.front();
    std::vector<const Column**> roles{&chosen.input};
    for (std::vector<const Column*>* group : {&chosen.states, &chosen.disturbances}) {
        std::ranges::transform(*group, std::back_inserter(roles),
                               [](const Column*& column) { return &column; });
    }
    if (chosen.opposingInput != nullptr) {
        roles.push_back(&chosen.opposingInput);
    }
    const auto differs = [&](const Column** role) { return clocksDiffer(leader, **role); };
    const bool falling = chosen.time != nullptr && table::falls(chosen.time->values);
    if (!falling && std::ranges::none_of(roles, differs)) {
        return std::nullopt;
    }
    Table result{.breaks = table.breaks, .sampleTime = table.sampleTime, .warnings = table.warnings};
    result.columns.reserve(roles.size() + 1);
    for (const Column** role : roles) {
        const Column& column = **role;
        *role =
            &result.columns.emplace_back(Column{column.name, column.unit, onRowsOf(leader, column, table)});
        if (std::ranges::all_of((*role)->values, [](double value) { return std::isnan(value); })) {
            throw InputError("The times of " + inQuotes(column.name) + " and of " + inQuotes(leader.name) +
                                 " have nothing in common.",
                             "data.states");
        }
        if (clocksDiffer(leader, column) &&
            table.columns[*column.clock].values != table.columns[*leader.clock].values) {
            result.warnings.push_back(inQuotes(column.name) + " was held onto the times of " +
                                      inQuotes(leader.name) + ".");
        }
    }
    if (chosen.time != nullptr) {
        chosen.time = &result.columns.emplace_back(*chosen.time);
        result.columns.back().clock.reset();
    }
    if (falling) {
        table::reverseRows(result, roles.size());
    }
    return result;
}

} // namespace dl::importing
