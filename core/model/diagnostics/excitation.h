// How much the input of a record moves, and what follows from that for the use of its rows.
#pragma once

#include "core/model/fitting/record.h"

namespace dl {

/// With fewer, each move carries a part of the model that no other does.
inline constexpr std::size_t kMovesToSpareRows = 8;

struct Excitation {
    std::size_t levels = 0;    ///< that differ by a fortieth of the range
    std::size_t moves = 0;     ///< by more than a twentieth of the range
    std::size_t firstMove = 0; ///< its row; the number of rows if there is none

    bool hasFewLevels() const { return levels < 8; }
    bool hasFewMoves() const { return moves < 30; }
    /// Whether the samples alone can show what other inputs would have done, with no model between them.
    bool isRich() const { return !hasFewLevels() && !hasFewMoves(); }
};

Excitation excitationOf(const TrainingData& data, RowRange rows);
inline Excitation excitationOf(const TrainingData& data) {
    return excitationOf(data, {0, data.rows()});
}

/// The rows on which a model is judged.
enum class Judging {
    LastQuarter, ///< which is held out of its fit
    WholeRecord, ///< against the sensor's noise, since the last quarter is flat or cannot be spared
};

Judging judgingFor(const TrainingData& data, std::size_t tracked);

/// Whether the signal reaches levels in the last quarter that lie well outside those before it.
bool lastQuarterGoesBeyond(const TrainingData& data, std::size_t tracked);

/// The end of the rows that a model is fitted to before it is judged.
std::size_t fittedRows(const TrainingData& data, Judging judging);

/// What lasts longer than this cannot be told from a drift.
double memoryRows(const TrainingData& data, Judging judging);

/// A step test often starts just before its step. Where the plant was at rest until then, this has more rows
/// of that rest in front, without which the start could stand in for the step.
TrainingData withLongerRest(const TrainingData& data, std::size_t tracked);

} // namespace dl
