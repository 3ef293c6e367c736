// What a record's second signals, and the way in which its input was switched, have to say to the user.
#pragma once

#include "core/design/model_stage.h"

namespace dl {

inline constexpr const char* kDisturbanceCondition = "disturbance";
inline constexpr const char* kRelayCondition = "relay";

/// For the disturbance that moved most with the input, if any did: a warning, or a failure where next to
/// nothing tells the two apart.
std::optional<Condition> inseparableDisturbance(const TrainingData& data);

/// The steps of a cycle that suits a data file, if none is set and its input looks like a relay's. That is
/// one with two values, or with three where a second actuator opposes, and with a few switchings.
std::optional<std::size_t> suggestedCycle(const ModelStage& stage);

std::vector<Condition> warningsOnSignals(const ModelStage& stage);

} // namespace dl
