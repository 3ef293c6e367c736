#include "core/model/diagnostics/replay.h"

#include "core/model/fitting/prediction.h"
#include "core/numeric/regression.h"

namespace dl {
namespace {

struct SideFit {
    const Model& model;
    const Replay& run;
    const TrainingData& data;
    AxisScale scale;
    std::size_t signal;
    std::size_t endRow;

    double measured(std::size_t row) const { return scale.scaled(data.states[signal].values[row]); }
    double linearOutput(std::size_t row) const { return dot(model.numerator, run.states[row]); }
    bool continues(std::size_t row) const {
        return row > 0 && run.judged[row] && run.judged[row - 1] &&
               !std::ranges::binary_search(data.breaks, row);
    }

    /// The lag is linear, so the signal is a weighted sum of the lagged terms, and of the fading start.
    SideSensor withLag(double keep) const {
        constexpr std::size_t kTerms = kMaxOrder + 2;
        const std::size_t stride = 1 + endRow / 20'000;
        RidgeRegression regression(kTerms, 1);
        std::array<double, kTerms> lagged{};
        double start = 0;
        for (std::size_t row = 0; row < endRow; ++row) {
            if (!continues(row)) {
                lagged = {};
                start = measured(row);
                continue;
            }
            const ModelState& z = run.states[row];
            const std::array terms{z[0], z[1], z[2], z[3], std::pow(linearOutput(row), 2), 1.0};
            std::ranges::transform(lagged, terms, lagged.begin(),
                                   [&](double old, double term) { return keep * old + term; });
            start = std::abs(start) > 1e-12 ? keep * start : 0;
            if (row % stride == 0) {
                regression.add(lagged, std::array{measured(row) - start});
            }
        }
        const std::vector<double> weights = regression.solve(1e-8).front();
        return {signal, {weights[0], weights[1], weights[2], weights[3]}, weights[4], weights[5], keep};
    }

    std::vector<double> freeRun(const SideSensor& side) const {
        std::vector<double> values(endRow);
        for (std::size_t row = 0; row < endRow; ++row) {
            values[row] = continues(row)
                              ? side.keep * values[row - 1] + side.forcing(run.states[row], linearOutput(row))
                              : measured(row);
        }
        return values;
    }

    template <class Modelled>
    double missOf(Modelled modelled) const {
        double squares = 0;
        for (std::size_t row = 0; row < endRow; ++row) {
            squares += continues(row) ? std::pow(measured(row) - modelled(row), 2) : 0;
        }
        return std::max(1e-6, std::sqrt(squares / static_cast<double>(endRow)));
    }
    double freeRunMiss(const SideSensor& side) const {
        return missOf([values = freeRun(side)](std::size_t row) { return values[row]; });
    }
    double stepMiss(const SideSensor& side) const {
        return missOf([&](std::size_t row) {
            return side.keep * measured(row - 1) + side.forcing(run.states[row], linearOutput(row));
        });
    }
};

} // namespace

Replay replay(const Model& model, const TrainingData& data, const Scaling& scaling, std::size_t tracked,
              double memoryRows) {
    const Record record = recordOf(data, scaling, tracked, {data.rows()});
    const FreeRunOptions options{model.wholeDelay(), memoryRows};
    std::vector<double> errors(judgedSteps(record, options));
    std::vector<ModelState> states(errors.size());
    runAsFitted(model, record, options, errors, states);

    Replay run{std::vector<ModelState>(data.rows()), data.states[tracked].values,
               std::vector<bool>(data.rows())};
    for (double& value : run.output) {
        value = scaling.states[tracked].scaled(value);
    }
    std::size_t index = 0;
    for (const RecordPiece& piece : record.pieces) {
        for (std::size_t row = piece.firstRow + options.skipped; row < piece.firstRow + piece.output.size();
             ++row, ++index) {
            run.states[row] = length(states[index], Norm::Euclidean) < 1e9 ? states[index] : ModelState{};
            run.output[row] -= errors[index];
            run.judged[row] = true;
        }
    }
    return run;
}

std::vector<SideSensor> fitSideSensors(const Model& model, const Replay& run, const TrainingData& data,
                                       const Scaling& scaling, std::size_t tracked, std::size_t endRow) {
    // A lag of its own costs the observer the use of a sensor, so it must earn its place.
    constexpr double kWorthALag = 0.8;
    std::vector<SideSensor> sides;
    for (std::size_t signal = 0; signal < data.measuredStates; ++signal) {
        if (signal == tracked) {
            continue;
        }
        const SideFit fit{model, run, data, scaling.states[signal], signal, endRow};
        SideSensor best = fit.withLag(0);
        double leastMiss = kWorthALag * fit.freeRunMiss(best);
        for (int power = -4; power <= 5; ++power) {
            const SideSensor lagged = fit.withLag(std::exp(-1 / (model.timeScale * std::pow(1.7, power))));
            if (const double miss = fit.freeRunMiss(lagged); miss < leastMiss) {
                leastMiss = miss;
                best = lagged;
            }
        }
        best.miss = fit.stepMiss(best);
        sides.push_back(best);
    }
    return sides;
}

std::vector<std::vector<double>> modelledSignals(const Model& model, const Replay& run,
                                                 const TrainingData& data, const Scaling& scaling,
                                                 std::size_t tracked) {
    std::vector<std::vector<double>> signals(data.measuredStates);
    signals[tracked] = run.output;
    for (const SideSensor& side : model.sides) {
        signals[side.signal] =
            SideFit{model, run, data, scaling.states[side.signal], side.signal, data.rows()}.freeRun(side);
    }
    for (std::size_t signal = 0; signal < signals.size(); ++signal) {
        for (double& value : signals[signal]) {
            value = scaling.states[signal].physical(value);
        }
    }
    return signals;
}

} // namespace dl
