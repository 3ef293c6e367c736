#include "core/model/diagnostics/mode_fit.h"

#include <Eigen/Cholesky>

#include <algorithm>
#include <numbers>
#include <numeric>

namespace dl {
namespace {

/// Calls `visit(row, input, state)` for each error of the piece, with the mode's delayed input and its state.
template <class Visit>
void runMode(const Mode& mode, const ResidualPiece& piece, Visit visit) {
    const Complex pole = mode.pole();
    const std::ptrdiff_t lead = std::ssize(piece.input) - std::ssize(piece.errors);
    const std::ptrdiff_t first = lead - 1 - std::lround(mode.delay);
    double real = 0;
    double imaginary = 0;
    for (std::ptrdiff_t row = 0; row < std::ssize(piece.errors); ++row) {
        const double input = piece.input[std::max<std::ptrdiff_t>(first + row, 0)];
        const double next = pole.real() * real - pole.imag() * imaginary + input;
        imaginary = pole.real() * imaginary + pole.imag() * real;
        real = next;
        visit(row, input, Complex(real, imaginary));
    }
}

/// The next power of a pole, which ends at 0 and not in the slow subnormal numbers.
Complex faded(Complex power, Complex pole) {
    return std::norm(power) < 1e-30 ? Complex()
                                    : Complex(power.real() * pole.real() - power.imag() * pole.imag(),
                                              power.real() * pole.imag() + power.imag() * pole.real());
}

using Eigen::Index, Eigen::MatrixXd, Eigen::VectorXd;

/// The columns of a piece's regression: two for each free motion and the offset, then three for each mode's
/// answer to the input, then `spare` ones, and last the errors.
MatrixXd termsOf(std::span<const Mode> modes, const ResidualPiece& piece, Index spare = 0) {
    const Index count = std::ssize(modes);
    MatrixXd terms(piece.errors.size(), 5 * count + 2 + spare);
    terms.col(2 * count).setOnes();
    std::ranges::copy(piece.errors, terms.col(terms.cols() - 1).data());
    for (Index index = 0; index < count; ++index) {
        const Complex pole = modes[index].pole();
        const Index forced = 2 * count + 1 + 3 * index;
        Complex free = 1;
        runMode(modes[index], piece, [&](Index row, double input, Complex state) {
            terms(row, 2 * index) = free.real();
            terms(row, 2 * index + 1) = -free.imag();
            terms(row, forced) = state.real();
            terms(row, forced + 1) = -state.imag();
            terms(row, forced + 2) = input;
            free = faded(free, pole);
        });
    }
    return terms;
}

MatrixXd momentsOf(const MatrixXd& terms) {
    MatrixXd moments(terms.cols(), terms.cols());
    for (Index first = 0; first < terms.cols(); ++first) {
        for (Index second = 0; second <= first; ++second) {
            moments(first, second) = moments(second, first) = terms.col(first).dot(terms.col(second));
        }
    }
    return moments;
}

/// Solves normal equations, with a ridge for terms that coincide.
MatrixXd solvedWithRidge(MatrixXd moments, const MatrixXd& right, double ridge = 1e-10) {
    moments.diagonal() = moments.diagonal() * (1 + ridge) + VectorXd::Constant(moments.rows(), 1e-20);
    return moments.ldlt().solve(right);
}

/// The regression of the later terms on the first few.
struct Elimination {
    Elimination(const MatrixXd& moments, Index first)
        : weights(solvedWithRidge(moments.topLeftCorner(first, first),
                                  moments.topRightCorner(first, moments.cols() - first))),
          left(moments.bottomRightCorner(weights.cols(), weights.cols()) -
               moments.bottomLeftCorner(weights.cols(), first).lazyProduct(weights)) {}

