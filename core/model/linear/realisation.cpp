#include "core/model/linear/realisation.h"

#include "core/model/linear/state_space.h"

#include <optional>

namespace dl {
namespace {

std::size_t rootsAtOrigin(const Polynomial& polynomial) {
    return std::ranges::find_if(polynomial, [](double value) { return value != 0; }) - polynomial.begin();
}

/// The geometric mean of the time constants, or 1 where there is none.
double meanTimeOf(const Polynomial& polynomial) {
    const std::size_t lowest = rootsAtOrigin(polynomial);
    const std::size_t roots = polynomial.size() - 1 - lowest;
    return roots == 0
               ? 1
               : std::pow(std::abs(polynomial.back() / polynomial[lowest]), 1 / static_cast<double>(roots));
}

/// In the variable time·s, in which the coefficients are of like size.
Polynomial inUnitsOf(double time, Polynomial polynomial) {
    for (std::size_t degree = 0; degree < polynomial.size(); ++degree) {
        polynomial[degree] /= std::pow(time, degree);
    }
    return polynomial;
}

std::vector<std::complex<double>> balancedRoots(const Polynomial& polynomial) {
    const double time = meanTimeOf(polynomial);
    const Polynomial scaled = inUnitsOf(time, polynomial);
    std::vector<std::complex<double>> roots = rootsOf(std::span(scaled).subspan(rootsAtOrigin(scaled)), time);
    roots.resize(polynomial.size() - 1);
    return roots;
}

/// Nothing unless the factor divides it, up to rounding.
std::optional<Polynomial> withoutFactor(const Polynomial& polynomial, const Polynomial& factor) {
    constexpr double kTolerance = 1e-9;
    if (factor.size() > polynomial.size()) {
        return std::nullopt;
    }
    // Powers of s stay out of the division, so that an integrator remains an exact one.
    const std::size_t origin = factor.front() == 0 ? 0 : rootsAtOrigin(polynomial);
    const Polynomial rest(polynomial.begin() + origin, polynomial.end());
    if (factor.size() > rest.size()) {
        return std::nullopt;
    }
    Polynomial quotient = polynomialQuotient(rest, factor);
    const Polynomial again = polynomialProduct(quotient, factor);
    const auto near = [](double first, double second) {
        return std::abs(first - second) <= kTolerance * std::abs(second);
    };
    quotient.insert(quotient.begin(), origin, 0.0);
    return std::ranges::equal(again, rest, near) ? std::optional(quotient) : std::nullopt;
}

bool cancelsOneFactor(RationalFunction& function) {
    // A multiple root is found only roughly, so those of both sides are tried.
    for (const Polynomial& side : {function.numerator, function.denominator}) {
        for (const std::complex<double> root : balancedRoots(side)) {
            for (const Polynomial& factor :
                 {Polynomial{-root.real(), 1}, Polynomial{std::norm(root), -2 * root.real(), 1}}) {
                const std::optional<Polynomial> above = withoutFactor(function.numerator, factor);
                const std::optional<Polynomial> below = withoutFactor(function.denominator, factor);
                if (above && below) {
                    function = {*above, *below};
                    return true;
                }
            }
        }
    }
    return false;
}

/// The observer form of the strictly proper part, whose first state is the output, with time in units of
/// `time`.
StateSpace observerForm(const RationalFunction& function, double feedthrough, double time) {
    const auto n = static_cast<Eigen::Index>(function.order());
    const Polynomial below = inUnitsOf(time, function.denominator);
    Polynomial above = inUnitsOf(time, function.numerator);
    above.resize(below.size());
    StateSpace system{Matrix::Zero(n, n), Matrix::Zero(n, 1)};
    for (Eigen::Index row = 0; row < n; ++row) {
        const Eigen::Index degree = n - 1 - row;
        system.a(row, 0) = -below[degree] / below.back();
        system.b(row, 0) = (above[degree] - feedthrough * below[degree]) / below.back();
        if (row + 1 < n) {
            system.a(row, row + 1) = 1;
        }
    }
    return system;
}

} // namespace

std::vector<std::complex<double>> RationalFunction::poles() const {
    return balancedRoots(denominator);
}

RationalFunction inLowestTerms(RationalFunction function) {
    while (cancelsOneFactor(function)) {
    }
    return function;
}

StateSpace sampledRealisation(const RationalFunction& function, double period, double lateShare) {
    const auto n = static_cast<Eigen::Index>(function.order());
    const bool direct = function.numerator.size() == function.denominator.size();
    const double feedthrough = direct ? function.numerator.back() / function.denominator.back() : 0;
    const double time = function.denominator.size() - rootsAtOrigin(function.denominator) > 1
                            ? meanTimeOf(function.denominator)
                            : period;
    const StateSpace continuous = observerForm(function, feedthrough, time);
    const StateSpace early = sampledWithHold(continuous, lateShare * period / time);
    const StateSpace late = sampledWithHold(continuous, (1 - lateShare) * period / time);

    const Eigen::Index first = direct ? 1 : 0;
    const Eigen::Index size = first + n + (lateShare > 0 ? 1 : 0);
    StateSpace system{Matrix::Zero(size, size), Matrix::Zero(size, 1)};
    system.a.block(first, first, n, n) = late.a * early.a;
    system.b.middleRows(first, n) = late.b;
    if (lateShare > 0) {
        // The last state keeps the previous input, which acts for the first part of the period.
        const double unit = continuous.b.norm() + std::abs(feedthrough);
        system.a.block(first, size - 1, n, 1) = late.a * early.b / unit;
        system.b(size - 1, 0) = unit;
    }
    if (direct && n > 0) {
        system.a.row(0) = system.a.row(1);
        system.b(0, 0) = system.b(1, 0);
    }
    system.b(0, 0) += feedthrough;
    return system;
}

} // namespace dl
