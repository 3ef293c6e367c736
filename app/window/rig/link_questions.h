// What the user is asked before a link that is not serial is opened. All throw InputError.
#pragma once

#include "app/rig/port_choice.h"
#include "app/window/context.h"

namespace dl {

/// Whether the choice's settings name all the signals that its link needs.
bool hasSignals(const PortChoice& choice);

/// Opens the link's dialog. Once that is accepted, its choices go into the document and `chosen` is called.
void askForSignals(const Context& context, const PortChoice& choice, const std::function<void()>& chosen);

/// Asks before the first run of an FMU, which is known again by its contents.
bool mayRunForeignCode(QWidget& window, const PortChoice& choice);

} // namespace dl