    MatrixXd weights;
    MatrixXd left; ///< the moments of what it leaves
};

/// The moments of the errors and their slopes by each decay's logarithm and each frequency, with the residues
/// free.
MatrixXd momentsOfSlopes(const ModeFit& fit, const ResidualRecord& record) {
    const Index count = std::ssize(fit.modes);
    MatrixXd shared = MatrixXd::Zero(5 * count + 1, 5 * count + 1);
    for (std::size_t piece = 0; piece < record.size(); ++piece) {
        MatrixXd terms = termsOf(fit.modes, record[piece], 2 * count);
        for (Index index = 0; index < count; ++index) {
            const Mode& mode = fit.modes[index];
            const Complex pole = mode.pole();
            const Index forced = 2 * count + 1 + 3 * index;
            Complex slope;
            for (Index row = 0; row < terms.rows(); ++row) {
                terms(row, 5 * count + 1 + 2 * index) = -mode.decay * slope.real();
                terms(row, 5 * count + 2 + 2 * index) = -slope.imag();
                slope = faded(slope + mode.residue * Complex(terms(row, forced), -terms(row, forced + 1)) +
                                  fit.starts[piece][index] *
                                      Complex(terms(row, 2 * index), -terms(row, 2 * index + 1)),
                              pole);
            }
        }
        shared += Elimination(momentsOf(terms), 2 * count + 1).left;
    }
    return Elimination(shared, 3 * count).left;
}

Mode withPoleInRange(Mode mode, const ResidualRecord& record) {
    constexpr double kFastestDecay = 2;
    // The free motion must be able to follow a hum that never fades, or the input would be blamed for the
    // rest.
    constexpr double kLeastFading = 1e-4;
    mode.decay =
        std::clamp(mode.decay, kLeastFading / static_cast<double>(errorCount(record)), kFastestDecay);
    // Nearer to the real axis, the imaginary part of the residue would grow without bound.
    const double least = mode.decay / 10;
    mode.frequency = std::clamp(mode.frequency, least, std::numbers::pi - least);
    return mode;
}

} // namespace

std::size_t errorCount(const ResidualRecord& record) {
    return std::transform_reduce(record.begin(), record.end(), std::size_t{0}, std::plus(),
                                 [](const ResidualPiece& piece) { return piece.errors.size(); });
}

double meanSquareError(const ResidualRecord& record) {
    double squares = 0;
    for (const ResidualPiece& piece : record) {
        squares = std::inner_product(piece.errors.begin(), piece.errors.end(), piece.errors.begin(), squares);
    }
    return squares / static_cast<double>(errorCount(record));
}

std::vector<double> whiteningFilter(const ResidualRecord& record) {
    constexpr int kOrder = 10;
    Eigen::MatrixXd moments = Eigen::MatrixXd::Zero(kOrder + 1, kOrder + 1);
    for (const ResidualPiece& piece : record) {
        const auto now = piece.errors.begin() + kOrder;
        for (int row = 0; row <= kOrder; ++row) {
            for (int column = 0; column <= row; ++column) {
                moments(row, column) +=
                    std::transform_reduce(now - row, piece.errors.end() - row, now - column, 0.0);
            }
        }
    }
    moments.diagonal().array() += 1e-9 * moments(0, 0) + 1e-30;
    const Eigen::VectorXd weights =
        moments.bottomRightCorner(kOrder, kOrder).ldlt().solve(-moments.col(0).tail(kOrder));
    std::vector<double> taps{1};
    taps.insert(taps.end(), weights.begin(), weights.end());
    return taps;
}

ResidualRecord filtered(const ResidualRecord& record, std::span<const double> taps) {
    const auto through = [&](const std::vector<double>& values) {
        std::vector<double> result(values.size() + 1 - taps.size());
        for (std::size_t row = 0; row < result.size(); ++row) {
            result[row] = std::inner_product(taps.rbegin(), taps.rend(), values.begin() + row, 0.0);
        }
        return result;
    };
    ResidualRecord result;
    for (const ResidualPiece& piece : record) {
        result.push_back({through(piece.input), through(piece.errors)});
    }
    return result;
}

ModeFit fitResidues(std::vector<Mode> modes, const ResidualRecord& record) {
    const Index count = std::ssize(modes);
    const Index forced = 3 * count;
    MatrixXd shared = MatrixXd::Zero(forced + 1, forced + 1);
    std::vector<Elimination> pieces;
    for (const ResidualPiece& piece : record) {
        shared += pieces.emplace_back(momentsOf(termsOf(modes, piece)), 2 * count + 1).left;
    }
    const Elimination whole(shared, forced);
    ModeFit fit{std::move(modes)};
    if (!whole.weights.allFinite() || !(whole.left(0, 0) >= 0)) {
        return fit;
    }
    fit.squares = whole.left(0, 0);
    fit.explained = shared(forced, forced) - fit.squares;
    const MatrixXd inverse =
        solvedWithRidge(shared.topLeftCorner(forced, forced), MatrixXd::Identity(forced, 2));
    fit.residueVariance =
        (inverse(0, 0) + inverse(1, 1)) / 2 + std::hypot((inverse(0, 0) - inverse(1, 1)) / 2, inverse(0, 1));
    for (Index index = 0; index < count; ++index) {
        fit.modes[index].residue = {whole.weights(3 * index), whole.weights(3 * index + 1)};
        fit.modes[index].direct = whole.weights(3 * index + 2);
    }
    for (const Elimination& piece : pieces) {
        const VectorXd start =
            piece.weights.col(forced) - piece.weights.leftCols(forced).lazyProduct(whole.weights);
        fit.starts.emplace_back();
        for (Index index = 0; index < count; ++index) {
            fit.starts.back().emplace_back(start[2 * index], start[2 * index + 1]);
        }
    }
    return fit;
}

std::vector<Mode> fitPoles(std::vector<Mode> modes, const ResidualRecord& record) {
    constexpr int kMostSteps = 15;
    constexpr double kMostDamping = 1e3;
    const Index constants = 2 * std::ssize(modes);
    std::ranges::transform(modes, modes.begin(),
                           [&](const Mode& mode) { return withPoleInRange(mode, record); });
    ModeFit best = fitResidues(std::move(modes), record);
    double damping = 1e-3;
    for (int step = 0; step < kMostSteps && std::isfinite(best.squares); ++step) {
        const MatrixXd moments = momentsOfSlopes(best, record);
        const double before = best.squares;
        while (best.squares == before && damping < kMostDamping) {
            const VectorXd change = solvedWithRidge(moments.topLeftCorner(constants, constants),
                                                    moments.topRightCorner(constants, 1), damping);
            std::vector<Mode> moved = best.modes;
            for (Index index = 0; index < std::ssize(moved); ++index) {
                moved[index].decay *= std::exp(std::clamp(change[2 * index], -1.5, 1.5));
                moved[index].frequency += change[2 * index + 1];
                moved[index] = withPoleInRange(moved[index], record);
            }
            ModeFit tried = fitResidues(std::move(moved), record);
            damping *= tried.squares < before ? 0.2 : 10;
            if (tried.squares < before) {
                best = std::move(tried);
            }
        }
        // A gain of less than the noise's variance means nothing.
        if (before - best.squares < 0.5 * best.squares / static_cast<double>(errorCount(record))) {
            break;
        }
    }
    return best.modes;
}

Mode fitDelay(const Mode& mode, const ResidualRecord& record, double longestDelay) {
    ModeFit best = fitResidues({mode}, record);
    for (auto step = static_cast<std::ptrdiff_t>(std::ceil(longestDelay / 4)); step > 0; step /= 2) {
        const Mode from = best.modes.front();
        for (const std::ptrdiff_t change : {-step, step}) {
            Mode moved = from;
            moved.delay = std::clamp(from.delay + static_cast<double>(change), 0.0, longestDelay);
            if (ModeFit tried = fitResidues({moved}, record); tried.squares < best.squares) {
                best = std::move(tried);
            }
        }
    }
    return best.modes.front();
}

std::vector<double> forcedResponse(const Mode& mode, const ResidualPiece& piece) {
    std::vector<double> response(piece.errors.size());
    runMode(mode, piece, [&](Index row, double input, Complex state) {
        response[row] = (mode.residue * state).real() + mode.direct * input;
    });
    return response;
}

ResidualRecord withoutModes(std::span<const Mode> modes, ResidualRecord record) {
    const Index free = 2 * std::ssize(modes) + 1;
    for (ResidualPiece& piece : record) {
        for (const Mode& mode : modes) {
            std::ranges::transform(piece.errors, forcedResponse(mode, piece), piece.errors.begin(),
                                   std::minus());
        }
        Eigen::Map<VectorXd> errors(piece.errors.data(), std::ssize(piece.errors));
        const MatrixXd terms = termsOf(modes, piece).leftCols(free);
        errors -= terms.lazyProduct(solvedWithRidge(momentsOf(terms), terms.transpose().lazyProduct(errors)));
    }
    return record;
}

} // namespace dl
