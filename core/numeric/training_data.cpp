#include "core/numeric/training_data.h"

#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/base/text.h"

#include <ostream>

namespace dl {
namespace {

void validateSignal(const Signal& signal, std::span<const double> used, const std::string& role,
                    const std::string& key) {
    const std::string subject = "The " + role + " " + inQuotes(signal.name);
    if (!allFinite(signal.values) || length(signal.values, Norm::Infinity) > kLargestMagnitude) {
        throw InputError(subject + " holds a value that is not finite or lies beyond ±1e100.", key);
    }
    if (rangeOf(used).width() < 1 / kLargestMagnitude) {
        throw InputError(subject + " is constant (" + roundedText(used.front(), 6) +
                             " in every row), so nothing can be learned from it.",
                         key);
    }
}

} // namespace

State TrainingData::stateAt(std::size_t row) const {
    State state;
    for (const Signal& signal : states) {
        state.push_back(signal.values[row]);
    }
    return state;
}

Disturbances TrainingData::disturbancesAt(std::size_t row) const {
    Disturbances values;
    for (const Signal& signal : disturbances) {
        values.push_back(signal.values[row]);
    }
    return values;
}

std::vector<std::size_t> TrainingData::sampleRows() const {
    std::vector<std::size_t> found;
    const auto isBridged = [this](std::size_t row) { return std::ranges::binary_search(bridgedRows, row); };
    for (std::size_t row = 0; row + 1 < rows(); ++row) {
        if (!std::ranges::binary_search(breaks, row + 1) && !isBridged(row) && !isBridged(row + 1)) {
            found.push_back(row);
        }
    }
    return found;
}

void validate(const TrainingData& data) {
    if (data.states.empty() || data.states.size() > kMaxStates) {
        throw InputError("The data have " + std::to_string(data.states.size()) + " states; from 1 to " +
                             std::to_string(kMaxStates) + " are supported.",
                         "data.states");
    }
    const auto uneven = [&](const Signal& state) { return state.values.size() != data.rows(); };
    if (std::ranges::any_of(data.states, uneven) || !std::ranges::is_sorted(data.breaks) ||
        data.measuredStates == 0 || data.measuredStates > data.states.size()) {
        throw InputError("The states and the input do not form one record of equal length.", "data.states");
    }
    const auto unusable = [&](const Signal& signal) {
        return uneven(signal) || !allFinite(signal.values) ||
               length(signal.values, Norm::Infinity) > kLargestMagnitude;
    };
    if (data.disturbances.size() > kMaxDisturbances || std::ranges::any_of(data.disturbances, unusable)) {
        throw InputError("There may be up to " + std::to_string(kMaxDisturbances) +
                             " disturbances, each with a finite value within ±1e100 in every row.",
                         "data.disturbances");
    }
    std::vector<double> usedInputs;
    for (const std::size_t row : data.sampleRows()) {
        usedInputs.push_back(data.input.values[row]);
    }
    if (usedInputs.size() < kMinSamples) {
        throw InputError("Too few rows: the data give " + std::to_string(usedInputs.size()) +
                             " samples, and training needs at least " + std::to_string(kMinSamples) + ".",
                         "data.file");
    }
    if (usedInputs.size() > kMaxSamples) {
        throw InputError("The data give " + std::to_string(usedInputs.size()) + " samples; the limit is " +
                             std::to_string(kMaxSamples) + ".",
                         "data.file");
    }
    validateSignal(data.input, usedInputs, "input", "data.input");
    for (const Signal& state : data.states) {
        validateSignal(state, state.values, "state", "data.states");
    }
}

void requireMovingDisturbances(const TrainingData& data) {
    for (const Signal& signal : data.wholeRecord().disturbances) {
        if (rangeOf(signal.values).width() == 0) {
            throw InputError("The disturbance " + inQuotes(signal.name) + " is constant (" +
                                 roundedText(signal.values.front(), 6) +
                                 " in every row), so the record does not show what it does.",
                             "data.disturbances");
        }
    }
}

void writeCsv(const TrainingData& data, std::ostream& out) {
    for (const Signal& state : data.states) {
        out << csvCell(state.name) << ',';
    }
    const bool opposed = !data.opposingInput.empty();
    out << csvCell(data.input.name) << (opposed ? "," + csvCell(data.opposingInput) : "");
    for (const Signal& disturbance : data.disturbances) {
        out << ',' << csvCell(disturbance.name);
    }
    out << '\n';
    for (std::size_t row = 0; row < data.rows(); ++row) {
        if (std::ranges::binary_search(data.breaks, row)) {
            out << std::string(data.states.size() + (opposed ? 1 : 0) + data.disturbances.size(), ',')
                << '\n';
        }
        for (const Signal& state : data.states) {
            out << exactText(state.values[row]) << ',';
        }
        const auto [own, opposing] = sidesOf(data.input.values[row]);
        out << (opposed ? exactText(own) + ',' + exactText(opposing) : exactText(data.input.values[row]));
        for (const double value : data.disturbancesAt(row)) {
            out << ',' << exactText(value);
        }
        out << '\n';
    }
}

void TrainingData::append(const State& readings, double applied, const Disturbances& measured) {
    for (std::size_t index = 0; index < disturbances.size(); ++index) {
        disturbances[index].values.push_back(measured[index]);
    }
    for (std::size_t state = 0; state < states.size(); ++state) {
        states[state].values.push_back(readings[state]);
    }
    input.values.push_back(applied);
}

TrainingData emptyRecordLike(const TrainingData& data) {
    TrainingData record{.input = {data.input.name, data.input.unit},
                        .measuredStates = data.measuredStates,
                        .sampleTime = data.sampleTime,
                        .opposingInput = data.opposingInput};
    for (const Signal& signal : data.disturbances) {
        record.disturbances.push_back({signal.name, signal.unit});
    }
    for (const Signal& signal : std::span(data.states).first(data.measuredStates)) {
        record.states.push_back({signal.name, signal.unit, {}, signal.wrapPeriod});
    }
    return record;
}

} // namespace dl
