// The frequency response C (zI − A)⁻¹ B + D of a sampled system. A is brought to triangular form once, which
// keeps slow poles accurate where polynomials would not.
#pragma once

#include <array>
#include <complex>
#include <vector>

namespace dl {

struct LinearSystem;

using Complex = std::complex<double>;

/// The most states, inputs or outputs.
inline constexpr std::size_t kMostPhasors = 12;
/// Signals that swing at one frequency. Entries beyond those in use are 0.
using Phasors = std::array<Complex, kMostPhasors>;

struct Frequency {
    explicit Frequency(double radiansAStep) : radians(radiansAStep), z(std::polar(1.0, radiansAStep)) {}

    Complex delay(double steps) const { return steps == 0 ? 1 : std::polar(1.0, -radians * steps); }
    /// 1 − z⁻¹
    Complex difference() const { return 1.0 - std::conj(z); }

    double radians;
    Complex z;
};

/// Without the library's care for overflow, which costs ten times as much.
inline Complex reciprocal(Complex value) {
    return std::conj(value) / std::norm(value);
}

class TransferMatrix {
public:
    explicit TransferMatrix(const LinearSystem& system);

    Phasors response(const Frequency& frequency, const Phasors& inputs) const;
    /// det(I − A z⁻¹)
    Complex characteristic(const Frequency& frequency) const;
    Complex pole(std::size_t index) const { return entries_[index * (states_ + inputs_) + index]; }
    std::size_t order() const { return states_; }

private:
    std::size_t states_;
    std::size_t inputs_;
    std::size_t outputs_;
    /// [A B; C D] in the coordinates in which A is upper triangular, row by row.
    std::vector<Complex> entries_;
};

} // namespace dl
