#pragma once

namespace dl {

/// Asks that this thread be woken ahead of busy ones, in return for short turns. It needs no rights, and does
/// nothing before Linux 6.12.
void askForPromptWakeups();

} // namespace dl
