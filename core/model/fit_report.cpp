#include "core/model/fit_report.h"

#include <cmath>
#include <numeric>

namespace dl {

const char* nameOf(FitKind kind) {
    return kind == FitKind::FreeRun        ? "free-run"
           : kind == FitKind::WithoutDrift ? "without-drift"
                                           : "prediction";
}

std::string measureOf(const FitReport& fit) {
    if (fit.kind == FitKind::Prediction) {
        return "fit of predictions " + std::to_string(fit.horizon) + (fit.horizon == 1 ? " row" : " rows") +
               " ahead";
    }
    return fit.kind == FitKind::FreeRun ? "free-run fit" : "free-run fit apart from drift and noise";
}

double fitPercent(std::span<const double> measured, std::span<const double> predicted) {
    const double mean =
        std::accumulate(measured.begin(), measured.end(), 0.0) / static_cast<double>(measured.size());
    double missed = 0;
    double spread = 0;
    for (std::size_t index = 0; index < measured.size(); ++index) {
        missed += std::pow(measured[index] - predicted[index], 2);
        spread += std::pow(measured[index] - mean, 2);
    }
    return spread > 0 ? 100 * (1 - std::sqrt(missed / spread)) : NAN;
}

} // namespace dl
