#include "core/model/diagnostics/collinearity.h"

#include "core/model/fit_report.h"
#include "core/numeric/regression.h"

#include <numeric>

namespace dl {
namespace {

double shareExplained(std::span<const double> source, std::span<const double> target) {
    constexpr std::array kLagShares{0.0, 0.002, 0.01, 0.05};
    const Interval range = rangeOf(source);
    const auto rows = static_cast<double>(source.size());
    if (range.width() == 0) {
        return 0;
    }
    std::vector<std::array<double, kLagShares.size() + 1>> terms;
    std::vector<double> sampled;
    std::array<double, kLagShares.size() + 1> lagged{};
    lagged.back() = 1;
    RidgeRegression regression(lagged.size(), 1);
    for (std::size_t row = 0; row < source.size(); ++row) {
        const double value = (source[row] - range.middle()) / range.width();
        for (std::size_t lag = 0; lag < kLagShares.size(); ++lag) {
            lagged[lag] += (value - lagged[lag]) / (row == 0 ? 1 : 1 + kLagShares[lag] * rows);
        }
        if (row % (1 + source.size() / 20'000) == 0) {
            regression.add(terms.emplace_back(lagged), {&sampled.emplace_back(target[row]), 1});
        }
    }
    const std::vector<double> weights = regression.solve(1e-9).front();
    std::vector<double> predicted(terms.size());
    std::ranges::transform(terms, predicted.begin(), [&](const auto& each) {
        return std::inner_product(each.begin(), each.end(), weights.begin(), 0.0);
    });
    const double missed = 1 - fitPercent(sampled, predicted) / 100;
    return std::isfinite(missed) ? 1 - missed * missed : 0;
}

} // namespace

double sharedVariance(const Signal& input, const Signal& disturbance) {
    return std::max(shareExplained(input.values, disturbance.values),
                    shareExplained(disturbance.values, input.values));
}

} // namespace dl
