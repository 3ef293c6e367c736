// From a transfer function to a sampled state-space system. Includes Eigen.
#pragma once

#include "core/model/linear/polynomial.h"
#include "core/model/linear/state_space.h"

namespace dl {

/// Proper, and not zero.
struct RationalFunction {
    Polynomial numerator;
    Polynomial denominator;

    std::size_t order() const { return denominator.size() - 1; }
    /// Those at the origin are exactly 0.
    std::vector<std::complex<double>> poles() const;
    std::complex<double> at(std::complex<double> s) const {
        return polynomialAt(numerator, s) / polynomialAt(denominator, s);
    }
};

/// Without the factors that the numerator and the denominator share.
RationalFunction inLowestTerms(RationalFunction function);

/// Exact for an input that is held over each period and arrives `lateShare` of a period late. The first state
/// is the output, just before the next input acts, and the others have its unit. Direct feedthrough and a
/// late input each add one state to the order.
StateSpace sampledRealisation(const RationalFunction& function, double period, double lateShare);

} // namespace dl
