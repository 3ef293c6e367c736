#include "core/model/diagnostics/residuals.h"

#include <numeric>

namespace dl {
namespace {

/// About their mean, and of length 1 unless they are constant.
std::vector<double> standardised(std::span<const double> values) {
    std::vector<double> result(values.begin(), values.end());
    const double mean = std::reduce(values.begin(), values.end()) / static_cast<double>(values.size());
    std::ranges::transform(result, result.begin(), [mean](double value) { return value - mean; });
    const double size = length(result, Norm::Euclidean);
    std::ranges::transform(result, result.begin(),
                           [size](double value) { return size > 0 ? value / size : 0; });
    return result;
}

double correlationAt(std::span<const double> earlier, std::span<const double> later, std::size_t lag) {
    return std::transform_reduce(later.begin() + lag, later.end(), earlier.begin(), 0.0);
}

} // namespace

Residuals residualsOf(const TrainingData& data, const FitReport& fit, std::size_t signal) {
    constexpr std::size_t kLags = 100;
    constexpr double kNinetyNinePercent = 2.58;
    const std::vector<double>& modelled = fit.predicted[signal];
    const std::size_t rows = modelled.size();
    Residuals found{.firstRow = fit.firstRow, .rowsPerLag = 1 + rows / (8 * kLags)};
    std::ranges::transform(std::span(data.states[signal].values).subspan(fit.firstRow, rows), modelled,
                           std::back_inserter(found.values), std::minus());
    const std::vector<double> errors = standardised(found.values);
    const std::vector<double> inputs = standardised(std::span(data.input.values).subspan(fit.firstRow, rows));
    // Bartlett's formula: two slow signals agree by chance far more than two white ones.
    double sharedSpan = 1;
    for (std::size_t lag = 0; lag <= std::min(kLags * found.rowsPerLag, rows / 4); lag += found.rowsPerLag) {
        found.autocorrelation.push_back(correlationAt(errors, errors, lag));
        found.inputCorrelation.push_back(correlationAt(inputs, errors, lag));
        sharedSpan += lag == 0 ? 0
                               : 2 * static_cast<double>(found.rowsPerLag) * found.autocorrelation.back() *
                                     correlationAt(inputs, inputs, lag);
    }
    found.autocorrelationBound = kNinetyNinePercent / std::sqrt(rows);
    found.inputCorrelationBound = found.autocorrelationBound * std::sqrt(std::max(sharedSpan, 1.0));
    return found;
}

} // namespace dl
