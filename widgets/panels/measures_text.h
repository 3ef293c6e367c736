// The measures of a run in a few words, the same wherever they stand.
#pragma once

#include "core/session/session.h"

#include <QString>

namespace dl {

/// "mean error 0.22%"
QString meanErrorText(const Metrics& metrics, bool diverged);
/// "mean error 0.22%, jitter 0.031%"
QString measuresText(const Metrics& metrics, bool diverged);

/// Where it was measured and what was forecast, and a PID's gains. Plain text, which may be empty.
QString remarkOn(const PinnedRun& run);

} // namespace dl
