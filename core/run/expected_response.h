// What a study leads one to expect of the real plant: how its signals move, and how it answers the input.
#pragma once

#include "core/control/monitors/response_monitor.h"
#include "core/control/monitors/signal_conditioner.h"
#include "core/design/study.h"

namespace dl {

/// For each signal of the record.
std::vector<SignalBounds> signalBoundsOf(const RecordStage& stage);

/// From step tests of the study's plant. At a limit where those show no clear move, nothing is expected.
ExpectedResponse expectedResponseOf(const Study& study);

} // namespace dl
