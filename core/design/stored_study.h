#pragma once

#include "core/design/study.h"

namespace dl {

/// What a run starts from, as far as it took a search to find. buildStudy makes the rest from that.
void serializeStudy(Archive& archive, Study& study);

/// A further record of the same signals as `data`, if there is one. `what` names it in a refusal.
void serializeRecordLike(Archive& archive, std::shared_ptr<const TrainingData>& held,
                         const TrainingData& data, std::string_view what);

} // namespace dl
