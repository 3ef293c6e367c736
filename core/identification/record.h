// The input and the tracked signal as a model is fitted to them: scaled, in unbroken pieces, and thinned.
#pragma once

#include "core/data/scaling.h"

namespace dl {

/// The rows first … end − 1 of a record.
struct RowRange {
    std::size_t first = 0;
    std::size_t end = 0;

    std::size_t size() const { return end - first; }
};

/// The unbroken stretches among the rows before `end`.
std::vector<RowRange> stretchesOf(const TrainingData& data, std::size_t end);

struct RecordPiece {
    std::size_t firstRow = 0;
    std::vector<double> input;
    std::vector<double> output;
};

struct Record {
    std::size_t rowsPerStep = 1;
    std::vector<RecordPiece> pieces;

    std::size_t steps() const;
    std::size_t longestPiece() const;
};

struct RecordCut {
    std::size_t endRow;
    std::size_t rowsPerStep = 1;
    /// Beyond this, a few long pieces are kept: those in which the signal moves most.
    std::size_t mostSteps = SIZE_MAX;
};

/// A step averages the input over its rows, and the output over as many rows around its start.
Record recordOf(const TrainingData& data, const Scaling& scaling, std::size_t tracked, RecordCut cut);

} // namespace dl
