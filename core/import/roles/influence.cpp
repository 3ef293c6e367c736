#include "core/import/roles/influence.h"

#include <Eigen/Cholesky>

#include <algorithm>
#include <cmath>

namespace dl::importing {
namespace {

constexpr std::size_t kLags = 3;
constexpr std::size_t kTermsPerSignal = kLags + 1;
constexpr std::size_t kFewestRegressionRows = 30;
// Rare steps show only in many rows, so a few signals get more of them for the same work.
constexpr std::size_t kRowsOfManySignals = 3000;
constexpr std::size_t kProductsPerScale = 10'000'000;
// A term removes one part in `rows` of the error by chance alone, and hardly ever five.
constexpr double kChancePerTerm = 5;
// As if each signal had noise of a thousandth of its spread, so that rounding decides nothing in simulated
// data.
constexpr double kNoiseFloor = 1e-6;

/// For each row, how many rows up to it follow each other without a gap or a break.
std::vector<std::size_t> unbrokenRows(std::span<const std::vector<double>> signals,
                                      std::span<const std::size_t> breaks) {
    std::vector<std::size_t> runs(signals.front().size());
    for (std::size_t row = 0; row < runs.size(); ++row) {
        const bool whole =
            std::ranges::all_of(signals, [row](const auto& values) { return std::isfinite(values[row]); });
        const bool continues = row > 0 && !std::ranges::binary_search(breaks, row);
        runs[row] = whole ? 1 + (continues ? runs[row - 1] : 0) : 0;
    }
    return runs;
}

std::vector<std::size_t> termsOf(std::size_t signal, Timing timing) {
    std::vector<std::size_t> terms;
    for (std::size_t lag = timing == Timing::AtOnce ? 0 : 1; lag <= kLags; ++lag) {
        terms.push_back(signal * kTermsPerSignal + lag);
    }
    return terms;
}

std::vector<std::size_t> joinedTerms(std::vector<std::size_t> terms, std::span<const std::size_t> more) {
    terms.insert(terms.end(), more.begin(), more.end());
    return terms;
}

} // namespace

Influence::Influence(std::span<const std::vector<double>> signals, std::span<const std::size_t> breaks)
    : terms_(signals.size() * kTermsPerSignal) {
    const std::vector<std::size_t> runs =
        signals.empty() ? std::vector<std::size_t>() : unbrokenRows(signals, breaks);
    const std::size_t mostRows = std::max(kRowsOfManySignals, kProductsPerScale / (1 + terms_ * terms_));
    // A slow plant hardly moves from one row to the next, so each scale is four times as coarse as the last.
    for (std::size_t stride = 1; stride < runs.size(); stride *= 4) {
        std::vector<std::size_t> rows;
        // An odd step does not keep in time with an input that is held for a round number of rows.
        const std::size_t step = std::max(stride, runs.size() / mostRows | 1U);
        for (std::size_t row = kLags * stride; row < runs.size(); row += step) {
            if (runs[row] > kLags * stride) {
                rows.push_back(row);
            }
        }
        if (rows.size() < kFewestRegressionRows) {
            break;
        }
        Eigen::MatrixXd lagged(rows.size(), terms_);
        for (std::size_t term = 0; term < terms_; ++term) {
            const std::vector<double>& values = signals[term / kTermsPerSignal];
            for (std::size_t index = 0; index < rows.size(); ++index) {
                lagged(index, term) = values[rows[index] - term % kTermsPerSignal * stride];
            }
            auto column = lagged.col(term);
            column.array() -= column.mean();
            column.normalize();
        }
        Scale& scale = scales_.emplace_back(Scale{rows.size(), std::vector<double>(terms_ * terms_)});
        Eigen::Map<Eigen::MatrixXd> covariances(scale.covariances.data(), terms_, terms_);
        covariances.triangularView<Eigen::Lower>() = lagged.transpose().lazyProduct(lagged);
        covariances.triangularView<Eigen::StrictlyUpper>() = covariances.transpose();
        covariances.diagonal().array() += kNoiseFloor;
    }
}

double Influence::gain(const Scale& scale, std::size_t target, std::vector<std::size_t> known,
                       std::span<const std::size_t> added) const {
    const std::size_t before = known.size();
    known.insert(known.end(), added.begin(), added.end());
    known.push_back(target * kTermsPerSignal);
    const Eigen::Map<const Eigen::MatrixXd> covariances(scale.covariances.data(), terms_, terms_);
    // The last row of the Cholesky factor splits the target's variance among the terms, in their order.
    const Eigen::LLT<Eigen::MatrixXd> factor(Eigen::MatrixXd(covariances(known, known)));
    const auto parts = factor.matrixLLT().row(known.size() - 1).tail(known.size() - before);
    const double removed = parts.head(added.size()).squaredNorm() / parts.squaredNorm();
    const double chance =
        (kChancePerTerm * static_cast<double>(added.size()) + 5) / static_cast<double>(scale.rows);
    return factor.info() == Eigen::Success && removed > chance ? (removed - chance) / (1 - chance) : 0;
}

double Influence::share(std::size_t source, std::size_t target, std::optional<std::size_t> besides,
                        Timing timing) const {
    std::vector<std::size_t> known = termsOf(target, Timing::Past);
    if (besides) {
        known = joinedTerms(known, termsOf(*besides, timing));
    }
    double most = 0;
    for (const Scale& scale : scales_) {
        most = std::max(most, gain(scale, target, known, termsOf(source, timing)));
    }
    return most;
}

double Influence::shareAtOnce(std::size_t source, std::size_t target) const {
    const std::vector<std::size_t> known =
        joinedTerms(termsOf(target, Timing::Past), termsOf(source, Timing::Past));
    const std::size_t present = source * kTermsPerSignal;
    return measured() ? gain(scales_.front(), target, known, {&present, 1}) : 0;
}

} // namespace dl::importing
