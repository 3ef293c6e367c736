// Modes fitted to what a model leaves unexplained, by least squares.
#pragma once

#include "core/model/linear/mode.h"

#include <span>

namespace dl {

/// An unbroken piece of a record. The errors are those of the last rows of the input, whose first rows only
/// fill the dead time.
struct ResidualPiece {
    std::vector<double> input;
    std::vector<double> errors;
};

using ResidualRecord = std::vector<ResidualPiece>;

std::size_t errorCount(const ResidualRecord& record);

/// The taps of the filter that leaves only what the errors' own past does not predict. A fit to a record so
/// filtered takes neither a drift nor the answer of a controller to noise for the plant's.
std::vector<double> whiteningFilter(const ResidualRecord& record);
ResidualRecord filtered(const ResidualRecord& record, std::span<const double> taps);
double meanSquareError(const ResidualRecord& record);

struct ModeFit {
    std::vector<Mode> modes;
    double squares = INFINITY; ///< of the errors that remain
    double explained = 0;      ///< the squares that the input explains
    /// The variance of the first residue in its least certain direction, under noise of variance 1.
    double residueVariance = INFINITY;
    /// For each piece, the residues of the free motions.
    std::vector<std::vector<Complex>> starts;
};

/// The residues and the direct terms for those poles and delays. Each piece has its own offset and first
/// state, so a swing that owes nothing to the input gets no residue.
ModeFit fitResidues(std::vector<Mode> modes, const ResidualRecord& record);

/// The same, with the poles moved to the nearest optimum by the Levenberg–Marquardt method.
std::vector<Mode> fitPoles(std::vector<Mode> modes, const ResidualRecord& record);

/// The same for the delay of one mode.
Mode fitDelay(const Mode& mode, const ResidualRecord& record, double longestDelay);

/// The mode's answer to the input from rest.
std::vector<double> forcedResponse(const Mode& mode, const ResidualPiece& piece);

/// Without those answers, and without the free motions and the offset that then fit best.
ResidualRecord withoutModes(std::span<const Mode> modes, ResidualRecord record);

} // namespace dl
