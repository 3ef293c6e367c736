#pragma once

#include "core/study/study.h"

namespace dl {

/// What a run starts from, as far as it took a search to find. buildStudy makes the rest from that.
void transferStudy(Archive& archive, Study& study);

} // namespace dl
