// Polynomials in s with real coefficients, which rise in degree.
#pragma once

#include <algorithm>
#include <vector>

namespace dl {

/// The last coefficient is not 0, so the zero polynomial is empty.
using Polynomial = std::vector<double>;

inline Polynomial withoutLeadingZeros(Polynomial polynomial) {
    while (!polynomial.empty() && polynomial.back() == 0) {
        polynomial.pop_back();
    }
    return polynomial;
}

inline Polynomial polynomialSum(Polynomial first, const Polynomial& second) {
    first.resize(std::max(first.size(), second.size()));
    for (std::size_t degree = 0; degree < second.size(); ++degree) {
        first[degree] += second[degree];
    }
    return withoutLeadingZeros(std::move(first));
}

inline Polynomial polynomialProduct(const Polynomial& first, const Polynomial& second) {
    Polynomial product(first.size() + second.size());
    for (std::size_t left = 0; left < first.size(); ++left) {
        for (std::size_t right = 0; right < second.size(); ++right) {
            product[left + right] += first[left] * second[right];
        }
    }
    return withoutLeadingZeros(std::move(product));
}

/// Drops the remainder. The divisor is not of higher degree, and not zero.
inline Polynomial polynomialQuotient(Polynomial dividend, const Polynomial& divisor) {
    Polynomial quotient(dividend.size() + 1 - divisor.size());
    for (std::size_t degree = quotient.size(); degree-- > 0;) {
        quotient[degree] = dividend[degree + divisor.size() - 1] / divisor.back();
        for (std::size_t term = 0; term < divisor.size(); ++term) {
            dividend[degree + term] -= quotient[degree] * divisor[term];
        }
    }
    return quotient;
}

} // namespace dl
