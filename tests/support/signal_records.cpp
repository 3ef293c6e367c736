#include "tests/support/signal_records.h"

#include "core/base/random.h"
#include "core/base/text.h"

#include <cmath>

namespace dl::test {

std::vector<double> heldLevels(std::size_t rows, std::size_t longestHold, std::uint64_t seed) {
    Random random(seed);
    std::vector<double> values;
    while (values.size() < rows) {
        const double level = std::round(random.uniform(0, 100));
        values.insert(values.end(), 1 + random.below(longestHold), level);
    }
    values.resize(rows);
    return values;
}

std::vector<double> laggedResponse(const std::vector<double>& values, double gain, double lag,
                                   std::size_t delay) {
    std::vector<double> response{gain * values.front()};
    for (std::size_t row = 0; row + 1 < values.size(); ++row) {
        const double toward = gain * values[row - std::min(row, delay)];
        response.push_back(toward + (response.back() - toward) * std::exp(-1 / lag));
    }
    return response;
}

std::string csvOfColumns(const std::vector<NamedColumn>& columns) {
    std::string text = "time (s)";
    for (const NamedColumn& column : columns) {
        text += "," + column.name;
    }
    for (std::size_t row = 0; row < columns.front().values.size(); ++row) {
        text += "\n" + std::to_string(row);
        for (const NamedColumn& column : columns) {
            text += "," + (std::isnan(column.values[row]) ? "" : roundedText(column.values[row], 6));
        }
    }
    return text + "\n";
}

std::vector<double> readingsOfSum(std::vector<double> first, const std::vector<double>& second,
                                  std::uint64_t seed) {
    Random random(seed, RandomStream::TrainingNoise);
    for (std::size_t row = 0; row < first.size(); ++row) {
        first[row] += second[row] + 20 + random.uniform(-0.1, 0.1);
    }
    return first;
}

std::vector<NamedColumn> twoHeaterRecord() {
    constexpr std::size_t kRows = 900;
    const std::vector<double> first = heldLevels(kRows, 50, 1);
    const std::vector<double> second = heldLevels(kRows, 80, 2);
    return {{"Q1", first},
            {"Q2", second},
            {"T1", readingsOfSum(laggedResponse(first, 0.6, 40, 3), laggedResponse(second, 0.4, 25, 12), 3)}};
}

} // namespace dl::test
