// Which columns of a run's trace go into which lane.
#pragma once

#include "core/session/session.h"
#include "widgets/plots/trace_plot.h"

namespace dl {

enum class HiddenStates { Hidden, Shown };

inline constexpr const char* kHiddenLane = "Hidden states, scaled";

/// Each state with its reference, the input with its strip, the dictionary's size, and the estimates.
std::vector<TraceLane> runLanes(const Session& session, HiddenStates hidden);

/// Gives the lanes of a run their curves for the phase before step 0.
void addTraining(std::vector<TraceLane>& lanes, const Trace& history);

/// Turns the lanes of a run into those of a preview, with an earlier trace of the same signals in grey behind
/// it.
void turnIntoPreview(std::vector<TraceLane>& lanes, const Trace& preview, const Trace* ghost,
                     const QString& ghostLabel);

/// The tracked state and the input of several runs. The n-th run has the n-th colour, shown or not.
std::vector<TraceLane> comparisonLanes(std::span<const PinnedRun> runs, const std::vector<bool>& shown);

std::vector<Marker> editMarkers(const Simulation& simulation);

/// "heater", or "heater − cooler" where two actuators oppose.
QString inputTitle(const TrainingData& data);

/// "step (10 s each)"
QString stepLabel(const QString& noun, double sampleTime);

} // namespace dl
