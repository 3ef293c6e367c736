// Which columns of a run's trace go into which lane.
#pragma once

#include "core/session/session.h"
#include "widgets/plots/trace_plot.h"

namespace dl {

enum class HiddenStates { Hidden, Shown };

/// Each state with its reference, the input with its strip, the dictionary's size, and the estimates.
std::vector<TraceLane> runLanes(const Session& session, HiddenStates hidden);

/// The tracked state and the input of several runs. The n-th run has the n-th colour, shown or not.
std::vector<TraceLane> comparisonLanes(std::span<const PinnedRun> runs, const std::vector<bool>& shown);

std::vector<Marker> editMarkers(const Simulation& simulation);

/// "step (10 s each)"
QString stepLabel(const QString& noun, double sampleTime);

} // namespace dl
