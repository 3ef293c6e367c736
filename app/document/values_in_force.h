#pragma once

#include "app/document/checks.h"
#include "core/run/simulation.h"
#include "widgets/forms/settings_form.h"

namespace dl {

/// What each automatic setting came to, for the forms to show.
ValuesInForce valuesInForce(const Simulation& simulation, const Analysis& analysis);

EditorStyle usualStyle(Key key);

/// Gives those of the sliders for σ, γ_Δ and the jitter that the form has their ranges, and the first two
/// their verdicts.
void presentSliders(SettingsForm& form, const Checks& checks);

} // namespace dl
