#include "core/model/fitting/path_search.h"

#include <numeric>

namespace dl {
namespace {

struct DelayedFit {
    std::size_t delay = 0;
    double weight = 0;
    double explained = 0; ///< the fall in the sum of the squared errors
};

/// The multiple of the response, and the shift, that come nearest to the errors.
DelayedFit bestShiftOf(std::span<const double> response, std::span<const double> errors, std::size_t stride,
                       std::size_t longest) {
    DelayedFit best;
    for (std::size_t delay = 0; delay <= longest && delay < errors.size();
         delay += std::max(stride, delay / 5)) {
        const auto early = response.first(errors.size() - delay);
        const double shared = std::transform_reduce(early.begin(), early.end(), errors.begin() + delay, 0.0);
        const double own = std::transform_reduce(early.begin(), early.end(), early.begin(), 1e-9);
        if (shared * shared / own > best.explained) {
            best = {delay, shared / own, shared * shared / own};
        }
    }
    return best;
}

} // namespace

Model withGuessedPath(Model model, std::size_t disturbance, const Record& record, const FreeRunOptions& run,
                      std::optional<PathEntry> entry) {
    assert(disturbance < model.paths.size());
    // Small enough for a nonlinear model to answer in proportion.
    constexpr double kProbe = 0.01;
    constexpr double kLagFactor = 2.7;
    const auto rowsPerStep = static_cast<double>(record.rowsPerStep);
    DisturbancePath& path = model.paths[disturbance];
    std::vector<double> errors(judgedSteps(record, run));
    std::vector<double> response(errors.size());
    DisturbancePath best = path = {entry.value_or(PathEntry::Output)};
    runFreely(model, record, run, errors);
    double mostExplained = 0;
    for (const PathEntry tried : {PathEntry::Output, PathEntry::Input}) {
        for (int power = 0; entry.value_or(tried) == tried; ++power) {
            const double lag = 0.5 * std::pow(kLagFactor, power);
            if (lag > static_cast<double>(record.longestPiece()) / 4) {
                break;
            }
            path = {tried, kProbe, {std::log(lag * rowsPerStep), std::log(lag * rowsPerStep / 4)}};
            runFreely(model, record, run, response);
            std::ranges::transform(errors, response, response.begin(), std::minus());
            const DelayedFit fit = bestShiftOf(response, errors, 1 + static_cast<std::size_t>(lag / 3),
                                               record.longestPiece() / 8);
            if (fit.explained > mostExplained) {
                mostExplained = fit.explained;
                best = path;
                best.gain *= fit.weight;
                // A search cannot move a dead time away from exactly 0.
                best.delay = (static_cast<double>(fit.delay) + 0.1) * rowsPerStep;
            }
        }
    }
    path = best;
    return model;
}

Model withGuessedPaths(Model model, const Record& record, const FreeRunOptions& run) {
    model.paths.resize(record.disturbances());
    for (std::size_t index = 0; index < model.paths.size(); ++index) {
        model = withGuessedPath(std::move(model), index, record, run, std::nullopt);
    }
    return model;
}

} // namespace dl
