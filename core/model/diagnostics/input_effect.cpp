#include "core/model/diagnostics/input_effect.h"

#include "core/model/fitting/record.h"
#include "core/numeric/regression.h"
#include "core/numeric/scaling.h"

#include <numeric>
#include <utility>

namespace dl {
namespace {

struct Parabola {
    double slope = 0;
    double curvature = 0;
    double explained = 0; ///< as a share of the variance
};

Parabola parabolaThrough(std::span<const double> inputs, std::span<const double> outputs) {
    std::array<double, 5> powers{};
    std::array<double, 3> along{};
    double squares = 0;
    for (std::size_t row = 0; row < inputs.size(); ++row) {
        const double u = inputs[row];
        powers = {powers[0] + 1, powers[1] + u, powers[2] + u * u, powers[3] + u * u * u,
                  powers[4] + u * u * u * u};
        along = {along[0] + outputs[row], along[1] + outputs[row] * u, along[2] + outputs[row] * u * u};
        squares += outputs[row] * outputs[row];
    }
    // The normal equations of u and u², both about their means. The ridge serves an input of two levels.
    const double linear = powers[2] - powers[1] * powers[1] / powers[0];
    const double mixed = powers[3] - powers[1] * powers[2] / powers[0];
    const double square = powers[4] - powers[2] * powers[2] / powers[0] + 1e-3 * powers[0];
    const double withLinear = along[1] - along[0] * powers[1] / powers[0];
    const double withSquare = along[2] - along[0] * powers[2] / powers[0];
    const double determinant = linear * square - mixed * mixed;
    if (!(determinant > 0) || !(squares > 0)) {
        return {};
    }
    const double slope = (withLinear * square - withSquare * mixed) / determinant;
    const double curvature = (withSquare * linear - withLinear * mixed) / determinant;
    return {slope, curvature, (slope * withLinear + curvature * withSquare) / squares};
}

} // namespace

InputEffect inputEffect(const TrainingData& data, std::size_t signal) {
    constexpr std::size_t kPast = 3;
    const Scaling scaling = scalingFor(data, ScalingMode::Auto);
    const std::size_t rows = std::min<std::size_t>(data.rows(), 10'000);
    const std::size_t longest = std::min<std::size_t>(rows / 10, 200);
    const auto output = [&](std::size_t row) {
        return scaling.states[signal].scaled(data.states[signal].values[row]);
    };
    const auto pastOf = [&](std::size_t row) {
        return std::array{1.0, output(row), output(row - 1), output(row - 2)};
    };
    const std::size_t first = longest + kPast;
    RidgeRegression own(kPast + 1, 1);
    for (std::size_t row = first; row + 1 < rows; ++row) {
        own.add(pastOf(row), std::array{output(row + 1)});
    }
    const std::vector<double> weights = own.solve(1e-9).front();
    std::vector<double> outliers;
    for (std::size_t row = first; row + 1 < rows; ++row) {
        outliers.push_back(output(row + 1) -
                           std::inner_product(weights.begin(), weights.end(), pastOf(row).begin(), 0.0));
    }
    std::vector<double> inputs(rows);
    std::transform(data.input.values.begin(), data.input.values.begin() + rows, inputs.begin(),
                   [&](double input) { return scaling.input.scaled(input); });

    Parabola best;
    for (std::size_t delay = 0; delay <= longest; ++delay) {
        best = std::ranges::max(
            best, parabolaThrough(std::span(inputs).subspan(first - delay, outliers.size()), outliers), {},
            &Parabola::explained);
    }
    // Well beyond what the best of that many dead times explains by chance.
    InputEffect effect{best.explained * static_cast<double>(outliers.size()) >
                       std::min(30.0, static_cast<double>(outliers.size()) / 2)};
    if (effect.shows && std::abs(best.slope) < 2 * 0.6 * std::abs(best.curvature)) {
        effect.fold = scaling.input.physical(-best.slope / (2 * best.curvature));
    }
    return effect;
}

std::optional<bool> directionOfSteps(const TrainingData& data, std::size_t signal) {
    constexpr std::size_t kShortestHold = 12;
    constexpr double kClearlyMore = 8;
    struct Hold {
        double input;
        double level;
        double wander; ///< from its third quarter to its last
    };
    const std::vector<double>& inputs = data.input.values;
    const double least = rangeOf(inputs).width() / 40;
    std::size_t steps = 0;
    std::size_t direct = 0;
    for (const RowRange segment : segmentsOf(data, data.rows())) {
        std::optional<Hold> before;
        for (std::size_t first = segment.first, row = first + 1; row <= segment.end; ++row) {
            if (row < segment.end && std::abs(inputs[row] - inputs[first]) <= least) {
                continue;
            }
            const std::size_t rows = row - std::exchange(first, row);
            if (rows < kShortestHold) {
                continue;
            }
            const std::size_t quarter = rows / 4;
            const auto meanUpTo = [&](std::size_t end) {
                const auto last = data.states[signal].values.begin() + end;
                return std::reduce(last - quarter, last) / static_cast<double>(quarter);
            };
            const Hold hold{inputs[row - 1], meanUpTo(row),
                            std::abs(meanUpTo(row) - meanUpTo(row - quarter))};
            if (before) {
                if (std::abs(hold.level - before->level) <=
                    kClearlyMore * std::max(hold.wander, before->wander)) {
                    return std::nullopt;
                }
                ++steps;
                direct += (hold.level > before->level) == (hold.input > before->input) ? 1 : 0;
            }
            before = hold;
        }
    }
    return steps > 1 && (direct == 0 || direct == steps) ? std::optional(direct > 0) : std::nullopt;
}

bool looksUnsigned(const TrainingData& data, std::size_t signal) {
    const Interval inputs = rangeOf(data.input.values);
    const Interval outputs = rangeOf(data.states[signal].values);
    return inputs.lower < 0 && inputs.upper > 0 && outputs.lower >= 0 && outputs.lower < outputs.width() / 10;
}

std::optional<std::size_t> explodingSignal(const TrainingData& data) {
    for (std::size_t signal = 0; signal < data.measuredStates && data.breaks.empty(); ++signal) {
        const std::span<const double> values = data.states[signal].values;
        const auto widthOf = [&](std::size_t quarters) {
            return rangeOf(values.first(values.size() * quarters / 4)).width();
        };
        if (widthOf(4) > 8 * widthOf(3) && widthOf(3) > 8 * widthOf(2) && widthOf(2) > 0) {
            return signal;
        }
    }
    return std::nullopt;
}

} // namespace dl
