#include "core/model/diagnostics/model_error.h"

#include "core/model/diagnostics/mode_search.h"
#include "core/model/diagnostics/replay.h"
#include "core/model/fitting/prediction.h"

#include <numbers>
#include <numeric>

namespace dl {
namespace {

/// What the search can afford in time.
constexpr std::size_t kMostResidualRows = 12'000;

double outputSlopeAt(const SampledModel& model, const ModelState& state) {
    constexpr double kLeastSlope = 0.3;
    return std::max(model.outputCurve().slope(model.linearOutput(state)), kLeastSlope);
}

void removeMean(std::vector<double>& values) {
    const double mean = std::reduce(values.begin(), values.end()) / static_cast<double>(values.size());
    std::ranges::transform(values, values.begin(), [mean](double value) { return value - mean; });
}

/// A run that leans on the sensor filters its errors, with a zero at each lasting pole and a pole at its
/// mirror image. The input must pass the same filter.
void filterAsLeaning(std::vector<double>& input, const Model& model, double memory) {
    std::vector<Complex> values(input.begin(), input.end());
    for (const Complex pole : lastingPoles(model, memory)) {
        const Complex zero = std::exp(pole);
        const Complex mirrored = std::exp(-std::conj(pole) - 2 / memory);
        Complex carried;
        for (Complex& value : values) {
            const Complex given = value;
            value += carried;
            carried = mirrored * value - zero * given;
        }
    }
    std::ranges::transform(values, input.begin(), [](Complex value) { return value.real(); });
}

/// In the means of so many rows.
ResidualRecord thinned(ResidualRecord record, std::size_t rowsPerStep) {
    for (ResidualPiece& piece : record) {
        for (std::vector<double>* values : {&piece.input, &piece.errors}) {
            std::vector<double> means;
            for (auto first = values->begin() + values->size() % rowsPerStep; first != values->end();
                 first += rowsPerStep) {
                means.push_back(std::reduce(first, first + rowsPerStep) / static_cast<double>(rowsPerStep));
            }
            *values = std::move(means);
        }
    }
    return record;
}

/// The stretches in which the input moves most, up to the rows that the search can afford.
ResidualRecord liveliestStretches(const ResidualRecord& record) {
    std::vector<std::pair<double, ResidualPiece>> ranked;
    for (const ResidualPiece& piece : record) {
        const std::size_t lead = piece.input.size() - piece.errors.size();
        for (std::size_t first = 0; first + kLeastResidualRows <= piece.errors.size();
             first += kMostResidualRows) {
            const std::size_t end = std::min(first + kMostResidualRows, piece.errors.size());
            ResidualPiece part{{piece.input.begin() + first, piece.input.begin() + lead + end},
                               {piece.errors.begin() + first, piece.errors.begin() + end}};
            removeMean(part.input);
            removeMean(part.errors);
            const double moves = std::transform_reduce(
                part.input.begin() + 1, part.input.end(), part.input.begin(), 0.0, std::plus(),
                [](double now, double before) { return std::pow(now - before, 2); });
            ranked.emplace_back(-moves, std::move(part));
        }
    }
    std::ranges::stable_sort(ranked, {}, &std::pair<double, ResidualPiece>::first);
    ResidualRecord kept;
    std::size_t room = kMostResidualRows;
    for (auto& [moves, piece] : ranked) {
        if (piece.errors.size() <= room) {
            room -= piece.errors.size();
            kept.push_back(std::move(piece));
        }
    }
    return kept;
}

/// From steps of so many rows. It starts half a step early, and regains what the means took off.
Mode inRows(const Mode& mode, double rowsPerStep) {
    const double half = mode.frequency / 2;
    const double kept = half > 0 ? std::pow(std::sin(half) / half, 2) : 1;
    return {mode.decay / rowsPerStep, mode.frequency / rowsPerStep, (mode.delay + 0.5) * rowsPerStep - 0.5,
            mode.residue * std::exp(Complex(mode.decay / 2, -half)) / (kept * rowsPerStep), mode.direct};
}

/// A long record gives its slow modes thinned, and its fast ones from a part of its rows.
std::vector<BoundedMode> modesAtAnyLength(const ResidualRecord& record, const ModeSearch& search) {
    std::vector<BoundedMode> modes = modesIn(liveliestStretches(record), search);
    const std::size_t every = (errorCount(record) + kMostResidualRows - 1) / kMostResidualRows;
    if (every < 2) {
        return modes;
    }
    const auto rows = static_cast<double>(every);
    const auto isSlow = [rows](const BoundedMode& mode) {
        return rows * std::hypot(mode.likeliest.frequency, mode.likeliest.decay) < 1;
    };
    std::erase_if(modes, isSlow);
    for (const BoundedMode& coarse : modesIn(liveliestStretches(thinned(record, every)),
                                             {std::round(search.deadTime / rows), search.leastSwing})) {
        const BoundedMode mode{inRows(coarse.likeliest, rows), inRows(coarse.strongest, rows),
                               coarse.phaseError};
        if (isSlow(mode)) {
            modes.push_back(mode);
        }
    }
    return modes;
}

/// Rounding follows the signal, and so the input, except as far as noise stirs it.
double swingOfRounding(const Identification& found, std::size_t signal) {
    const double step = found.resolution[signal];
    return step > 0 ? step / found.scaling.states[signal].halfRange *
                          std::exp(-2 * std::pow(std::numbers::pi * found.noise[signal] / step, 2) / 3)
                    : 0;
}

} // namespace

std::vector<MissedMode> missedModesOf(const Identification& found, const TrainingData& data) {
    const Scaling& scaling = found.scaling;
    const SampledModel model(found.model);
    const double memory = memoryRows(data, found.judging);
    const Replay run = replay(found.model, data, scaling, found.tracked, memory);
    const std::vector<std::vector<double>> modelled =
        modelledSignals(found.model, run, data, scaling, found.tracked);
    std::vector<MissedMode> missed;
    for (std::size_t signal = 0; signal < modelled.size(); ++signal) {
        const bool tracked = signal == found.tracked;
        ResidualRecord record;
        for (const RowRange rows : segmentsOf(data, data.rows())) {
            ResidualPiece piece;
            Valve valve;
            for (std::size_t row = rows.first; row < rows.end; ++row) {
                piece.input.push_back(model.inputCurve()(
                    valve.move(found.model.hysteresis, scaling.input.scaled(data.input.values[row]))));
                if (run.judged[row]) {
                    piece.errors.push_back((data.states[signal].values[row] - modelled[signal][row]) /
                                           scaling.states[signal].halfRange /
                                           (tracked ? outputSlopeAt(model, run.states[row]) : 1));
                }
            }
            if (piece.errors.size() >= kLeastResidualRows && allFinite(piece.errors)) {
                if (tracked) {
                    removeMean(piece.input);
                    found.model.loads ? filterAsPredicting(piece.input, found.model)
                                      : filterAsLeaning(piece.input, found.model, memory);
                }
                record.push_back(std::move(piece));
            }
        }
        for (const BoundedMode& mode :
             modesAtAnyLength(record, {found.model.delay, swingOfRounding(found, signal)})) {
            missed.push_back({signal, mode});
        }
    }
    return missed;
}

double modeScaleAt(const Identification& found, std::size_t signal, double level) {
    const SampledModel model(found.model);
    const ModelState steady = model.steadyStateAt(found.scaling.states[found.tracked].scaled(level));
    return model.inputCurve().slope(model.inputCurve().inverse(model.steadyInput(steady))) *
           (signal == found.tracked ? outputSlopeAt(model, steady) : 1) *
           found.scaling.states[signal].halfRange / found.scaling.input.halfRange;
}

} // namespace dl
