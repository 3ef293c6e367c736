// What decides the form of an observer in C.
#pragma once

#include "core/control/estimators/feed_forward.h"
#include "core/control/export/export_plan.h"

namespace dl {

bool isCurved(const StaticNonlinearity& curve);
bool hasForcePaths(std::span<const SampledPath> paths);
/// Whether the dead time is bridged in closed form. That takes a model that is linear in its state and a
/// force that is known from the input alone, and for a few steps it would not pay.
bool predictsInClosedForm(const SampledModel& model);

/// `units` are the model's.
void emitDisturbances(CProgram& out, std::span<const SampledPath> sampled, const FeedForward& feedForward,
                      const Scaling& units, const ExportPlan& plan);

} // namespace dl
