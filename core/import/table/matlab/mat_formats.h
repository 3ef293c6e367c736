// The three layouts of a MATLAB file, and what they have in common. All throw InputError.
#pragma once

#include "core/base/error.h"
#include "core/base/progress.h"
#include "core/import/table/arrays/variable.h"

#include <bit>

namespace dl::table {

[[noreturn]] void failOnDamagedMat(const std::string& cause);

bool startsLikeMatLevel4(std::string_view head);

void loadMatLevel4(std::string_view bytes, Workspace& workspace, const Progress& progress);
void loadMatLevel5(std::string_view bytes, Workspace& workspace, const Progress& progress);
/// HDF5 can crash or hang on damaged bytes, so this is only for a child process.
void loadMatHdf5(std::string_view bytes, Workspace& workspace);

/// An object is saved as a reference into the file's subsystem. This turns each reference into a struct of
/// the object's properties. `cells` are those of the subsystem's FileWrapper__.
void linkObjects(Workspace& workspace, const std::vector<const Variable*>& cells, std::endian order);

/// Where the subsystem cannot be read, which must not spoil the plain arrays.
void leaveObjectsOut(Workspace& workspace, const InputError& cause);

} // namespace dl::table
