#include "core/older/free_run_kernels.h"

#include "core/numeric/regression.h"

#include <numeric>
#include <optional>

namespace dl {
namespace {

using Weights = std::vector<std::vector<double>>;

struct Smoothness {
    double width;
    double ridge;
};

FreeRunKernels fitLinear(std::span<const Sample> samples) {
    const std::size_t states = samples.front().state.size();
    RidgeRegression regression(states + 2, states);
    for (const Sample& sample : samples) {
        regression.add(joined(sample.state, State{sample.input, 1.0}), sample.next);
    }
    return {.linear = regression.solve(1e-8)};
}

/// One model for each ridge, with kernels that fit what the linear part leaves over.
std::vector<FreeRunKernels> fitKernels(std::span<const Sample> samples, double width,
                                       std::span<const double> ridges, const Progress& progress) {
    constexpr double kCoherence = 0.8;
    const FreeRunKernels linear = fitLinear(samples);
    std::vector<Row> causes;
    for (const Sample& sample : samples) {
        causes.push_back(joined(sample.state, State{sample.input}));
    }
    const KernelSum dictionary = dictionaryOf(causes, causes.front().size(), width, kCoherence, progress);
    RidgeRegression regression(dictionary.size(), linear.linear.size());
    KernelRow row;
    for (std::size_t index = 0; index < samples.size(); ++index) {
        progress.throwIfCancelled();
        State residual = linear.next(samples[index].state, samples[index].input);
        std::ranges::transform(samples[index].next, residual, residual.begin(), std::minus());
        row.moveTo(causes[index]);
        dictionary.fill(row);
        regression.add(row.values, residual);
    }
    std::vector<FreeRunKernels> models;
    for (const double ridge : ridges) {
        models.push_back({linear.linear, dictionary, regression.solve(ridge)});
    }
    return models;
}

/// Runs over the rows first … last − 1 on the recorded input, taking the recorded state only after a break.
FitReport runFreely(const FreeRunKernels& model, const TrainingData& data, const Scaling& scaling,
                    std::size_t first, std::size_t last) {
    FitReport report{first, Weights(data.states.size())};
    State state;
    for (std::size_t row = first; row < last; ++row) {
        const bool restart = row == first || std::ranges::binary_search(data.breaks, row);
        state = restart ? scaling.scaled(data.stateAt(row))
                        : model.next(state, scaling.input.scaled(data.input.values[row - 1]));
        for (std::size_t axis = 0; axis < state.size(); ++axis) {
            // An unstable model should score badly, not overflow.
            state[axis] = Interval{-1e3, 1e3}.clamp(state[axis]);
            report.predicted[axis].push_back(scaling.states[axis].physical(state[axis]));
        }
    }
    for (std::size_t axis = 0; axis < data.states.size(); ++axis) {
        const auto measured = std::span(data.states[axis].values).subspan(first, last - first);
        report.percent.push_back(fitPercent(measured, report.predicted[axis]));
    }
    return report;
}

/// Nothing when the linear model runs best over the last part of the samples.
std::optional<Smoothness> chooseSmoothness(std::span<const Sample> samples, const TrainingData& data,
                                           const Scaling& scaling, const Progress& progress) {
    const std::vector<std::size_t> rows = data.sampleRows();
    const std::span<const Sample> fitted = samples.first(samples.size() * 2 / 3);
    const auto scoreOf = [&](const FreeRunKernels& model) {
        const FitReport report = runFreely(model, data, scaling, rows[fitted.size()], rows[samples.size()]);
        return std::accumulate(report.percent.begin(), report.percent.begin() + data.measuredStates, 0.0);
    };
    constexpr std::array kRidges{1.0, 1e-2, 1e-4};
    std::optional<Smoothness> best;
    double bestScore = scoreOf(fitLinear(fitted));
    for (const double width : {1.5, 1.0, 0.6}) {
        const std::vector<FreeRunKernels> models = fitKernels(fitted, width, kRidges, progress);
        for (std::size_t index = 0; index < models.size(); ++index) {
            if (const double score = scoreOf(models[index]); score > bestScore) {
                bestScore = score;
                best = Smoothness{width, kRidges[index]};
            }
        }
    }
    return best;
}

} // namespace

State FreeRunKernels::next(const State& state, double input) const {
    const Row cause = joined(state, State{input, 1.0});
    // Too large to clear at every call.
    thread_local KernelRow row;
    row.moveTo({cause.data(), cause.size() - 1});
    dictionary.fill(row);
    State result;
    for (std::size_t axis = 0; axis < linear.size(); ++axis) {
        const double bend = kernel.empty() ? 0
                                           : std::inner_product(kernel[axis].begin(), kernel[axis].end(),
                                                                row.values.begin(), 0.0);
        result.push_back(std::inner_product(cause.begin(), cause.end(), linear[axis].begin(), bend));
    }
    return result;
}

FreeRunKernelFit fitFreeRunKernels(const TrainingData& data, const Progress& progress) {
    const Scaling scaling = scalingFor(data, ScalingMode::Auto);
    const std::vector<Sample> all = samplesOf(data, scaling);
    const std::span<const Sample> samples = std::span(all).first(all.size() * 3 / 4);
    const std::optional<Smoothness> smoothness = chooseSmoothness(samples, data, scaling, progress);
    const FreeRunKernels model =
        smoothness ? fitKernels(samples, smoothness->width, {&smoothness->ridge, 1}, progress).front()
                   : fitLinear(samples);
    return {scaling, model, runFreely(model, data, scaling, data.sampleRows()[samples.size()], data.rows())};
}

} // namespace dl
