#include "core/model/one_step/one_step_model.h"

#include "core/base/archive.h"
#include "core/numeric/passes.h"

#include <numeric>

namespace dl {
namespace {

/// They last until this thread's next call. The centres are in widths, and there is at least one.
const PerCentre& kernelValuesAt(const PointColumns& centres, const Row& sharpness, const State& state,
                                double input) {
    // Too large to clear at every call.
    thread_local PerCentre kernels;
    std::array<double, kMaxStates + 1> place;
    for (std::size_t axis = 0; axis < state.size(); ++axis) {
        place[axis] = sharpness[axis] * state[axis];
    }
    place[state.size()] = sharpness.back() * input;
    fillKernelRow(centres, place, 1, 0, kernels);
    return kernels;
}

} // namespace

OneStepModel::OneStepModel(KernelNetwork increments, std::size_t sensors, std::size_t delay)
    : network_(std::move(increments)), sensors_(sensors), delay_(delay),
      centres_(states() + 1, network_.centres.size()), centreStates_(states(), network_.centres.size()),
      terms_(states() * (states() + 2), network_.centres.size()) {
    std::vector<double> terms;
    for (std::size_t index = 0; index < network_.centres.size(); ++index) {
        const Row& centre = network_.centres[index];
        const State& weights = network_.weights[index];
        Row place = centre;
        std::ranges::transform(centre, network_.sharpness, place.begin(), std::multiplies());
        centres_.append(place);
        centreStates_.append(place);
        terms.assign(weights.begin(), weights.end());
        for (const double coordinate : place) {
            std::ranges::transform(weights, std::back_inserter(terms),
                                   [&](double weight) { return weight * coordinate; });
        }
        terms_.append(terms);
        if (groups_.empty() || groups_.back().input != centre.back()) {
            groups_.push_back({centre.back()});
        }
        groups_.back().end = centres_.size();
    }
    std::ranges::transform(groups_, std::back_inserter(groupEnds_), &CentreGroup::end);
}

State OneStepModel::linearStep(const State& state, double input) const {
    State next = state;
    for (std::size_t row = 0; row < state.size(); ++row) {
        const Row& linear = network_.linear[row];
        next[row] += std::inner_product(state.begin(), state.end(), linear.begin(),
                                        linear[state.size()] * input + linear.back());
    }
    return next;
}

void OneStepModel::sumTerms(const State& state, double input, std::span<double> sums,
                            std::span<double> kernels) const {
    if (groups_.empty()) {
        std::ranges::fill(sums, 0);
        return;
    }
    const PerCentre& values = kernelValuesAt(centres_, network_.sharpness, state, input);
    sumWeighted(terms_, values, std::span(groupEnds_).last(1), sums);
    std::copy_n(values.begin(), std::min(kernels.size(), centres_.size()), kernels.begin());
}

OneStepModel::AtState::AtState(const OneStepModel& model, const State& state)
    : model_(model), drift_(model.linearStep(state, 0)) {
    if (!model.groups_.empty()) {
        sumWeighted(model.terms_, kernelValuesAt(model.centreStates_, model.network_.sharpness, state, 0),
                    model.groupEnds_, std::span(sums_).first(model.groups_.size() * state.size()));
    }
}

InputResponse OneStepModel::AtState::operator()(double input) const {
    const KernelNetwork& network = model_.network_;
    const double sharpness = network.sharpness.back();
    const std::size_t size = drift_.size();
    const std::size_t groups = model_.groups_.size();
    std::array<double, kMostGridValues> kernels;
    std::array<double, kMostGridValues> slopes;
    for (std::size_t group = 0; group < groups; ++group) {
        const double apart = sharpness * (model_.groups_[group].input - input);
        kernels[group] = apart == 0 ? 1 : std::exp(-apart * apart / 2);
        slopes[group] = kernels[group] * apart * sharpness;
    }
    InputResponse response{drift_, drift_};
    for (std::size_t axis = 0; axis < size; ++axis) {
        double perInput = network.linear[axis][size];
        double next = drift_[axis] + perInput * input;
        for (std::size_t group = 0; group < groups; ++group) {
            next += kernels[group] * sums_[group * size + axis];
            perInput += slopes[group] * sums_[group * size + axis];
        }
        response.next[axis] = next;
        response.perInput[axis] = perInput;
    }
    return response;
}

State OneStepModel::next(const State& state, double input) const {
    std::array<double, kMaxStates> totals;
    sumTerms(state, input, std::span(totals).first(state.size()));
    State next = linearStep(state, input);
    std::ranges::transform(next, totals, next.begin(), std::plus());
    return next;
}

LinearisedStep OneStepModel::linearisedAt(const State& state, double input, std::span<double> kernels) const {
    const std::size_t size = state.size();
    std::array<double, kMaxStates*(kMaxStates + 2)> sums;
    sumTerms(state, input, std::span(sums).first(terms_.dimension()), kernels);
    LinearisedStep step{{linearStep(state, input), state}};
    for (std::size_t row = 0; row < size; ++row) {
        const auto slopeAlong = [&](std::size_t axis, double value) {
            const double sharpness = network_.sharpness[axis];
            return network_.linear[row][axis] +
                   sharpness * (sums[(axis + 1) * size + row] - sharpness * value * sums[row]);
        };
        step.next[row] += sums[row];
        step.perInput[row] = slopeAlong(size, input);
        for (std::size_t axis = 0; axis < size; ++axis) {
            step.perState[row].push_back((row == axis ? 1 : 0) + slopeAlong(axis, state[axis]));
        }
    }
    return step;
}

void OneStepModel::serialize(Archive& archive, std::size_t sensors) {
    KernelNetwork network = network_;
    std::size_t size = states();
    archive.count(size, kMaxStates);
    archive.count(delay_, kMostOneStepDelay);
    archive.require(size >= sensors, "the states of the one-step model");
    const auto serializeRow = [&](auto& row, std::size_t count) {
        row.resize(count);
        archive.numbers(row);
        archive.require(length(row, Norm::Infinity) < 1e12, "a constant of the one-step model");
    };
    serializeRow(network.sharpness, size + 1);
    archive.list(network.centres, kMostModelKernels, [&](Row& centre) { serializeRow(centre, size + 1); });
    network.weights.resize(network.centres.size());
    network.linear.resize(size);
    std::ranges::for_each(network.weights, [&](State& weights) { serializeRow(weights, size); });
    std::ranges::for_each(network.linear, [&](Row& linear) { serializeRow(linear, size + 2); });
    *this = OneStepModel(std::move(network), sensors, delay_);
    archive.require(groups_.size() <= kMostGridValues, "the centres of the one-step model");
}

} // namespace dl
