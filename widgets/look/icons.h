// Icons drawn in the current look, so that they are sharp at any scale and in both themes.
#pragma once

#include "widgets/look/look.h"

#include <QIcon>

namespace dl {

enum class Glyph { Run, Pause, Step, Reset, Pin };

QIcon glyphIcon(Glyph glyph);

/// Each status and verdict has a shape of its own, so colour never has to speak alone.
QPixmap statusPixmap(Status status, int size);
QPixmap verdictPixmap(Verdict verdict, int size);

} // namespace dl
