#include "core/model/one_step/one_step_model.h"

#include "core/base/archive.h"
#include "core/numeric/passes.h"

#include <numeric>

namespace dl {

OneStepModel::OneStepModel(KernelNetwork increments, std::size_t sensors, std::size_t delay)
    : network_(std::move(increments)), sensors_(sensors), delay_(delay),
      centres_(states(), network_.centres.size()) {
    for (const Row& centre : network_.centres) {
        State place(states());
        std::ranges::transform(centre | std::views::take(states()), network_.sharpness, place.begin(),
                               std::multiplies());
        centres_.append(place);
        if (groups_.empty() || groups_.back().input != centre.back()) {
            groups_.push_back({centre.back()});
        }
        groups_.back().end = centres_.size();
    }
}

const PerCentre& OneStepModel::kernelsAt(const State& state) const {
    // Too large to clear at every call.
    thread_local PerCentre row;
    if (centres_.size() > 0) {
        State place = state;
        std::ranges::transform(state, network_.sharpness, place.begin(), std::multiplies());
        fillKernelRow(centres_, place, 1, 0, row);
    }
    return row;
}

OneStepModel::AtState::AtState(const OneStepModel& model, const State& state) : model_(model), drift_(state) {
    const KernelNetwork& network = model.network_;
    const PerCentre& kernels = model.kernelsAt(state);
    for (std::size_t axis = 0; axis < state.size(); ++axis) {
        const Row& linear = network.linear[axis];
        drift_[axis] += std::inner_product(state.begin(), state.end(), linear.begin(), linear.back());
        std::size_t centre = 0;
        for (std::size_t group = 0; group < model.groups_.size(); ++group) {
            double sum = 0;
            for (; centre < model.groups_[group].end; ++centre) {
                sum += kernels[centre] * network.weights[centre][axis];
            }
            sums_[group].push_back(sum);
        }
    }
}

InputResponse OneStepModel::AtState::operator()(double input) const {
    const KernelNetwork& network = model_.network_;
    const double sharpness = network.sharpness.back();
    InputResponse response{drift_, drift_};
    for (std::size_t axis = 0; axis < drift_.size(); ++axis) {
        response.perInput[axis] = network.linear[axis][drift_.size()];
        response.next[axis] += response.perInput[axis] * input;
    }
    for (std::size_t group = 0; group < model_.groups_.size(); ++group) {
        const double apart = sharpness * (model_.groups_[group].input - input);
        const double kernel = std::exp(-apart * apart / 2);
        for (std::size_t axis = 0; axis < drift_.size(); ++axis) {
            response.next[axis] += kernel * sums_[group][axis];
            response.perInput[axis] += kernel * sums_[group][axis] * apart * sharpness;
        }
    }
    return response;
}

LinearisedStep OneStepModel::linearisedAt(const State& state, double input, std::span<double> kernels) const {
    thread_local PerCentre whole;
    thread_local PerCentre terms;
    const PerCentre& ofState = kernelsAt(state);
    const std::size_t size = states();
    const Row& sharpness = network_.sharpness;
    LinearisedStep step{{state, State(size)}};
    std::array<double, kMostGridValues> slopes{};
    for (std::size_t group = 0, centre = 0; group < groups_.size(); ++group) {
        const double apart = sharpness.back() * (groups_[group].input - input);
        slopes[group] = apart * sharpness.back();
        for (const double kernel = std::exp(-apart * apart / 2); centre < groups_[group].end; ++centre) {
            whole[centre] = kernel * ofState[centre];
        }
    }
    std::copy_n(whole.begin(), std::min(kernels.size(), centres_.size()), kernels.begin());
    for (std::size_t row = 0; row < size; ++row) {
        const Row& linear = network_.linear[row];
        double total = 0;
        step.perInput[row] = linear[size];
        for (std::size_t group = 0, centre = 0; group < groups_.size(); ++group) {
            double sum = 0;
            for (; centre < groups_[group].end; ++centre) {
                terms[centre] = whole[centre] * network_.weights[centre][row];
                sum += terms[centre];
            }
            total += sum;
            step.perInput[row] += slopes[group] * sum;
        }
        step.next[row] += total + std::inner_product(state.begin(), state.end(), linear.begin(),
                                                     linear[size] * input + linear.back());
        for (std::size_t axis = 0; axis < size; ++axis) {
            const std::span<const double> places = centres_.column(axis);
            const double moment = sharpness[axis] == 0 ? 0
                                                       : std::transform_reduce(places.begin(), places.end(),
                                                                               terms.begin(), 0.0);
            step.perState[row].push_back((row == axis ? 1 : 0) + linear[axis] +
                                         sharpness[axis] * (moment - sharpness[axis] * state[axis] * total));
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
