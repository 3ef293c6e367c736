#include "core/model/diagnostics/feedback.h"

#include "core/model/diagnostics/excitation.h"
#include "core/numeric/regression.h"
#include "core/numeric/scaling.h"

#include "core/model/fit_report.h"
#include <numeric>

namespace dl {
namespace {

constexpr std::size_t kOwnPast = 8;

struct InputFit {
    std::vector<double> weights;
    double meanSquare = 0;
    double largestMiss = 0;
};

class LoopRecord {
public:
    LoopRecord(const TrainingData& data, std::size_t signal, RowRange rows) {
        const Scaling scaling = scalingFor(data, ScalingMode::Auto);
        for (std::size_t row = rows.first; row < rows.end; ++row) {
            inputs_.push_back(scaling.input.scaled(data.input.values[row]));
            outputs_.push_back(scaling.states[signal].scaled(data.states[signal].values[row]));
        }
        const double mean = std::reduce(outputs_.begin(), outputs_.end()) / static_cast<double>(rows.size());
        std::transform_inclusive_scan(
            outputs_.begin(), outputs_.end(), std::back_inserter(sums_), std::plus(),
            [&](double output) { return (output - mean) / std::sqrt(rows.size()); });
    }

    /// With the signal's latest values, and with its sum for the integral action.
    InputFit asController(bool integrates) const {
        return fit([&](std::size_t row) {
            std::vector terms{outputs_[row], outputs_[row - 1], outputs_[row - 2], 1.0};
            if (integrates) {
                terms.insert(terms.end(),
                             {sums_[row], static_cast<double>(row) / static_cast<double>(sums_.size())});
            }
            return terms;
        });
    }

    /// From the input's own past, and so many of the signal's latest values, which come first.
    InputFit predicted(std::size_t readings) const {
        return fit([&](std::size_t row) {
            std::vector<double> terms;
            for (std::size_t lag = 0; lag < readings; ++lag) {
                terms.push_back(outputs_[row - lag]);
            }
            terms.insert(terms.end(), inputs_.begin() + (row - kOwnPast), inputs_.begin() + row);
            terms.push_back(1);
            return terms;
        });
    }

    bool startsAway() const {
        const Interval later = rangeOf(std::span(outputs_).last(outputs_.size() / 3));
        return std::abs(outputs_.front() - later.middle()) > 2 * later.width();
    }

private:
    InputFit fit(const std::function<std::vector<double>(std::size_t row)>& termsAt) const {
        RidgeRegression regression(termsAt(kOwnPast).size(), 1);
        for (std::size_t row = kOwnPast; row < inputs_.size(); ++row) {
            regression.add(termsAt(row), std::array{inputs_[row]});
        }
        InputFit found{regression.solve(1e-8).front()};
        for (std::size_t row = kOwnPast; row < inputs_.size(); ++row) {
            const std::vector<double> terms = termsAt(row);
            const double miss =
                inputs_[row] - std::inner_product(terms.begin(), terms.end(), found.weights.begin(), 0.0);
            found.meanSquare += miss * miss / static_cast<double>(inputs_.size());
            found.largestMiss = std::max(found.largestMiss, std::abs(miss));
        }
        return found;
    }

