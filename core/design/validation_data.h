// Measurements that only test the model, and play no part in its fit or in the tuning.
#pragma once

#include "core/design/study.h"

namespace dl {

/// Null unless the settings name a file, or columns for both the input and the states. Needs the study's
/// measured data. Throws InputError.
std::shared_ptr<const TrainingData> validationDataOf(const Study& study, const Study& earlier,
                                                     Progress& progress);

} // namespace dl
