#include "core/import/rows/second_signals.h"

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/import/repair/cutting.h"
#include "core/import/repair/spikes.h"
#include "core/import/rows/sparse_columns.h"
#include "core/import/signal_steps.h"

namespace dl::importing {
namespace {

std::span<const double> clockOf(const ChosenColumns& columns) {
    return columns.time != nullptr ? std::span(columns.time->values) : std::span<const double>();
}

/// Some loggers give a cooler's power as a negative number.
void checkActuator(const Column& column, bool mayBeNegative, const std::string& key) {
    const Interval range = rangeOf(withoutGaps(column.values));
    // A measured power scatters a little about 0.
    const double slack = range.width() / 50;
    const std::string subject = "Column " + inQuotes(column.name);
    if (range.width() == 0) {
        throw InputError(subject + " never changes, so the record does not show what that actuator does.",
                         key);
    }
    if (range.lower < -slack && (!mayBeNegative || range.upper > slack)) {
        throw InputError(subject + " runs from " + roundedText(range.lower) + " to " +
                             roundedText(range.upper) +
                             ", but each of two opposing actuators must be off at 0 and act one way.",
                         key);
    }
}

} // namespace

std::optional<Column> signedInputOf(const ChosenColumns& columns, std::vector<std::string>& notes) {
    if (columns.opposingInput == nullptr) {
        return std::nullopt;
    }
    const Column& opposing = *columns.opposingInput;
    checkActuator(*columns.input, false, "data.input");
    checkActuator(opposing, true, "data.opposing_input");
    const auto held = [&](const Column& column) {
        return heldDown(column, clockOf(columns), loggingOf(column.values, clockOf(columns)));
    };
    const std::vector<double> own = held(*columns.input);
    const std::vector<double> other = held(opposing);
    Column combined = *columns.input;
    std::size_t together = 0;
    for (std::size_t row = 0; row < own.size(); ++row) {
        const bool logged = std::isfinite(combined.values[row]) || std::isfinite(opposing.values[row]);
        combined.values[row] = logged ? own[row] - std::abs(other[row]) : NAN;
        together += logged && own[row] > 0 && std::abs(other[row]) > 0 ? 1 : 0;
    }
    if (together > 0) {
        notes.push_back(
            inQuotes(combined.name) + " and " + inQuotes(opposing.name) + " are both on in " +
            countOf(together, "row") +
            ". Their difference was taken there, which is right only if they are equally strong.");
    }
    return combined;
}

void addDisturbances(LoggedRows& rows, const ChosenColumns& columns, std::vector<std::string>& notes) {
    constexpr double kSpikeMargin = 3;
    const auto isFinite = [](double value) { return std::isfinite(value); };
    for (const Column* column : columns.disturbances) {
        std::vector<double> values = column->values;
        const bool sparse = loggingOf(values, clockOf(columns)) != Logging::EveryRow;
        for (const std::size_t row : spikeRows(values, kSpikeMargin)) {
            values[row] = NAN;
        }
        const auto first = std::ranges::find_if(values, isFinite);
        if (first == values.end()) {
            throw InputError("Column " + inQuotes(column->name) + " holds no finite number.",
                             "data.disturbances");
        }
        std::vector<double>& taken = rows.record.disturbances.emplace_back();
        std::vector<std::size_t> missing;
        double last = *first;
        std::size_t next = 0;
        for (std::size_t row = 0; row < rows.dataRows.size(); ++row) {
            for (; next < rows.dataRows[row]; ++next) {
                last = isFinite(values[next]) ? values[next] : last;
            }
            taken.push_back(last);
            if (!isFinite(values[next - 1]) && isFinite(rows.record.states.front()[row])) {
                missing.push_back(next);
            }
        }
        if (!missing.empty()) {
            notes.push_back("The disturbance " + inQuotes(column->name) +
                            (sparse ? " is logged only now and then"
                                    : " is missing or wild in " + countOf(missing.size(), "row") +
                                          ", first at data row " + std::to_string(missing.front())) +
                            ". Its last value was held.");
        }
    }
}

} // namespace dl::importing
