// Which models a study fits to its record, and whether an observer runs on one of them.
#pragma once

#include "core/design/model_stage.h"

namespace dl {

enum class ModelKind { Auto, Dynamic, OneStep };

/// Whether the simulated plant is to be fitted to a data file.
bool fitsPlant(const Settings& settings);

/// Sets `identification`, `oneStep` and `usesObserver`. Throws InputError and Cancelled.
void chooseDesign(ModelStage& model, StageBuild& build, Progress& progress);

} // namespace dl
