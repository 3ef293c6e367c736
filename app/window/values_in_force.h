#pragma once

#include "core/simulation/simulation.h"
#include "widgets/forms/settings_form.h"

namespace dl {

/// What each automatic setting came to, for the forms to show.
ValuesInForce valuesInForce(const Simulation& simulation, const Analysis& analysis);

} // namespace dl
