#include "core/import/exact_relation.h"

#include "core/import/signal_steps.h"

#include <Eigen/QR>

#include <algorithm>
#include <cmath>
#include <utility>

namespace dl::importing {
namespace {

constexpr std::size_t kMostRelationRows = 400;
constexpr std::size_t kLongestRelationLag = 2;

/// Least squares on the rows marked by 1.
Eigen::VectorXd weightsOn(const Eigen::VectorXd& kept, const Eigen::MatrixXd& terms,
                          const Eigen::VectorXd& target) {
    return Eigen::MatrixXd(kept.asDiagonal() * terms)
        .completeOrthogonalDecomposition()
        .solve(kept.cwiseProduct(target));
}

} // namespace

RoundedSignal roundedSignalOf(std::span<const double> values) {
    const std::size_t step = 1 + values.size() / kMostRelationRows;
    double digit = 1;
    double largest = 0;
    for (std::size_t row = 0; row < values.size(); row += step) {
        largest = std::isfinite(values[row]) ? std::max(largest, std::abs(values[row])) : largest;
        while (digit > 1e-12 && std::abs(std::remainder(values[row], digit)) > 1e-4 * digit) {
            digit /= 10;
        }
    }
    // Many loggers print six significant digits.
    return {values, std::max(digit, 1e-5 * largest)};
}

std::optional<std::vector<double>> exactRelation(const RoundedSignal& target,
                                                 std::span<const LaggedSignal> causes,
                                                 std::span<const LaggedSignal> given, double share) {
    // A relation that is sought in a part of the rows is met by chance more easily.
    const double farBetter = share > 0.9 ? 4 : 20;
    std::vector<LaggedSignal> all(causes.begin(), causes.end());
    all.insert(all.end(), given.begin(), given.end());
    const auto count = std::ssize(all);
    Eigen::MatrixXd terms = Eigen::MatrixXd::Ones(kMostRelationRows + 1, count + 1);
    Eigen::VectorXd values(terms.rows());
    Eigen::Index rows = 0;
    const std::size_t step = 1 + target.values.size() / kMostRelationRows;
    for (std::size_t first = kLongestRelationLag; first + step <= target.values.size(); first += step) {
        // Even steps could keep in time with an input that is held for a round number of rows.
        const std::size_t row = first + (first * 2'654'435'761U >> 16U) % step;
        for (Eigen::Index term = 0; term < count; ++term) {
            terms(rows, term) = all[term].signal.values[row - all[term].lag];
        }
        values[rows] = target.values[row];
        rows += std::isfinite(values[rows] + terms.row(rows).sum()) ? 1 : 0;
    }
    if (rows < 10 * (count + 1)) {
        return std::nullopt;
    }
    terms.conservativeResize(rows, Eigen::NoChange);
    values.conservativeResize(rows);

    // Least trimmed squares, since limits and lost rows break the relation here and there.
    Eigen::VectorXd kept = Eigen::VectorXd::Ones(rows);
    double worst = INFINITY;
    for (int pass = 0; pass < 12; ++pass) {
        const Eigen::VectorXd weights = weightsOn(kept, terms, values);
        const Eigen::VectorXd misses = (values - terms * weights).cwiseAbs();
        double rounding = target.digit;
        for (Eigen::Index term = 0; term < count; ++term) {
            rounding += std::abs(weights[term]) * all[term].signal.digit;
        }
        const double before = std::exchange(worst, quantileOf({misses.begin(), misses.end()}, share));
        if (worst <= 0.55 * rounding) {
            kept = (misses.array() <= 0.55 * rounding).cast<double>();
            const Eigen::MatrixXd others = terms.rightCols(std::ssize(given) + 1);
            const double without =
                kept.cwiseProduct(values - others * weightsOn(kept, others, values)).norm();
            const double with = std::max(kept.cwiseProduct(misses).norm(), target.digit * kept.norm() / 4);
            return without > farBetter * with ? std::optional(std::vector(weights.begin(), weights.end()))
                                              : std::nullopt;
        }
        if (worst > 0.85 * before) {
            break;
        }
        kept = (misses.array() <= worst).cast<double>();
    }
    return std::nullopt;
}

} // namespace dl::importing
