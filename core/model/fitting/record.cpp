#include "core/model/fitting/record.h"

#include <numeric>

namespace dl {
namespace {

double meanOf(std::span<const double> values) {
    return std::reduce(values.begin(), values.end()) / static_cast<double>(values.size());
}

Record liveliestPieces(const Record& whole, std::size_t mostSteps) {
    const std::size_t size = mostSteps / 2;
    std::vector<std::pair<double, RecordPiece>> ranked;
    for (const RecordPiece& piece : whole.pieces) {
        for (std::size_t first = 0; first + 1 < piece.output.size(); first += size) {
            const std::size_t end = std::min(first + size, piece.output.size());
            RecordPiece part{piece.firstRow + first * whole.rowsPerStep,
                             {piece.input.begin() + first, piece.input.begin() + end},
                             {piece.output.begin() + first, piece.output.begin() + end}};
            for (const std::vector<double>& values : piece.disturbances) {
                part.disturbances.emplace_back(values.begin() + first, values.begin() + end);
            }
            const double mean = meanOf(part.output);
            const double spread =
                std::transform_reduce(part.output.begin(), part.output.end(), 0.0, std::plus(),
                                      [mean](double value) { return std::abs(value - mean); });
            ranked.emplace_back(-spread, std::move(part));
        }
    }
    std::ranges::stable_sort(ranked, {}, &std::pair<double, RecordPiece>::first);
    Record kept{whole.rowsPerStep, whole.headStart, {}, whole.kink, whole.criterion};
    for (auto& [spread, piece] : ranked) {
        if (piece.output.size() <= mostSteps) {
            mostSteps -= piece.output.size();
            kept.pieces.push_back(std::move(piece));
        }
    }
    return kept;
}

} // namespace

std::vector<RowRange> segmentsOf(const TrainingData& data, std::size_t end) {
    std::vector<RowRange> segments{{0, end}};
    for (const std::size_t row : data.breaks) {
        if (row > segments.back().first && row < end) {
            segments.back().end = row;
            segments.push_back({row, end});
        }
    }
    return segments;
}

std::size_t Record::steps() const {
    return std::transform_reduce(pieces.begin(), pieces.end(), std::size_t{0}, std::plus(),
                                 [](const RecordPiece& piece) { return piece.output.size(); });
}

std::size_t Record::longestPiece() const {
    std::size_t longest = 0;
    for (const RecordPiece& piece : pieces) {
        longest = std::max(longest, piece.output.size());
    }
    return longest;
}

std::size_t Record::stepsBeforeFirstMove() const {
    std::size_t fewest = longestPiece();
    for (const RecordPiece& piece : pieces) {
        const auto moved = std::ranges::find_if(
            piece.input, [&](double input) { return std::abs(input - piece.input.front()) > 0.1; });
        fewest = std::min<std::size_t>(fewest, moved - piece.input.begin());
    }
    return fewest;
}

double Record::outputVariance() const {
    double squares = 0;
    for (const RecordPiece& piece : pieces) {
        const double mean = meanOf(piece.output);
        for (const double output : piece.output) {
            squares += (output - mean) * (output - mean);
        }
    }
    return squares / static_cast<double>(steps());
}

Record recordOf(const TrainingData& data, const Scaling& scaling, std::size_t tracked, RecordCut cut) {
    const std::size_t every = cut.rowsPerStep;
    Record record{.rowsPerStep = every, .headStart = cut.headStart, .criterion = cut.criterion};
    record.kink = data.opposingInput.empty() ? std::nullopt : std::optional(scaling.input.scaled(0));
    for (const RowRange segment : segmentsOf(data, cut.endRow)) {
        RecordPiece piece{segment.first + cut.headStart + every / 2};
        piece.disturbances.resize(data.disturbances.size());
        for (std::size_t row = piece.firstRow; row + every <= segment.end; row += every) {
            const auto outputs = std::span(data.states[tracked].values);
            // Two windows one row apart centre an even number of rows.
            const double output = (meanOf(outputs.subspan(row - every / 2, every)) +
                                   meanOf(outputs.subspan(row - (every - 1) / 2, every))) /
                                  2;
            piece.input.push_back(scaling.input.scaled(
                meanOf(std::span(data.input.values).subspan(row - cut.headStart, every))));
            piece.output.push_back(scaling.states[tracked].scaled(
                cut.criterion == Criterion::Prediction ? outputs[row] : output));
            for (std::size_t index = 0; index < data.disturbances.size(); ++index) {
                piece.disturbances[index].push_back(scaling.disturbances[index].scaled(
                    meanOf(std::span(data.disturbances[index].values).subspan(row, every))));
            }
        }
        if (piece.output.size() > 1) {
            record.pieces.push_back(std::move(piece));
        }
    }
    return record.steps() > cut.mostSteps ? liveliestPieces(record, cut.mostSteps) : record;
}

} // namespace dl
