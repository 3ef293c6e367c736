// The models that differ from one by a single pole, zero or nonlinearity, each started so that it runs much
// alike.
#pragma once

#include "core/model/fitting/first_guess.h"

namespace dl {

/// With one more pole, of that time constant in rows. The order must leave room for it.
Model withLag(Model model, double rows);

/// Those with another order or another number of zeros.
std::vector<Model> linearNeighbours(const Model& model, const ModelChoice& choice);

enum class Nonlinearities {
    None,
    Static, ///< those that show in the levels at which the plant rests
    All
};

/// Those with one more nonlinearity.
std::vector<Model> richerNeighbours(const Model& model, Nonlinearities sought);

/// Those with one nonlinearity less.
std::vector<Model> plainerNeighbours(const Model& model);

} // namespace dl
