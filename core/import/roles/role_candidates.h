// The columns that may be an input or a state, and what their names suggest.
#pragma once

#include "core/import/import.h"

namespace dl::importing {

enum class NameHint {
    None,
    Bookkeeping, ///< Also what was computed from other columns.
    SetPoint,
    Measured,   ///< `y`, `state`, a controller's PV, or what the file declares an output.
    Controlled, ///< Its name says nothing, but it keeps to a constant set-point.
    SaysOutput, ///< Of the plant, or of its controller.
    SaysInput,  ///< Likewise.
    Actuator,   ///< `pump` or `voltage`, which a sensor may read as well.
    Input       ///< `u`, a controller's OP, or what the file declares an input.
};

struct RoleCandidate {
    const Column* column = nullptr;
    std::vector<std::string> words; ///< Of the name, without the structs around it.
    NameHint hint = NameHint::None;
    double heldShare = 0; ///< Of the rows that repeat the value before them.
    bool isConstant = false;
};

enum class Scope { AllColumns, GivenColumns };

/// Leaves out clocks, counters, constants and text, and the column that `given` names as time.
/// Beside a set-point, `Input` and `Output` are taken as the controller's.
std::vector<RoleCandidate> roleCandidates(const Table& table, const ColumnRoles& given, Scope scope);

/// The columns that hold one value other than 0, as a set-point does, or an input that was on from the first
/// row. Those that are named as an input come first.
std::vector<RoleCandidate> constantColumns(const Table& table);

} // namespace dl::importing
