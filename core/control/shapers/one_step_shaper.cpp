#include "core/control/shapers/one_step_shaper.h"

#include "core/base/random.h"
#include "core/model/linear/riccati.h"

#include <numeric>

namespace dl {
namespace {

std::optional<Matrix> riccatiSolutionAt(const LinearisedStep& step, std::size_t tracked, LqrWeights costs) {
    // A state that no cost sees could not be brought to rest.
    constexpr double kLeastWeight = 1e-6;
    const auto size = std::ssize(step.next);
    Matrix a(size, size);
    for (Eigen::Index row = 0; row < size; ++row) {
        std::ranges::copy(step.perState[row], a.row(row).begin());
    }
    const Matrix b = Eigen::Map<const Matrix>(step.perInput.data(), size, 1);
    // How far the tracked state moves in a step with no input.
    const Matrix rate = (a - Matrix::Identity(size, size)).row(tracked);
    Matrix weight = costs.rate * rate.transpose() * rate + kLeastWeight * Matrix::Identity(size, size);
    weight(tracked, tracked) += 1;
    return solveRiccati(a, b * b.transpose() / costs.input, weight);
}

} // namespace

InputSearch inputSearchFor(const OneStepFit& fit) {
    constexpr Interval kMildGains{0.6, 1.7};
    const OneStepModel& model = fit.tested.model;
    if (model.network().sharpness.back() == 0) {
        return {};
    }
    for (const double share : {0.2, 0.5, 0.8}) {
        const SteadyState rest = fit.tested.steady.at(fit.tested.steady.levels().at(share));
        const OneStepModel::AtState step(model, rest.state);
        const State atRest = step(Interval{-1, 1}.clamp(rest.input)).perInput;
        for (int index = -4; index <= 4; ++index) {
            const State there = step(index / 4.0).perInput;
            if (!kMildGains.contains(std::inner_product(there.begin(), there.end(), atRest.begin(), 0.0) /
                                     std::pow(length(atRest, Norm::Euclidean), 2))) {
                return {8, 6};
            }
        }
    }
    return {0, 3};
}

OneStepShaper::OneStepShaper(std::shared_ptr<const OneStepFit> fit, const Scaling& scaling, LqrWeights costs,
                             Interval inputLimits)
    : fit_(std::move(fit)), units_(inModelUnits(scaling, *fit_)), costs_(costs),
      search_(inputSearchFor(*fit_)), limits_(fit_->scaling.input.scaled(inputLimits)) {
    solveRiccatiEquations();
    leadingBack_ = {inputLeadingBack(0, 1), inputLeadingBack(norms_.size() - 1, norms_.size() - 2)};
}

double OneStepShaper::inputLeadingBack(std::size_t end, std::size_t next) const {
    const std::span<const SteadyState> points = fit_->fitted.steady.points();
    const SteadyState& rest = points[end];
    const double input = bestInput({fit_->fitted.model, rest.state}, points[next], norms_[end], costs_.input,
                                   {rest.input - 1, rest.input + 1});
    return input > rest.input ? limits_.upper : limits_.lower;
}

void OneStepShaper::solveRiccatiEquations() {
    const OneStepModel& model = fit_->fitted.model;
    const auto size = static_cast<Eigen::Index>(model.states());
    for (const SteadyState& point : fit_->fitted.steady.points()) {
        const std::optional<Matrix> solution =
            riccatiSolutionAt(model.linearisedAt(point.state, point.input), tracked(), costs_);
        stabilises_ = stabilises_ || solution;
        const Matrix norm = solution.value_or(Matrix::Identity(size, size));
        norms_.emplace_back();
        for (Eigen::Index row = 0; row < size; ++row) {
            norms_.back()[row].assign(norm.col(row).begin(), norm.col(row).end());
        }
    }
}

double OneStepShaper::bestInput(const OneStepModel::AtState& step, const SteadyState& aim,
                                const StateMatrix& norm, double inputWeight, Interval range) const {
    struct Cost {
        double value;
        double slope; ///< this and the next are halves
        double curvature;
    };
    const auto costAt = [&](double input) {
        auto [miss, perInput] = step(input);
        std::ranges::transform(miss, aim.state, miss.begin(), std::minus());
        const double offset = input - aim.input;
        Cost cost{inputWeight * offset * offset, inputWeight * offset, inputWeight};
        for (std::size_t row = 0; row < miss.size(); ++row) {
            const double weighted = std::inner_product(miss.begin(), miss.end(), norm[row].begin(), 0.0);
            cost.value += miss[row] * weighted;
            cost.slope += perInput[row] * weighted;
            cost.curvature +=
                perInput[row] * std::inner_product(perInput.begin(), perInput.end(), norm[row].begin(), 0.0);
        }
        return cost;
    };
    double input = range.clamp(aim.input);
    Cost cost = costAt(input);
    Interval bracket = range;
    if (search_.intervals > 0) {
        const double spacing = range.width() / static_cast<double>(search_.intervals);
        for (std::size_t index = 0; index <= search_.intervals; ++index) {
            const double tried = range.lower + static_cast<double>(index) * spacing;
            if (const Cost there = costAt(tried); there.value < cost.value) {
                cost = there;
                input = tried;
            }
        }
        bracket = {input - spacing, input + spacing};
    }
    // Gauss–Newton steps, or bisection where one would leave the bracket of the minimum.
    for (std::size_t refinement = 1;; ++refinement) {
        (cost.slope > 0 ? bracket.upper : bracket.lower) = input;
        const double newton = range.clamp(input - cost.slope / cost.curvature);
        const double before =
            std::exchange(input, bracket.contains(newton) ? newton : range.clamp(bracket.middle()));
        if (refinement == search_.refinements || std::abs(input - before) < 1e-9) {
            return input;
        }
        cost = costAt(input);
    }
}

Shaped OneStepShaper::shape(const State& state, Goal goal) const {
    const State now = units_.physical(state);
    const SteadyStates& steady = fit_->fitted.steady;
    const double level = now[tracked()];
    const double target = units_.states[tracked()].physical(goal.target);
    const double aimed = Interval{level - costs_.lead, level + costs_.lead}.clamp(target);
    const auto [below, share] = steady.placeOf(steady.levels().clamp(level));
    StateMatrix norm = norms_[below];
    for (std::size_t row = 0; row < now.size(); ++row) {
        for (std::size_t column = 0; column < now.size(); ++column) {
            norm[row][column] += share * (norms_[below + 1][row][column] - norm[row][column]);
        }
    }
    const OneStepModel::AtState step(fit_->fitted.model, now);
    const Interval range{limits_.lower + goal.load, limits_.upper + goal.load};
    double acting = bestInput(step, steady.at(aimed), norm, costs_.input, range);
    State next = step(acting).next;
    if (const Interval levels = steady.levels();
        hasHiddenStates() && !levels.contains(level) && levels.contains(target) &&
        (next[tracked()] - level) * (target > level ? 1 : -1) < kLeastReturn) {
        acting = leadingBack_[target > level ? 0 : 1] + goal.load;
        next = step(acting).next;
    }
    return {units_.scaled(next), units_.input.scaled(acting - goal.load),
            acting <= range.lower || acting >= range.upper || aimed != target};
}

Reach OneStepShaper::reachFrom(const State& state) const {
    const OneStepModel::AtState step(fit_->fitted.model, units_.physical(state));
    const Interval limits = units_.input.scaled(limits_);
    Reach reach{units_.scaled(step(limits_.lower).next), units_.scaled(step(limits_.upper).next)};
    for (std::size_t axis = 0; axis < state.size(); ++axis) {
        reach.direction[axis] = (reach.direction[axis] - reach.drift[axis]) / limits.width();
        reach.drift[axis] -= reach.direction[axis] * limits.lower;
    }
    return reach;
}

State OneStepShaper::steadyState(double target) const {
    State state = units_.scaled(fit_->fitted.steady.at(units_.states[tracked()].physical(target)).state);
    state[tracked()] = target;
    return state;
}

double OneStepShaper::inputFor(const State& state, const State& next) const {
    constexpr double kLeastWeight = 1e-14;
    StateMatrix norm;
    for (std::size_t row = 0; row < state.size(); ++row) {
        norm[row] = State(state.size(), 0.0);
        norm[row][row] = 1;
    }
    return units_.input.scaled(bestInput({fit_->fitted.model, units_.physical(state)},
                                         {units_.physical(next), limits_.middle()}, norm, kLeastWeight,
                                         {limits_.at(-0.25), limits_.at(1.25)}));
}

TrainingData modelledSteps(const OneStepFit& fit, const TrainingData& record, Interval limits) {
    constexpr std::size_t kSteps = 2000;
    const Scaling units = unitsOfStates(fit);
    const SteadyStates& steady = fit.fitted.steady;
    // A load makes the inverse ask for more than the actuator can give.
    const Interval inputs = units.input.scaled(Interval{limits.at(-0.05), limits.at(1.05)});
    TrainingData steps{.states = std::vector<Signal>(record.states.size())};
    Random random;
    for (std::size_t step = 0; step < kSteps; ++step) {
        SteadyState from{units.scaled(record.stateAt(random.below(record.rows()))),
                         inputs.at(random.uniform(0, 1))};
        if (step % 2 == 1) {
            const SteadyState rest = steady.at(from.state[fit.tracked]);
            const double share = std::pow(random.uniform(0, 1), 3);
            std::ranges::transform(rest.state, from.state, from.state.begin(),
                                   [&](double near, double far) { return std::lerp(near, far, share); });
            from.input = std::lerp(inputs.clamp(rest.input), from.input, std::sqrt(share));
        }
        steps.breaks.push_back(steps.rows());
        for (const State& state : {from.state, fit.fitted.model.next(from.state, from.input)}) {
            steps.append(units.physical(state), units.input.physical(from.input));
        }
    }
    return steps;
}

} // namespace dl
