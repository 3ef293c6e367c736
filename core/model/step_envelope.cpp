#include "core/model/step_envelope.h"

#include "core/model/one_step/one_step_fit.h"

namespace dl {
namespace {

struct Resolution {
    std::size_t spans; ///< between nodes, along a state
    std::size_t cellsPerSpan;
    std::size_t inputSpans;
};

/// For each number of states.
constexpr std::array<Resolution, kMostGridAxes> kResolutions{{{128, 8, 64}, {40, 6, 16}, {16, 6, 8}}};

/// Of the record's range, at each end.
constexpr double kBeyondRecord = 0.15;

/// What the record shows near a node.
struct Nearby {
    float distance = INFINITY; ///< to the nearest sample, where each of the record's states spans 2
    std::array<float, kMostGridAxes> miss{}; ///< the largest, less with its distance
};

/// One direction through a table.
struct TableAxis {
    std::size_t stride;
    std::size_t nodes;
    float spacing;
};

/// From the nodes beside the samples to all others. A pass forth and back along each axis in turn finds a
/// shortest way between any two.
void spread(std::vector<Nearby>& nearby, std::span<const TableAxis> axes) {
    for (const TableAxis& axis : axes) {
        const float kept = std::exp(-axis.spacing);
        const auto pass = [&](const Nearby& from, Nearby& to) {
            to.distance = std::min(to.distance, from.distance + axis.spacing);
            std::ranges::transform(from.miss, to.miss, to.miss.begin(),
                                   [&](float other, float own) { return std::max(own, kept * other); });
        };
        const std::size_t block = axis.stride * axis.nodes;
        for (std::size_t first = 0; first < nearby.size(); first += block) {
            for (std::size_t node = first + axis.stride; node < first + block; ++node) {
                pass(nearby[node - axis.stride], nearby[node]);
            }
            for (std::size_t node = first + block - axis.stride; node-- > first;) {
                pass(nearby[node + axis.stride], nearby[node]);
            }
        }
    }
}

/// What noise alone can cause, even where the record happens not to show it.
double noiseBoundOf(std::vector<double> misses) {
    // 4.7 standard deviations of Gaussian noise. Bounded noise stops at the largest miss.
    constexpr double kMedians = 7;
    const auto middle = misses.begin() + std::ssize(misses) / 2;
    std::ranges::nth_element(misses, middle);
    return std::min(kMedians * *middle, std::ranges::max(misses));
}

} // namespace

StepEnvelope::StepEnvelope(const StepEnvelopeSource& source) : inputLimits_(source.inputLimits) {
    grid_.axes = source.model.states();
    const Resolution resolution = kResolutions.at(grid_.axes - 1);
    grid_.cellsPerAxis = resolution.spans * resolution.cellsPerSpan;
    std::ranges::transform(source.states, grid_.ranges.begin(), [](Interval recorded) {
        return Interval{recorded.at(-kBeyondRecord), recorded.at(1 + kBeyondRecord)};
    });
    cellsPerSpan_ = resolution.cellsPerSpan;
    nodesPerAxis_ = resolution.spans + 1;
    inputNodes_ = resolution.inputSpans + 1;
    tabulateModel(source);
    widenByMisses(source.samples);
}

void StepEnvelope::tabulateModel(const StepEnvelopeSource& source) {
    const CellGrid nodes{.axes = grid_.axes, .cellsPerAxis = nodesPerAxis_};
    const Scaling& units = source.modelUnits;
    for (std::size_t node = 0; node < nodes.cells(); ++node) {
        const Box corner = nodes.placesOf(node);
        State place;
        for (std::size_t axis = 0; axis < grid_.axes; ++axis) {
            place.push_back(corner[axis].lower * static_cast<double>(cellsPerSpan_));
        }
        const OneStepModel::AtState step(source.model, units.scaled(grid_.stateAt(place)));
        for (std::size_t index = 0; index < inputNodes_; ++index) {
            const double input =
                inputLimits_.at(static_cast<double>(index) / static_cast<double>(inputNodes_ - 1));
            const State next = grid_.placeOf(units.physical(step(units.input.scaled(input)).next));
            Bounds& bounds = table_.emplace_back();
            for (std::size_t axis = 0; axis < grid_.axes; ++axis) {
                bounds[axis] = static_cast<float>(next[axis]);
                bounds[kMostGridAxes + axis] = -bounds[axis];
            }
        }
    }
}

void StepEnvelope::widenByMisses(std::span<const Sample> samples) {
    constexpr float kMargin = 1.5;
    // Over this distance from the record, a bound widens by the largest miss.
    constexpr float kWidening = 0.2;
    constexpr float kFarthest = 1;
    constexpr float kNoBound = 1e9;
    // Most plants are nearly linear in their input, so its whole range counts as a quarter of a state's.
    std::vector<TableAxis> axes{{1, inputNodes_, 0.5F / static_cast<float>(inputNodes_ - 1)}};
    for (std::size_t axis = 0; axis < grid_.axes; ++axis) {
        axes.push_back(
            {axes.back().stride * axes.back().nodes, nodesPerAxis_,
             static_cast<float>((2 + 4 * kBeyondRecord) / static_cast<double>(nodesPerAxis_ - 1))});
    }

    std::vector<Nearby> nearby(table_.size());
    std::array<std::vector<double>, kMostGridAxes> misses;
    for (const Sample& sample : samples) {
        if (!inputLimits_.contains(sample.input) || !grid_.cellOf(sample.state)) {
            continue;
        }
        const State place = grid_.placeOf(sample.state);
        const double inputPlace = placeOfInput(sample.input);
        const Box foretold = placesAfter(boxAt(place), inputPlace);
        const State next = grid_.placeOf(sample.next);
        std::size_t lowest = std::min(static_cast<std::size_t>(inputPlace), inputNodes_ - 2);
        for (std::size_t axis = 0; axis < grid_.axes; ++axis) {
            lowest += static_cast<std::size_t>(place[axis]) / cellsPerSpan_ * axes[axis + 1].stride;
            misses[axis].push_back(std::abs(next[axis] - foretold[axis].middle()));
        }
        // All nodes around it, so that the interpolated bounds hold the sample itself.
        for (std::size_t corner = 0; corner < std::size_t{1} << axes.size(); ++corner) {
            std::size_t node = lowest;
            for (std::size_t axis = 0; axis < axes.size(); ++axis) {
                node += (corner >> axis & 1U) * axes[axis].stride;
            }
            nearby[node].distance = 0;
            for (std::size_t axis = 0; axis < grid_.axes; ++axis) {
                nearby[node].miss[axis] =
                    std::max(nearby[node].miss[axis], static_cast<float>(misses[axis].back()));
            }
        }
    }

    spread(nearby, axes);
    for (std::size_t axis = 0; axis < grid_.axes; ++axis) {
        misses[axis].resize(std::max<std::size_t>(misses[axis].size(), 1));
        const auto noise = static_cast<float>(noiseBoundOf(misses[axis]));
        const auto slope = static_cast<float>(std::ranges::max(misses[axis])) / kWidening;
        noise_.push_back(kMargin * noise);
        for (std::size_t node = 0; node < table_.size(); ++node) {
            const auto& [distance, miss] = nearby[node];
            const float error =
                distance > kFarthest ? kNoBound : kMargin * (std::max(noise, miss[axis]) + slope * distance);
            table_[node][axis] -= error;
            table_[node][kMostGridAxes + axis] -= error;
        }
    }
}

double StepEnvelope::placeOfInput(double input) const {
    return (inputLimits_.clamp(input) - inputLimits_.lower) / inputLimits_.width() *
           static_cast<double>(inputNodes_ - 1);
}

Box StepEnvelope::placesAfter(const Box& places, double inputPlace) const {
    const auto between = [](const Bounds& first, const Bounds& second, double share) {
        const auto weight = static_cast<float>(share);
        Bounds bounds;
        for (std::size_t index = 0; index < bounds.size(); ++index) {
            bounds[index] = (1 - weight) * first[index] + weight * second[index];
        }
        return bounds;
    };
    const std::size_t input = std::min(static_cast<std::size_t>(inputPlace), inputNodes_ - 2);
    const auto span = static_cast<double>(cellsPerSpan_);
    std::array<std::size_t, 1U << kMostGridAxes> nodes{input};
    Box shares;
    std::size_t corners = 1;
    for (std::size_t axis = 0, stride = inputNodes_; axis < grid_.axes; ++axis, stride *= nodesPerAxis_) {
        const std::size_t below = static_cast<std::size_t>(places[axis].lower) / cellsPerSpan_;
        shares[axis] = {places[axis].lower / span - static_cast<double>(below),
                        places[axis].upper / span - static_cast<double>(below)};
        for (std::size_t corner = 0; corner < corners; ++corner) {
            nodes[corner] += below * stride;
            nodes[corners + corner] = nodes[corner] + stride;
        }
        corners *= 2;
    }
    // From the nodes' corners to those of the box, one axis after another.
    std::array<Bounds, 1U << kMostGridAxes> values;
    for (std::size_t corner = 0; corner < corners; ++corner) {
        values[corner] = between(table_[nodes[corner]], table_[nodes[corner] + 1],
                                 inputPlace - static_cast<double>(input));
    }
    for (std::size_t axis = 0; axis < grid_.axes; ++axis) {
        const std::size_t side = std::size_t{1} << axis;
        for (std::size_t corner = 0; corner < corners; ++corner) {
            if ((corner & side) == 0) {
                const Bounds lower = between(values[corner], values[corner + side], shares[axis].lower);
                values[corner + side] = between(values[corner], values[corner + side], shares[axis].upper);
                values[corner] = lower;
            }
        }
    }
    Bounds least = values[0];
    for (std::size_t corner = 1; corner < corners; ++corner) {
        std::ranges::transform(least, values[corner], least.begin(),
                               [](float one, float other) { return std::min(one, other); });
    }
    Box after{};
    for (std::size_t axis = 0; axis < grid_.axes; ++axis) {
        after[axis] = {least[axis], -least[kMostGridAxes + axis]};
    }
    return after;
}

bool StepEnvelope::admits(const Sample& step) const {
    if (!grid_.cellOf(step.state)) {
        return true;
    }
    const Box after = placesAfter(boxAt(grid_.placeOf(step.state)), placeOfInput(step.input));
    return std::ranges::equal(grid_.placeOf(step.next), std::span(after).first(grid_.axes),
                              [](double place, Interval bounds) { return bounds.contains(place); });
}

StepBounds stepBoundsOf(const OneStepFit& fit, const TrainingData& record, Interval inputLimits) {
    const std::vector<Sample> samples = samplesOf(record, {std::vector<AxisScale>(record.states.size())});
    Box states{};
    std::ranges::transform(record.states, states.begin(),
                           [](const Signal& signal) { return rangeOf(signal.values); });
    const std::size_t seen = samples.size() * 3 / 4;
    const StepEnvelope tested(
        {fit.tested.model, fit.scaling, std::span(samples).first(seen), states, inputLimits});
    StepBounds bounds{StepEnvelope({fit.fitted.model, fit.scaling, samples, states, inputLimits})};
    for (const Sample& sample : std::span(samples).subspan(seen)) {
        if (const std::optional<std::size_t> cell = tested.grid().cellOf(sample.state);
            cell && inputLimits.contains(sample.input)) {
            bounds.heldOut.push_back({*cell, !tested.admits(sample)});
        }
    }
    return bounds;
}

} // namespace dl
