#include "core/model/one_step/lagged_states.h"

#include "core/base/limits.h"
#include "core/base/parallel.h"

namespace dl {
namespace {

constexpr std::size_t kMostHiddenStates = 2;

class LaggedStates {
public:
    LaggedStates(const std::vector<Stretch>& record, std::size_t tracked, OneStepStructure structure)
        : record_(record), tracked_(tracked), structure_(structure) {
        std::vector<Interval> ranges(structure.hidden, kNoRange);
        forEachRow([&](const Stretch& stretch, std::size_t row) {
            const State state = at(stretch, row);
            for (std::size_t index = 0; index < ranges.size(); ++index) {
                const double value = state[state.size() - ranges.size() + index];
                ranges[index] = hull(ranges[index], {value, value});
            }
        });
        for (std::size_t index = 0; index < ranges.size(); ++index) {
            scales_[index] = {ranges[index].middle(), std::max(ranges[index].width() / 2, 1e-9)};
        }
    }

    double firstHalfRange() const { return scales_[0].halfRange; }

    /// From (x, u) to x⁺ − x.
    RegressionSamples samples() const {
        RegressionSamples samples;
        forEachRow([&](const Stretch& stretch, std::size_t row) {
            const State state = at(stretch, row);
            State& change = samples.outputs.emplace_back(at(stretch, row + 1));
            std::ranges::transform(change, state, change.begin(), std::minus());
            samples.points.push_back(joined(state, State{inputAt(stretch, row)}));
        });
        return samples;
    }

    /// From those, the earlier inputs that the hidden states may hold, and the disturbances, to the tracked
    /// signal's change.
    RegressionSamples screeningSamples() const {
        RegressionSamples samples;
        forEachRow([&](const Stretch& stretch, std::size_t row) {
            Row& point = samples.points.emplace_back(joined(at(stretch, row)));
            for (std::size_t age = 0; age <= structure_.hidden; ++age) {
                point.push_back(inputAt(stretch, row - age));
            }
            for (const std::vector<double>& disturbance : stretch.disturbances) {
                point.push_back(disturbance[row]);
            }
            samples.outputs.push_back(
                {stretch.readings[row + 1][tracked_] - stretch.readings[row][tracked_]});
        });
        return samples;
    }

private:
    double inputAt(const Stretch& stretch, std::size_t row) const {
        return stretch.inputs[row - structure_.delay];
    }

    State at(const Stretch& stretch, std::size_t row) const {
        const auto changeAt = [&](std::size_t each) {
            return stretch.readings[each][tracked_] - stretch.readings[each - 1][tracked_] +
                   structure_.lastInput * inputAt(stretch, each - 1);
        };
        State state = stretch.readings[row];
        for (std::size_t index = 0; index < structure_.hidden; ++index) {
            state.push_back(scales_[index].scaled(changeAt(row) - (index > 0 ? changeAt(row - 1) : 0)));
        }
        return state;
    }

    template <class Visit>
    void forEachRow(Visit visit) const {
        for (const Stretch& stretch : record_) {
            for (std::size_t row = structure_.hidden + structure_.delay; row + 1 < stretch.inputs.size();
                 ++row) {
                visit(stretch, row);
            }
        }
    }

    const std::vector<Stretch>& record_;
    std::size_t tracked_;
    OneStepStructure structure_;
    std::array<AxisScale, kMostHiddenStates> scales_;
};

/// Sets the error of a rough fit, and the share of the last input that makes the first hidden state hold its
/// effect.
void screen(OneStepStructure& structure, const std::vector<Stretch>& record, std::size_t tracked) {
    const LaggedStates lagged(record, tracked, structure);
    const RegressionSamples samples = lagged.screeningSamples();
    if (samples.points.size() < 3 * kMinSamples) {
        return;
    }
    const std::size_t sensors = record.front().readings.front().size();
    const std::size_t input = sensors + structure.hidden;
    Row sharpness(samples.points.front().size(), 0.0);
    std::fill_n(sharpness.begin(), std::min(input, sensors + 1), kPlainSharpness);
    sharpness[input] = kPlainSharpness / 2;
    const FittedNetwork fit = fitNetwork(samples, sharpness, {50});
    structure.error = fit.error[0];
    if (structure.hidden > 0) {
        constexpr double kStep = 0.05;
        constexpr std::size_t kEvery = 20;
        double slope = 0;
        double squares = 0;
        for (std::size_t index = 0; index < samples.points.size(); index += kEvery) {
            Row point = samples.points[index];
            const double before = fit.network(point)[0];
            point[sensors] += kStep;
            const double each = (fit.network(point)[0] - before) / (kStep * lagged.firstHalfRange());
            slope += each;
            squares += each * each + 0.02;
        }
        structure.lastInput = fit.network.linear[0][input + 1] * slope / squares;
    }
}

} // namespace

RegressionSamples laggedSamples(const std::vector<Stretch>& record, std::size_t tracked,
                                OneStepStructure structure) {
    return LaggedStates(record, tracked, structure).samples();
}

std::vector<OneStepStructure> likelyStructures(const std::vector<Stretch>& record, std::size_t tracked,
                                               const Progress& progress) {
    constexpr double kNotRuledOut = 1.5;
    constexpr double kAsGood = 1.01;
    const std::size_t sensors = record.front().readings.front().size();
    const std::vector<Stretch> excerpt = excerptOf(record, 1200);
    std::vector<OneStepStructure> all;
    for (std::size_t hidden = 0; hidden <= kMostHiddenStates && sensors + hidden <= kMaxOrder; ++hidden) {
        for (std::size_t delay = 0; delay <= kMostOneStepDelay; ++delay) {
            all.push_back({hidden, delay});
        }
    }
    Progress quiet(&progress);
    forEachInParallel(all.size(), availableCores(), quiet,
                      [&](std::size_t index, std::size_t /*worker*/, Progress& /*own*/) {
                          screen(all[index], excerpt, tracked);
                      });
    std::vector<OneStepStructure> likely;
    for (const OneStepStructure& each : all) {
        if (each.delay == 0) {
            likely.push_back(each);
        } else if (kAsGood * each.error < likely.back().error) {
            likely.back() = each;
        }
    }
    const double least = likely.empty() ? 0 : std::ranges::min(likely, {}, &OneStepStructure::error).error;
    std::erase_if(likely, [&](const OneStepStructure& each) { return !(each.error < kNotRuledOut * least); });
    likely.resize(std::min<std::size_t>(likely.size(), 2));
    return likely;
}

} // namespace dl
