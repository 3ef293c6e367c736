// Checks a lesson's words against what the window shows while they stand there.
#pragma once

#include "tests/app/user.h"

namespace dl::test {

/// The figures and plots that the present step cites and the screen does not bear out. A figure that no rule
/// here knows how to look up counts among them.
QStringList unfoundedCitations(User& user);

} // namespace dl::test
