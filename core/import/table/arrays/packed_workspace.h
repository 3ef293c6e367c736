// A workspace as bytes, for its way from one process to another on the same machine.
#pragma once

#include "core/base/error.h"
#include "core/import/table/arrays/variable.h"

namespace dl::table {

std::string packed(Workspace& workspace);
/// In place of a workspace, the reason why there is none.
std::string packed(const InputError& refusal);

/// Fills an empty workspace, or throws the refusal. The sender may have gone wrong, so every length and link
/// is checked; false if one is unsound.
[[nodiscard]] bool unpack(std::string_view bytes, Workspace& workspace);

} // namespace dl::table
