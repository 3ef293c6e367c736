// Lanes that lay runs over each other, and a rig's run over its forecast.
#pragma once

#include "widgets/plots/run_lanes.h"

namespace dl {

/// Puts a forecast behind the tracked state and the input of a run's lanes. It is pale and wide, so
/// that it still shows where the run lies right on it.
void addForecast(std::vector<TraceLane>& lanes, const Trace& forecast, std::size_t tracked,
                 const QString& label, Hue hue);

/// The comparison's lanes with the forecasts, named after the signals of `data` where the runs track the
/// same.
std::vector<TraceLane> overlayLanes(std::span<const PinnedRun> runs, const std::vector<bool>& shown,
                                    const TrainingData& data);

} // namespace dl
