// The input and the tracked signal as a model is fitted to them: scaled, in unbroken pieces, and thinned.
#pragma once

#include "core/numeric/scaling.h"

#include <optional>

namespace dl {

/// The rows first … end − 1 of a record.
struct RowRange {
    std::size_t first = 0;
    std::size_t end = 0;

    std::size_t size() const { return end - first; }
};

/// The unbroken segments among the rows before `end`.
std::vector<RowRange> segmentsOf(const TrainingData& data, std::size_t end);

struct RecordPiece {
    std::size_t firstRow = 0;
    std::vector<double> input;
    std::vector<double> output;
    std::vector<std::vector<double>> disturbances; ///< with no head start
};

/// What the fit of a model makes small.
enum class Criterion { FreeRun, Prediction };

struct Record {
    std::size_t rowsPerStep = 1;
    /// The inputs are from this many rows before their outputs, so that a short piece can show a long dead
    /// time.
    std::size_t headStart = 0;
    std::vector<RecordPiece> pieces;
    std::optional<double> kink; ///< the scaled input at which an opposing actuator takes over
    Criterion criterion = Criterion::FreeRun;

    std::size_t disturbances() const { return pieces.empty() ? 0 : pieces.front().disturbances.size(); }
    std::size_t steps() const;
    std::size_t longestPiece() const;
    /// The fewest in any piece for which the input stays as it was.
    std::size_t stepsBeforeFirstMove() const;
    /// About the mean of each piece.
    double outputVariance() const;
    /// The rows of dead time, beyond the head start, that a search of these pieces covers.
    std::size_t reach() const { return longestPiece() / 8 * rowsPerStep; }
    double stepsBeyondHeadStart(double delayRows) const {
        return (delayRows - static_cast<double>(headStart)) / static_cast<double>(rowsPerStep);
    }
};

struct RecordCut {
    std::size_t endRow;
    std::size_t rowsPerStep = 1;
    /// Beyond this, a few long pieces are kept: those in which the signal moves most.
    std::size_t mostSteps = SIZE_MAX;
    std::size_t headStart = 0;
    Criterion criterion = Criterion::FreeRun;
};

/// A step averages the input over its rows, and the output over as many rows around its start. For
/// predictions the output is that of its first row alone, since a controller has answered the later ones.
Record recordOf(const TrainingData& data, const Scaling& scaling, std::size_t tracked, RecordCut cut);

} // namespace dl
