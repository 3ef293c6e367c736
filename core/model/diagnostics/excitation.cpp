#include "core/model/diagnostics/excitation.h"

#include <numeric>
#include <set>

namespace dl {
namespace {

std::span<const double> valuesIn(const Signal& signal, RowRange rows) {
    return std::span(signal.values).subspan(rows.first, rows.size());
}

double averageOf(std::span<const double> values) {
    return std::reduce(values.begin(), values.end()) / static_cast<double>(values.size());
}

double standardDeviationOf(std::span<const double> values) {
    const double mean = averageOf(values);
    return std::sqrt(std::transform_reduce(values.begin(), values.end(), 0.0, std::plus(),
                                           [mean](double value) { return (value - mean) * (value - mean); }) /
                     static_cast<double>(values.size()));
}

/// The standard deviation of white noise with such second differences, which a smooth signal hardly has.
double noiseIn(std::span<const double> values) {
    double squares = 0;
    for (std::size_t row = 2; row < values.size(); ++row) {
        squares += std::pow(values[row] - 2 * values[row - 1] + values[row - 2], 2);
    }
    return std::sqrt(squares / (6 * static_cast<double>(values.size())));
}

/// Whether the signal stands still over `rest`, compared with how it moves over as many rows of `segment`.
bool standsStill(const Signal& signal, RowRange rest, RowRange segment) {
    const std::size_t half = rest.size() / 2;
    if (half == 0) {
        return true;
    }
    const auto changeAt = [&](std::size_t row) {
        return std::abs(averageOf(valuesIn(signal, {row + half, row + 2 * half})) -
                        averageOf(valuesIn(signal, {row, row + half})));
    };
    double largest = 0;
    for (std::size_t row = segment.first; row + 2 * half <= segment.end; row += 1 + half / 2) {
        largest = std::max(largest, changeAt(row));
    }
    return changeAt(rest.first) <=
           std::max(largest / 4, 5 * noiseIn(valuesIn(signal, segment)) / std::sqrt(half));
}

} // namespace

Excitation excitationOf(const TrainingData& data, RowRange rows) {
    constexpr double kBins = 40;
    const Interval range = rangeOf(data.input.values);
    Excitation found{.firstMove = rows.end};
    std::set<long> levels;
    double anchor = data.input.values[rows.first];
    for (std::size_t row = rows.first; row < rows.end; ++row) {
        const double input = data.input.values[row];
        levels.insert(range.width() > 0 ? std::lround(kBins * (input - range.lower) / range.width()) : 0);
        if (std::abs(input - anchor) > range.width() / 20) {
            anchor = input;
            found.firstMove = found.moves++ == 0 ? row : found.firstMove;
        }
    }
    found.levels = levels.size();
    return found;
}

Judging judgingFor(const TrainingData& data, std::size_t tracked) {
    const RowRange last{fittedRows(data, Judging::LastQuarter), data.rows()};
    const Signal& signal = data.states[tracked];
    const bool spared = excitationOf(data, {0, last.first}).moves >= kMovesToSpareRows;
    const bool tells = excitationOf(data, last).moves >= 2 && standardDeviationOf(valuesIn(signal, last)) >
                                                                  0.25 * standardDeviationOf(signal.values);
    return spared && tells ? Judging::LastQuarter : Judging::WholeRecord;
}

bool lastQuarterGoesBeyond(const TrainingData& data, std::size_t tracked) {
    const std::size_t split = fittedRows(data, Judging::LastQuarter);
    const Signal& signal = data.states[tracked];
    return rangeOf(signal.values).width() > 1.2 * rangeOf(valuesIn(signal, {0, split})).width();
}

std::size_t fittedRows(const TrainingData& data, Judging judging) {
    return judging == Judging::LastQuarter ? data.rows() * 3 / 4 : data.rows();
}

double memoryRows(const TrainingData& data, Judging judging) {
    const auto longest =
        static_cast<double>(std::ranges::max(segmentsOf(data, data.rows()), {}, &RowRange::size).size());
    // A step test may well end before the plant has settled.
    return judging == Judging::LastQuarter ? longest / 5 : 1.5 * longest;
}

TrainingData withLongerRest(const TrainingData& data, std::size_t tracked) {
    TrainingData longer{.states = std::vector<Signal>(data.states.size()),
                        .measuredStates = data.measuredStates,
                        .sampleTime = data.sampleTime,
                        .disturbances = std::vector<Signal>(data.disturbances.size()),
                        .opposingInput = data.opposingInput};
    for (const RowRange segment : segmentsOf(data, data.rows())) {
        const Excitation excitation = excitationOf(data, segment);
        const RowRange rest{segment.first, excitation.firstMove};
        const bool rests = excitation.moves > 0 && excitation.moves < kMovesToSpareRows &&
                           standsStill(data.states[tracked], rest, segment);
        const std::size_t added = rests ? segment.size() / 4 - std::min(segment.size() / 4, rest.size()) : 0;
        if (longer.rows() > 0) {
            longer.breaks.push_back(longer.rows());
        }
        const auto append = [&](const Signal& from, Signal& to) {
            to.values.insert(to.values.end(), added, averageOf(valuesIn(from, rest)));
            std::ranges::copy(valuesIn(from, segment), std::back_inserter(to.values));
        };
        append(data.input, longer.input);
        for (std::size_t state = 0; state < data.states.size(); ++state) {
            append(data.states[state], longer.states[state]);
        }
        for (std::size_t index = 0; index < data.disturbances.size(); ++index) {
            append(data.disturbances[index], longer.disturbances[index]);
        }
    }
    return longer;
}

} // namespace dl
