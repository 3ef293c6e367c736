// A study's loop on the models that its record allows.
#pragma once

#include "core/design/run_options.h"

namespace dl {

/// The identified models where they describe the readings, and else the shaper's own.
ModelSet modelSetOf(const DesignStage& stage, std::span<const double> levels);

/// All that stated margins must hold on: those models, what their residuals show that they missed, and the
/// simulated plant itself if its equations are known.
ModelSet checkedSetOf(const DesignStage& stage, std::span<const double> levels);

/// The physical levels at which margins are taken.
std::vector<double> checkedLevels(const Target& target);

RobustnessRequest robustnessRequestOf(const RunOptions& options);

/// Of the law in control, as trained, on the checked set. It takes a few milliseconds, and the study keeps
/// the answer.
std::optional<Robustness> robustnessUnder(const Study& study, const RunOptions& options);

/// The same on what tuning sees, for whatever chooses between controllers. It knows nothing of the true
/// plant.
std::optional<Robustness> robustnessOnRecord(const Study& study, const RunOptions& options);

} // namespace dl
