// How an observer's estimates of the state and the load trail a force that it does not know of. From one
// correction to the next, their error is e⁺ = transition·e + input·force.
#pragma once

#include "core/base/limits.h"

#include <array>

namespace dl {

struct ObserverDesign;

struct ErrorDynamics {
    static constexpr std::size_t kMost = kMaxOrder + 1;
    using Vector = std::array<double, kMost>;

    std::size_t size = 0;
    std::size_t delay = 0; ///< of the plant
    std::array<Vector, kMost> transition{};
    Vector input{};

    /// The steps by which the load estimate trails a step of the force.
    double lag() const;
};

ErrorDynamics errorDynamicsOf(const ObserverDesign& observer);

} // namespace dl
