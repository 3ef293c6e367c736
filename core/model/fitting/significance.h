// After one or two steps of the input, a model can follow a mere drift closely, and its errors do not show
// that.
#pragma once

#include "core/model/fitting/free_run.h"

namespace dl {

/// Whether the signal's own past foretells it about as well without the model as with it. A likelihood-ratio
/// test between autoregressions of the signal and of the model's errors.
bool couldBeDriftAlone(const Model& model, const Record& record, FreeRunOptions run);

} // namespace dl
