// All that is known of a table's signals before their roles are chosen.
#pragma once

#include "core/import/roles/role_evidence.h"

namespace dl::importing {

/// Candidates go by their index.
struct RoleClues {
    RoleClues(const Table& table, const ColumnRoles& given, Scope scope = Scope::AllColumns);

    /// A column that the user names is a candidate, whatever it looks like.
    std::size_t admit(const Column& column);

    const std::string& nameOf(std::size_t candidate) const { return candidates[candidate].column->name; }
    /// Neither a set-point nor bookkeeping.
    bool isSignal(std::size_t candidate) const;
    bool isSmooth(std::size_t candidate) const { return evidence->shape(candidate) == Shape::Smooth; }
    /// What the one's past explains of the other. A plant smooths its input, so where a smooth signal
    /// explains a stepwise one, that is feedback and does not count.
    double actsThroughPlant(std::size_t source, std::size_t target) const;

    std::vector<RoleCandidate> candidates;
    std::optional<std::size_t> givenInput;
    std::vector<std::size_t> givenStates;
    std::optional<RoleEvidence> evidence; ///< Empty only where there is no candidate.
};

/// What a name is worth for the input's role against the dynamics, which give from −1 to 1.
double worthOf(NameHint hint);

} // namespace dl::importing
