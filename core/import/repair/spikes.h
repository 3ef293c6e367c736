// Isolated readings that a signal cannot have taken, such as a sensor's error code.
#pragma once

#include "core/import/roles/column_roles.h"
#include "core/import/segment.h"

namespace dl::importing {

/// The rows of up to three equal readings that lie further outside the range of all lasting ones than
/// `margin` times its width, and than ten of the signal's larger steps, while the rows around them do not.
std::vector<std::size_t> spikeRows(std::span<const double> values, double margin);

/// A state cannot leap. An input can, so only what is far beyond its range counts.
inline constexpr double kStateSpikeMargin = 0.5;
inline constexpr double kInputSpikeMargin = 10;

/// Turns the record's spikes into gaps and names them in `notes`. A pulse in the input and a leap in a state
/// right after it are both real. `dataRows` are the numbers of the record's rows.
void dropSpikes(Segment& record, const ChosenColumns& columns, std::span<const std::size_t> dataRows,
                std::vector<std::string>& notes);

} // namespace dl::importing
