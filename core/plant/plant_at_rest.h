// A plant whose equations are known, brought to rest at a level and linearised there.
#pragma once

#include "core/plant/linear_plant.h"
#include "core/plant/plant_conditions.h"

namespace dl {

struct RestRequest {
    std::size_t signal; ///< the tracked one, among those that the wiring gives
    double level;
    Interval inputLimits;
    State signalScales; ///< how far each sensor's signal moves
};

/// From the commanded input to the signals of the wiring. Nothing where no input within the limits holds the
/// level, or where the equations have no slope there, as under dry friction. Requires that it has no hidden
/// state.
std::optional<LinearPlant> linearisedAtRest(const Plant& plant, const Wiring& wiring,
                                            const PlantConditions& conditions, const RestRequest& request);

} // namespace dl