    std::vector<double> inputs_;
    std::vector<double> outputs_;
    std::vector<double> sums_;
};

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

std::optional<RecordedFeedback> feedbackAtOneSetPoint(const TrainingData& data, std::size_t signal) {
    constexpr std::size_t kFewestRows = 100;
    constexpr std::size_t kMostRows = 50'000;
    // Of the input's half-range. A step of the set-point, a dither or a relay leaves more than this.
    constexpr double kLargestMiss = 0.35;
    // A smooth input, such as a sum of sines, foretells itself better than this, and the signal adds only
    // rounding.
    constexpr double kSmooth = 1e-3 * 1e-3;
    RowRange rows = std::ranges::max(segmentsOf(data, data.rows()), {}, &RowRange::size);
    // Several experiments may each have had a set-point of their own.
    if (rows.size() < std::max(kFewestRows, data.rows() / 2)) {
        return std::nullopt;
    }
    rows.end = std::min(rows.end, rows.first + kMostRows);
    const LoopRecord record(data, signal, rows);
    const InputFit controller = record.asController(true);
    if (controller.largestMiss > kLargestMiss) {
        return std::nullopt;
    }
    const bool away = record.startsAway();
    // A plant that follows its input closely looks like a controller too. But no plant takes the derivative
    // of its input, and no input that is set from outside knows the sensor's noise.
    if (controller.meanSquare < record.asController(false).meanSquare / 10 &&
        controller.weights[4] * (controller.weights[0] + controller.weights[1] + controller.weights[2]) > 0) {
        return RecordedFeedback{controller.weights[4] < 0, away};
    }
    const InputFit answering = record.predicted(4);
    if (answering.meanSquare + kSmooth < record.predicted(0).meanSquare / 4) {
        const double first = std::abs(answering.weights[0]) > std::abs(answering.weights[1]) / 5
                                 ? answering.weights[0]
                                 : answering.weights[1];
        return RecordedFeedback{first < 0, away};
    }
    return std::nullopt;
}

bool answersNoise(std::span<const double> inputs, std::span<const double> misses) {
    // The signs of second differences, so that neither slow moves nor steps of the set-point count.
    const auto bendAt = [](std::span<const double> values, std::size_t row) {
        const double bend = values[row] - 2 * values[row - 1] + values[row - 2];
        return bend > 0 ? 1.0 : bend < 0 ? -1.0 : 0.0;
    };
    std::array<double, 2> agreements{};
    for (std::size_t row = 3; row < misses.size(); ++row) {
        agreements[0] += bendAt(inputs, row) * bendAt(misses, row);
        agreements[1] += bendAt(inputs, row) * bendAt(misses, row - 1);
    }
    const auto rows = static_cast<double>(misses.size());
    return length(agreements, Norm::Infinity) > std::max(0.1 * rows, 5 * std::sqrt(rows));
}

std::optional<RelayCycle> relayCycleOf(const TrainingData& data, std::size_t signal) {
    constexpr double kMostHolds = 0.8;
    if (excitationOf(data).levels != 2) {
        return std::nullopt;
    }
    const double middle = rangeOf(data.input.values).middle();
    const auto isOn = [&](std::size_t row) { return data.input.values[row] > middle; };
    const std::span<const double> readings = data.states[signal].values;
    std::array<std::vector<std::size_t>, 2> holds;
    double opposing = 0;
    // For either value of the input: the readings under which it was kept, and those that all its ends
    // reached.
    std::array kept{kNoRange, kNoRange};
    std::array<Interval, 2> reached;
    reached.fill({-INFINITY, INFINITY});
    for (const RowRange segment : segmentsOf(data, data.rows())) {
        for (std::size_t first = segment.first, row = first + 1; row < segment.end; ++row) {
            if (isOn(row) == isOn(first)) {
                continue;
            }
            if (first > segment.first) {
                const std::size_t side = isOn(first) ? 1 : 0;
                holds[side].push_back(row - first);
                // A logger may note the switch a row after the reading that caused it.
                const Interval before =
                    rangeOf(readings.subspan(first, std::max<std::size_t>(row - first - 1, 1)));
                const Interval now = rangeOf(readings.subspan(row - 1, 2));
                opposing += (isOn(first) ? 1 : -1) *
                            ((now.upper > before.upper ? 1 : 0) - (now.lower < before.lower ? 1 : 0));
                kept[side] = hull(kept[side], before);
                reached[side] = {std::max(reached[side].lower, now.lower),
                                 std::min(reached[side].upper, now.upper)};
            }
            first = row;
        }
    }
    std::size_t period = 0;
    for (std::vector<std::size_t>& rows : holds) {
        std::ranges::sort(rows);
        const std::size_t odd = rows.size() / 10;
        if (rows.size() < kMovesToSpareRows / 2 || 2 * rows[rows.size() - 1 - odd] > 3 * rows[odd] + 2) {
            return std::nullopt;
        }
        period += rows[rows.size() / 2];
    }
    // A timer too may always switch on a flank, but not always at one level.
    const std::size_t rising = opposing > 0 ? 1 : 0;
    const bool hasThresholds =
        reached[rising].upper >= kept[rising].upper && reached[1 - rising].lower <= kept[1 - rising].lower;
    return hasThresholds &&
                   std::abs(opposing) >= kMostHolds * static_cast<double>(holds[0].size() + holds[1].size())
               ? std::optional(RelayCycle{period / 2, opposing > 0})
               : std::nullopt;
}

double sharedVariance(const Signal& input, const Signal& disturbance) {
    return std::max(shareExplained(input.values, disturbance.values),
                    shareExplained(disturbance.values, input.values));
}

} // namespace dl
