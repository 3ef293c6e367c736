// Tries the unused columns of a data file as measured disturbances, by fitting a model with each.
#pragma once

#include "core/import/table/table.h"
#include "core/stability/condition.h"

namespace dl {

/// The likeliest columns that get a model fitted.
inline constexpr std::size_t kMostColumnsTried = 6;

struct DisturbanceProposal {
    Texts disturbances; ///< a value for data.disturbances, or nothing where no column helps
    /// What those bring, with a fix that takes them, and the columns that the record cannot judge.
    std::vector<Condition> findings;
};

/// `tables` are those of the settings. `knownFit` is that of their model as it is, in percent.
DisturbanceProposal proposeDisturbances(const Settings& settings, std::span<const Table> tables,
                                        Progress& progress, std::optional<double> knownFit = {});

} // namespace dl
