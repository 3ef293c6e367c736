#include "core/model/linear/transfer_matrix.h"

#include "core/model/linear/state_space.h"

#include <Eigen/Eigenvalues>

namespace dl {

TransferMatrix::TransferMatrix(const LinearSystem& system)
    : states_(system.a.rows()), inputs_(system.b.cols()), outputs_(system.c.rows()),
      entries_((states_ + outputs_) * (states_ + inputs_), NAN) {
    if (!system.a.allFinite()) {
        return;
    }
    using ComplexMatrix = Eigen::MatrixXcd;
    const Eigen::ComplexSchur<ComplexMatrix> schur(ComplexMatrix(system.a.cast<Complex>()));
    const ComplexMatrix& basis = schur.matrixU();
    Eigen::Map<Eigen::Matrix<Complex, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>> whole(
        entries_.data(), states_ + outputs_, states_ + inputs_);
    whole << schur.matrixT(), basis.adjoint().lazyProduct(system.b.cast<Complex>()),
        system.c.cast<Complex>().lazyProduct(basis), system.d.cast<Complex>();
}

Phasors TransferMatrix::response(const Frequency& frequency, const Phasors& inputs) const {
    const std::size_t columns = states_ + inputs_;
    Phasors states;
    const auto rowSum = [&](std::size_t row, std::size_t firstState) {
        const Complex* entries = &entries_[row * columns];
        Complex sum;
        for (std::size_t state = firstState; state < states_; ++state) {
            sum += entries[state] * states[state];
        }
        for (std::size_t input = 0; input < inputs_; ++input) {
            sum += entries[states_ + input] * inputs[input];
        }
        return sum;
    };
    for (std::size_t row = states_; row-- > 0;) {
        states[row] = rowSum(row, row + 1) * reciprocal(frequency.z - entries_[row * columns + row]);
    }
    Phasors outputs;
    for (std::size_t output = 0; output < outputs_; ++output) {
        outputs[output] = rowSum(states_ + output, 0);
    }
    return outputs;
}

Complex TransferMatrix::characteristic(const Frequency& frequency) const {
    Complex product = 1;
    for (std::size_t row = 0; row < states_; ++row) {
        product *= 1.0 - pole(row) * std::conj(frequency.z);
    }
    return product;
}

} // namespace dl
