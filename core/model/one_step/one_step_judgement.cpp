#include "core/model/one_step/one_step_judgement.h"

#include <numeric>

namespace dl {
namespace {

/// A row as the filter has seen it.
struct FilteredRow {
    State readings;
    State state;
    double load;
    double acting;   ///< the input
    std::size_t age; ///< the rows since a break
};

/// The rows from `firstRow` on, and as many before those as the filter needs to settle.
std::vector<FilteredRow> filteredRows(const RestingModel& model, const Scaling& scaling,
                                      const TrainingData& data, std::size_t firstRow) {
    constexpr std::size_t kSettling = 100;
    std::vector<FilteredRow> rows;
    for (const Stretch& stretch :
         stretchesOf(data, scaling, firstRow - std::min(firstRow, kSettling), data.rows())) {
        filterOver(stretch, model, [&](const FilteredStep& step) {
            rows.push_back({stretch.readings[step.row], step.state, step.load, step.acting, step.row});
        });
    }
    return rows;
}

/// A model that runs away should score badly, not overflow.
State boundedNext(const OneStepModel& model, const State& state, double input) {
    constexpr double kBound = 3;
    State next = model.next(state, input);
    std::ranges::for_each(next, [](double& value) { value = Interval{-kBound, kBound}.clamp(value); });
    return allFinite(next) ? next : state;
}

double trimmedError(std::span<const double> measured, std::vector<double> predicted) {
    std::ranges::transform(predicted, measured, predicted.begin(), std::minus());
    return trimmedRms(std::move(predicted));
}

/// `estimate` gives each judged row's state.
template <class Estimate>
FitReport reportOn(std::span<const FilteredRow> rows, const Scaling& scaling, const TrainingData& data,
                   std::size_t firstRow, Estimate estimate) {
    FitReport report{firstRow, std::vector<std::vector<double>>(data.states.size())};
    for (std::size_t row = rows.size() - (data.rows() - firstRow); row < rows.size(); ++row) {
        const State state = estimate(row);
        for (std::size_t sensor = 0; sensor < data.states.size(); ++sensor) {
            report.predicted[sensor].push_back(scaling.states[sensor].physical(state[sensor]));
        }
    }
    for (std::size_t sensor = 0; sensor < data.states.size(); ++sensor) {
        report.percent.push_back(
            fitPercent(std::span(data.states[sensor].values).subspan(firstRow), report.predicted[sensor]));
    }
    return report;
}

} // namespace

FitReport fitOf(const RestingModel& model, const OneStepFit& fit, const TrainingData& data,
                std::size_t firstRow) {
    constexpr double kFollows = 70;
    constexpr std::size_t kLongestHorizon = 32;
    const std::vector<FilteredRow> rows = filteredRows(model, fit.scaling, data, firstRow);
    const auto judged = [&](const auto& estimate) {
        return reportOn(rows, fit.scaling, data, firstRow, estimate);
    };
    State running;
    FitReport free = judged([&](std::size_t row) {
        // Hidden states take the filter a few rows to find.
        const bool starts =
            running.empty() || rows[row].age <= 3 * (model.model.states() - model.model.sensors());
        return running = starts ? rows[row].state : boundedNext(model.model, running, rows[row - 1].acting);
    });
    if (!(free.percent[fit.tracked] < kFollows)) {
        return free;
    }
    std::size_t horizon = model.model.delay() + 1;
    const auto startOf = [&](std::size_t row) { return row - std::min(horizon, rows[row].age); };
    const auto lastReadings = [&] {
        return judged([&](std::size_t row) { return rows[startOf(row)].readings; });
    };
    while (horizon < kLongestHorizon && lastReadings().percent[fit.tracked] > 50) {
        horizon += 1 + horizon / 3;
    }
    const auto predictions = [&](std::optional<double> heldInput) {
        return judged([&](std::size_t row) {
            const FilteredRow& start = rows[startOf(row)];
            State state = start.state;
            for (std::size_t step = startOf(row); step < row; ++step) {
                state = boundedNext(model.model, state, heldInput.value_or(rows[step].acting) + start.load);
            }
            return state;
        });
    };
    const double meanInput = std::transform_reduce(rows.begin(), rows.end(), 0.0, std::plus(),
                                                   [](const FilteredRow& row) { return row.acting; }) /
                             static_cast<double>(rows.size());
    const std::array withoutInput{lastReadings(), predictions(meanInput)};
    FitReport report = predictions(std::nullopt);
    report.kind = FitKind::Prediction;
    report.horizon = horizon;
    report.tracked = fit.tracked;
    for (std::size_t sensor = 0; sensor < report.percent.size(); ++sensor) {
        const auto measured = std::span(data.states[sensor].values).subspan(firstRow);
        const double mean =
            std::reduce(measured.begin(), measured.end()) / static_cast<double>(measured.size());
        const double known = std::min({trimmedError(measured, std::vector(measured.size(), mean)),
                                       trimmedError(measured, withoutInput[0].predicted[sensor]),
                                       trimmedError(measured, withoutInput[1].predicted[sensor])});
        report.percent[sensor] =
            known > 0 ? 100 * (1 - trimmedError(measured, report.predicted[sensor]) / known) : 0;
    }
    return report;
}

double trimmedRms(std::vector<double> errors) {
    const std::size_t kept = errors.size() - errors.size() / 20;
    std::ranges::nth_element(errors, errors.begin() + kept, {}, [](double error) { return std::abs(error); });
    return length(std::span(errors).first(kept), Norm::Euclidean) / std::sqrt(kept);
}

std::vector<double> predictionErrorsOf(const OneStepFit& fit, const TrainingData& data) {
    const TrainingData& whole = data.wholeRecord();
    const std::vector<FilteredRow> rows = filteredRows(fit.tested, fit.scaling, whole, fit.report.firstRow);
    std::vector<double> errors;
    for (std::size_t row = rows.size() - (whole.rows() - fit.report.firstRow); row < rows.size(); ++row) {
        if (rows[row].age > kMostOneStepDelay) {
            const FilteredRow& last = rows[row - 1];
            const State next = boundedNext(fit.tested.model, last.state, last.acting + last.load);
            errors.push_back(fit.scaling.states[fit.tracked].halfRange *
                             (next[fit.tracked] - rows[row].readings[fit.tracked]));
        }
    }
    return errors;
}

bool fallsShortOf(double percent, const OneStepFit& fit, const TrainingData& data) {
    // Even a perfect model misses the next reading by somewhat more than the noise.
    constexpr double kBeyondNoise = 2;
    const OneStepModel& model = fit.tested.model;
    if (model.states() == model.sensors() || fit.report.kind != FitKind::Prediction ||
        fit.report.percent[fit.tracked] >= percent) {
        return false;
    }
    const double noise = fit.sensorError() * fit.scaling.states[fit.tracked].halfRange;
    return trimmedRms(predictionErrorsOf(fit, data)) > kBeyondNoise * noise;
}

} // namespace dl
