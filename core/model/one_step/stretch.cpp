#include "core/model/one_step/stretch.h"

#include "core/model/fitting/record.h"

#include <numeric>

namespace dl {

std::vector<double> Stretch::acting(std::size_t delay, std::span<const DisturbancePath> paths) const {
    std::vector<double> values(inputs.size());
    for (std::size_t row = 0; row < values.size(); ++row) {
        values[row] = inputs[row - std::min(row, delay)];
    }
    for (std::size_t index = 0; index < paths.size(); ++index) {
        SampledPath(paths[index], 1).addResponse(disturbances[index], values);
    }
    return values;
}

Stretch Stretch::part(std::size_t first, std::size_t end) const {
    const auto cut = [&](const auto& values) {
        return std::vector(values.begin() + first, values.begin() + end);
    };
    Stretch rows{cut(readings), cut(inputs)};
    std::ranges::transform(disturbances, std::back_inserter(rows.disturbances), cut);
    return rows;
}

std::vector<Stretch> stretchesOf(const TrainingData& data, const Scaling& scaling, std::size_t first,
                                 std::size_t end) {
    std::vector<Stretch> stretches;
    for (const RowRange rows : segmentsOf(data, end)) {
        Stretch stretch{.disturbances = std::vector<std::vector<double>>(data.disturbances.size())};
        for (std::size_t row = std::max(first, rows.first); row < rows.end; ++row) {
            stretch.readings.push_back(scaling.scaled(data.stateAt(row)));
            stretch.inputs.push_back(scaling.input.scaled(data.input.values[row]));
            const Disturbances measured = scaling.scaledDisturbances(data.disturbancesAt(row));
            for (std::size_t index = 0; index < measured.size(); ++index) {
                stretch.disturbances[index].push_back(measured[index]);
            }
        }
        if (!stretch.inputs.empty()) {
            stretches.push_back(std::move(stretch));
        }
    }
    return stretches;
}

std::size_t rowsOf(std::span<const Stretch> record) {
    return std::transform_reduce(record.begin(), record.end(), std::size_t{0}, std::plus(),
                                 [](const Stretch& each) { return each.inputs.size(); });
}

std::vector<Stretch> excerptOf(const std::vector<Stretch>& record, std::size_t mostRows) {
    const std::size_t rows = rowsOf(record);
    if (rows <= mostRows) {
        return record;
    }
    const std::size_t piece = mostRows / 8;
    std::vector<Stretch> excerpt;
    std::size_t seen = 0;
    std::size_t kept = 0;
    for (const Stretch& stretch : record) {
        for (std::size_t first = 0; first < stretch.inputs.size(); first += piece) {
            const std::size_t end = std::min(first + piece, stretch.inputs.size());
            if (kept * rows <= seen * mostRows) {
                excerpt.push_back(stretch.part(first, end));
                kept += end - first;
            }
            seen += end - first;
        }
    }
    return excerpt;
}

} // namespace dl
