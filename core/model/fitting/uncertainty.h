// What a record cannot tell about its model, from the covariance of the constants.
#pragma once

#include "core/model/fitting/free_run.h"
#include "core/model/model.h"

namespace dl {

/// Standard errors, about the middle of the record.
struct Uncertainty {
    double gain = 0;                        ///< at rest, as a share of it
    std::array<double, kMaxOrder> speeds{}; ///< of each pole's distance from 0, as a share; the slowest first
    std::array<double, kMaxOrder> dampings{}; ///< of each pole's damping ratio
    double delay = 0;                         ///< in rows
    /// Of the gain at the frequencies that a loop works at, as a share of it.
    double loopGain = 0;
    /// Whether a model of the opposite sign fits about as well, or a drift alone does.
    bool signInDoubt = false;

    void serialize(Archive& archive);
};

inline constexpr std::size_t kMostPlausibleModels = 8;

/// Each of `deviations` is the model moved by one standard error along one of the independent directions.
/// `longestRows` is the length of the record.
Uncertainty uncertaintyOf(const Model& model, std::span<const Model> deviations, double longestRows);

/// The models two standard errors away that would trouble a loop most: with more gain or more lag where the
/// loop works, and with more or less gain at rest. Those that hardly differ from the model are left out.
std::vector<Model> plausibleModels(const Model& model, std::span<const Model> deviations, double longestRows);

/// About the rows that a loop round the model takes to answer.
std::size_t loopResponseRows(const Model& model, double longestRows);

// After one or two steps of the input, a model can follow a mere drift closely, and its errors do not show
// that.

/// Whether the signal's own past foretells it about as well without the model as with it. A likelihood-ratio
/// test between autoregressions of the signal and of the model's errors.
bool couldBeDriftAlone(const Model& model, const Record& record, FreeRunOptions run);

} // namespace dl
