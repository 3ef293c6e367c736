// The signals of a log that were computed from others, and not measured or applied.
#pragma once

#include "core/import/exact_relation.h"

namespace dl::importing {

enum class Origin {
    Unknown,
    SetPoint,       ///< What a signal's error is taken from.
    Controlled,     ///< That signal.
    Output,         ///< What a controller makes of the error. It is computed too, but it acts.
    Error,          ///< The difference between a set-point and its signal.
    ControllerTerm, ///< Its multiple, integral or derivative, where the controller's output is there too.
    Copy,           ///< An earlier signal in other units, or a sum of two.
    Model,          ///< A linear filter of another signal, with no noise of its own.
};

/// For signals of equal length. Those that are `stepwise` were set, and so not rounded.
std::vector<Origin> originsOf(std::span<const std::vector<double>> signals,
                              const std::vector<bool>& stepwise);

/// Whether it moves along straight lines, as a programmed set-point does.
bool movesInRamps(std::span<const double> values);

} // namespace dl::importing
