#include "core/model/diagnostics/judgement.h"

#include "core/model/diagnostics/input_effect.h"
#include "core/model/diagnostics/replay.h"
#include "core/model/fitting/prediction.h"
#include "core/model/fitting/structure_search.h"
#include "core/model/small_signal.h"
#include "core/numeric/regression.h"

#include <numeric>

namespace dl {
namespace {

/// What is left when all that lasts longer than `rows` is taken off.
std::vector<double> withoutDrift(std::vector<double> values, double rows) {
    double drift = values.front();
    for (double& value : values) {
        drift += (value - drift) / (1 + rows);
        value -= drift;
    }
    return values;
}

double spreadWithoutDrift(const std::vector<double>& values, double rows) {
    return length(withoutDrift(values, rows), Norm::Euclidean) / std::sqrt(values.size());
}

double varianceAboutMean(std::span<const double> values) {
    const auto count = static_cast<double>(values.size());
    const double mean = std::reduce(values.begin(), values.end()) / count;
    return std::transform_reduce(values.begin(), values.end(), 0.0, std::plus(),
                                 [mean](double value) { return (value - mean) * (value - mean); }) /
           count;
}

/// Of the signal's whole variation, apart from the white noise that no model could follow.
double explainedBeyondNoise(std::span<const double> measured, std::span<const double> errors) {
    // Some of the noise stays in both, so that a signal of nothing else is not explained.
    constexpr double kForgiven = 0.9;
    double noise = 0;
    for (std::size_t row = 1; row < errors.size(); ++row) {
        noise +=
            kForgiven * std::pow(errors[row] - errors[row - 1], 2) / (2 * static_cast<double>(errors.size()));
    }
    const double signal = varianceAboutMean(measured) - noise;
    return signal > 0 ? 1 - std::sqrt(std::max(0.0, varianceAboutMean(errors) - noise) / signal) : 0;
}

/// What the model misses with no input at all, when it leans on the sensor or has disturbances to go by.
std::vector<double> missesWithoutInput(const Identification& found, const TrainingData& data) {
    const TrainingData idle{.input = {.values = std::vector(data.rows(), found.scaling.input.centre)},
                            .states = data.states,
                            .measuredStates = data.measuredStates,
                            .breaks = data.breaks,
                            .disturbances = data.disturbances};
    std::vector<double> misses = signalsOf(found.tested, found, idle)[found.tracked];
    std::ranges::transform(misses, data.states[found.tracked].values, misses.begin(), std::minus());
    return misses;
}

/// Models with and without loads compare only by their free runs.
Replay freeReplay(const Identification& found, const TrainingData& data, double rows) {
    Model model = found.model;
    model.loads.reset();
    return replay(model, data, found.scaling, found.tracked, rows);
}

/// A slow signal foretells itself, and a noisy one is foretold by its mean, so the better of those is the
/// yardstick.
FitReport withPredictions(FitReport report, const Model& model, const Identification& found,
                          const Record& record) {
    const AxisScale& scale = found.scaling.states[found.tracked];
    std::vector<double> outputs;
    double missed = 0;
    double changed = 0;
    for (const RecordPiece& piece : record.pieces) {
        const std::vector<double> ahead = predictionsAhead(model, piece, report.horizon);
        for (std::size_t step = std::max(report.firstRow, piece.firstRow) - piece.firstRow;
             step < ahead.size(); ++step) {
            report.predicted[found.tracked][piece.firstRow + step - report.firstRow] =
                scale.physical(ahead[step]);
            // The filter needs about a horizon to find the state.
            if (step >= 2 * report.horizon) {
                outputs.push_back(piece.output[step]);
                missed += std::pow(piece.output[step] - ahead[step], 2);
                changed += std::pow(piece.output[step] - piece.output[step - report.horizon], 2);
            }
        }
    }
    const double plain = std::min(changed, static_cast<double>(outputs.size()) * varianceAboutMean(outputs));
    report.percent[found.tracked] = plain > 0 ? 100 * (1 - std::sqrt(missed / plain)) : NAN;
    return report;
}

/// Over the time that a loop takes to answer. Noise may hide the input for longer, and a runaway may outgrow
/// it sooner, so a poor fit is tried at other horizons too.
FitReport judgedByPrediction(FitReport report, const Model& model, const Identification& found,
                             const TrainingData& data) {
    constexpr double kPlain = 50;
    const Record record = recordOf(data, found.scaling, found.tracked, {data.rows()});
    const auto response = static_cast<double>(loopResponseRows(model, static_cast<double>(data.rows())));
    report.kind = FitKind::Prediction;
    std::optional<FitReport> best;
    for (const double share : {1.0, 2.0, 0.5, 0.25}) {
        report.horizon = static_cast<std::size_t>(std::ceil(share * response));
        FitReport tried = withPredictions(report, model, found, record);
        if (!best || tried.percent[found.tracked] > best->percent[found.tracked]) {
            best = std::move(tried);
        }
        if (best->percent[found.tracked] >= kPlain) {
            break;
        }
    }
    return *best;
}

} // namespace

std::vector<std::vector<double>> signalsOf(const Model& model, const Identification& found,
                                           const TrainingData& data) {
    return modelledSignals(model,
                           replay(model, data, found.scaling, found.tracked, memoryRows(data, found.judging)),
                           data, found.scaling, found.tracked);
}

FitReport fitOf(const Model& model, const Identification& found, const TrainingData& data,
                std::size_t firstRow) {
    FitReport report{
        .firstRow = firstRow, .predicted = signalsOf(model, found, data), .tracked = found.tracked};
    for (std::size_t signal = 0; signal < report.predicted.size(); ++signal) {
        std::vector<double>& predicted = report.predicted[signal];
        predicted = {predicted.begin() + report.firstRow, predicted.end()};
        report.percent.push_back(
            fitPercent(std::span(data.states[signal].values).subspan(report.firstRow), predicted));
    }
    return model.loads ? judgedByPrediction(std::move(report), model, found, data) : report;
}

void judge(Identification& found, const TrainingData& data) {
    const bool whole = found.judging == Judging::WholeRecord;
    FitReport report = fitOf(found.tested, found, data, whole ? 0 : fittedRows(data, found.judging));
    if (report.kind == FitKind::Prediction) {
        found.explained = std::max(0.0, report.percent[found.tracked] / 100);
        found.fit = std::move(report);
        return;
    }
    const std::vector<double>& measured = data.states[found.tracked].values;
    std::vector<double> errors = report.predicted[found.tracked];
    std::transform(errors.begin(), errors.end(), measured.begin() + report.firstRow, errors.begin(),
                   std::minus());
    const double rows = std::max(20.0, 3 * responseRows(found.tested, static_cast<double>(data.rows()) / 20));
    // What the model would follow just as well with no input at all is not explained.
    const std::vector<double> idle =
        found.leansOnSensor(data) || !data.disturbances.empty() ? missesWithoutInput(found, data) : measured;
    found.explained = 1 - spreadWithoutDrift(errors, rows) /
                              std::min(spreadWithoutDrift(measured, rows), spreadWithoutDrift(idle, rows));
    if (whole) {
        found.explained = std::max(found.explained, std::min(explainedBeyondNoise(measured, errors),
                                                             explainedBeyondNoise(idle, errors)));
    }
    // Old sessions must come to what they did when they were saved.
    for (const double share : found.uncertainty ? std::vector{1.0 / 8, 1.0 / 32} : std::vector<double>()) {
        const auto quickSpread = [quick = std::max(4.0, share * rows)](const std::vector<double>& values) {
            return spreadWithoutDrift(withoutDrift(values, quick), quick);
        };
        found.explainedQuickly =
            std::max(found.explainedQuickly,
                     1 - quickSpread(errors) / std::min(quickSpread(measured), quickSpread(idle)));
    }
    // A drift can sink the plain fit of a sound model, and leaning on the sensor can lift that of a poor one.
    double& percent = report.percent[found.tracked];
    found.freeRunFit = percent;
    if (found.isUsable() != (percent >= 100 * kLeastExplained)) {
        report.kind = FitKind::WithoutDrift;
        percent = 100 * std::max(found.explained, found.explainedQuickly);
    }
    found.fit = std::move(report);
}

bool leavesSignInDoubt(const Identification& found, const TrainingData& data, const ModelChoice& choice) {
    // Less than three standard errors from 0.
    constexpr double kMostGainError = 1.0 / 3;
    const std::optional<Uncertainty>& errors = found.uncertainty;
    if (!errors) {
        return false;
    }
    const bool settles = choice.weighsSteps && !found.leansOnSensor(data);
    // A quick lag leaves the gain at high frequencies open, but not the sign of one at rest.
    const double sureAtRest = settles ? 0.05 : 0.005;
    if (!errors->signInDoubt && (errors->loopGain < kMostGainError || errors->gain < sureAtRest)) {
        return false;
    }
    return !settles || directionOfSteps(data.wholeRecord(), found.tracked) !=
                           SmallSignalModel(found.model, 0).actsDirectly();
}

double loadErrorOf(const Identification& found, double level, double rows) {
    constexpr double kLoad = 0.05;
    const SampledModel model(found.model);
    const double steady = found.scaling.input.physical(model.inputCurve().inverse(
        model.steadyInput(model.steadyStateAt(found.scaling.states[found.tracked].scaled(level)))));
    // The record of a loop that rejects a load at once: the input steps, and the signal stays.
    const std::size_t before = model.delay() + 8 * static_cast<std::size_t>(rows);
    TrainingData data{.input = {.values = std::vector(before, steady)}};
    data.input.values.resize(3 * before, steady + kLoad * found.scaling.input.halfRange);
    data.states.assign(found.scaling.states.size(), {.values = std::vector(data.rows(), level)});
    const std::vector<double> output = freeReplay(found, data, rows).output;
    return length(withoutDrift({output.begin() + before, output.end()}, rows), Norm::Euclidean) *
           found.scaling.states[found.tracked].halfRange / (kLoad * found.scaling.input.halfRange);
}

double predictionErrorOf(const Identification& found, const TrainingData& data, std::size_t firstRow,
                         double rows) {
    const std::vector<double> errors = predictionErrorsOf(found, data, firstRow, rows);
    return length(errors, Norm::Euclidean) / std::sqrt(errors.size());
}

std::vector<double> predictionErrorsOf(const Identification& found, const TrainingData& data,
                                       std::size_t firstRow, double rows) {
    constexpr std::size_t kLoadOrder = 8;
    // Means of a few rows, so that the order spans the loop's response however finely that is sampled.
    const std::size_t stride = std::max<std::size_t>(1, std::lround(rows / 16));
    const AxisScale& scale = found.scaling.states[found.tracked];
    const Replay run = freeReplay(found, data, rows);
    std::vector<double> errors((data.rows() - firstRow) / stride);
    for (std::size_t index = 0; index < errors.size() * stride; ++index) {
        const std::size_t row = firstRow + index;
        errors[index / stride] += (scale.scaled(data.states[found.tracked].values[row]) - run.output[row]) /
                                  static_cast<double>(stride);
    }
    if (errors.size() < 4 * kLoadOrder || !allFinite(errors)) {
        return {INFINITY};
    }
    const auto pastOf = [&](std::size_t index) {
        return std::span(errors).subspan(index - kLoadOrder, kLoadOrder);
    };
    RidgeRegression regression(kLoadOrder, 1);
    for (std::size_t index = kLoadOrder; index < errors.size(); ++index) {
        regression.add(pastOf(index), {&errors[index], 1});
    }
    const std::vector<double> weights = regression.solve(1e-10).front();
    std::vector<double> left;
    for (std::size_t index = kLoadOrder; index < errors.size(); ++index) {
        left.push_back(scale.halfRange * (errors[index] - std::inner_product(weights.begin(), weights.end(),
                                                                             pastOf(index).begin(), 0.0)));
    }
    return left;
}

double unexplainedShare(const Identification& found, const TrainingData& data, std::size_t firstRow,
                        double rows) {
    const Replay run = freeReplay(found, data, rows);
    std::vector<double> measured;
    std::vector<double> errors;
    for (std::size_t row = firstRow; row < data.rows(); ++row) {
        measured.push_back(
            found.scaling.states[found.tracked].scaled(data.states[found.tracked].values[row]));
        errors.push_back(measured.back() - run.output[row]);
    }
    const auto beyondNoise = [&](const std::vector<double>& values) {
        constexpr double kForgiven = 0.8;
        return std::sqrt(std::max(1e-12, std::pow(spreadWithoutDrift(values, rows), 2) -
                                             kForgiven * std::pow(found.sensorError(), 2)));
    };
    return beyondNoise(errors) / beyondNoise(measured);
}

} // namespace dl
