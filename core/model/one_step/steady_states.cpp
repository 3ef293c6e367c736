#include "core/model/one_step/steady_states.h"

#include "core/base/archive.h"

#include <Eigen/Cholesky>

#include <map>

namespace dl {
namespace {

/// A little beyond the record.
constexpr Interval kSoughtLevels{-1.2, 1.2};

double distanceBetween(const SteadyState& first, const SteadyState& second) {
    State apart = first.state;
    std::ranges::transform(apart, second.state, apart.begin(), std::minus());
    return std::max(length(apart, Norm::Infinity), std::abs(first.input - second.input));
}

/// By Newton's method, with the tracked signal held where it is.
std::optional<SteadyState> restNear(const OneStepModel& model, std::size_t tracked, SteadyState point) {
    constexpr int kMostSteps = 40;
    constexpr double kLongestStep = 0.2;
    constexpr double kFarBeyondRecord = 2;
    const auto size = static_cast<Eigen::Index>(model.states());
    Eigen::MatrixXd slopes(size, size);
    Eigen::VectorXd moved(size);
    for (int iteration = 0; iteration < kMostSteps; ++iteration) {
        const LinearisedStep step = model.linearisedAt(point.state, point.input);
        for (Eigen::Index row = 0; row < size; ++row) {
            std::ranges::copy(step.perState[row], slopes.row(row).begin());
            slopes(row, row) -= 1;
            slopes(row, tracked) = step.perInput[row];
            moved[row] = step.next[row] - point.state[row];
        }
        if (moved.norm() < 1e-10) {
            return length(joined(point.state, State{point.input}), Norm::Infinity) < kFarBeyondRecord
                       ? std::optional(point)
                       : std::nullopt;
        }
        Eigen::MatrixXd normal = slopes.transpose() * slopes;
        normal.diagonal().array() += 1e-14;
        Eigen::VectorXd change =
            Eigen::LLT<Eigen::MatrixXd, Eigen::Lower>(normal).solve(slopes.transpose() * moved);
        change /= std::max(1.0, change.cwiseAbs().maxCoeff() / kLongestStep);
        for (std::size_t axis = 0; axis < point.state.size(); ++axis) {
            (axis == tracked ? point.input : point.state[axis]) -= change[axis];
        }
    }
    return std::nullopt;
}

/// The same from other inputs too, which gets past a stretch in which the input has no effect.
std::optional<SteadyState> restAtLevel(const OneStepModel& model, std::size_t tracked, SteadyState near,
                                       double level) {
    constexpr double kLongestJump = 0.7;
    near.state[tracked] = level;
    for (const double offset : {0.0, 0.15, -0.15, 0.4, -0.4}) {
        const std::optional<SteadyState> found = restNear(model, tracked, {near.state, near.input + offset});
        if (found && distanceBetween(*found, near) < kLongestJump) {
            return found;
        }
    }
    return std::nullopt;
}

/// The levels that can be reached from that one without a gap of more than a few.
std::map<double, SteadyState> branchThrough(const OneStepModel& model, std::size_t tracked,
                                            const SteadyState& first) {
    constexpr double kSpacing = 0.04;
    constexpr int kLongestGap = 2;
    std::map<double, SteadyState> branch{{first.state[tracked], first}};
    for (const double spacing : {kSpacing, -kSpacing}) {
        SteadyState last = first;
        int gap = 0;
        for (double level = first.state[tracked] + spacing;
             kSoughtLevels.contains(level) && gap <= kLongestGap; level += spacing) {
            const std::optional<SteadyState> found = restAtLevel(model, tracked, last, level);
            gap = found ? 0 : gap + 1;
            if (found) {
                branch[level] = last = *found;
            }
        }
    }
    return branch;
}

SteadyState between(SteadyState below, const SteadyState& above, double share) {
    for (std::size_t axis = 0; axis < below.state.size(); ++axis) {
        below.state[axis] += share * (above.state[axis] - below.state[axis]);
    }
    below.input += share * (above.input - below.input);
    return below;
}

template <class Guess>
std::vector<SteadyState> evenlySpaced(const OneStepModel& model, std::size_t tracked, Interval levels,
                                      std::size_t count, Guess guess) {
    constexpr double kNear = 0.1;
    std::vector<SteadyState> points;
    for (std::size_t index = 0; index < count; ++index) {
        const SteadyState guessed =
            guess(levels.at(static_cast<double>(index) / static_cast<double>(count - 1)));
        const std::optional<SteadyState> exact = restNear(model, tracked, guessed);
        points.push_back(exact && distanceBetween(*exact, guessed) < kNear ? *exact : guessed);
    }
    return points;
}

} // namespace

SteadyStates::SteadyStates(const OneStepModel& model, std::size_t tracked, std::span<const Row> visited)
    : tracked_(tracked) {
    constexpr std::size_t kStarts = 12;
    constexpr std::size_t kMostPoints = 1000;
    constexpr double kNear = 0.15;
    std::vector<SteadyState> points;
    std::multimap<double, SteadyState> calmest;
    for (std::size_t index = 0; index < visited.size(); index += 1 + visited.size() / kMostPoints) {
        const Row& row = visited[index];
        const SteadyState& point = points.emplace_back(State(row.begin(), row.end() - 1), row.back());
        if (const double moved = distanceBetween(point, {model.next(point.state, point.input), point.input});
            std::isfinite(moved)) {
            calmest.emplace(moved, point);
        }
    }
    // Of the branches through the calmest points, the one that has the most of the record near it.
    std::map<double, SteadyState> best;
    std::ptrdiff_t mostNear = -1;
    const auto isNear = [&](const std::map<double, SteadyState>& branch, const SteadyState& point) {
        const auto above = branch.lower_bound(point.state[tracked]);
        return above != branch.end() && distanceBetween(above->second, point) < kNear;
    };
    for (const SteadyState& start : calmest | std::views::values | std::views::take(kStarts)) {
        const std::optional<SteadyState> first = restNear(model, tracked, start);
        if (!first || isNear(best, *first)) {
            continue;
        }
        std::map<double, SteadyState> branch = branchThrough(model, tracked, *first);
        const std::ptrdiff_t near =
            std::ranges::count_if(points, [&](const SteadyState& point) { return isNear(branch, point); });
        if (branch.size() > 2 && near > mostNear) {
            mostNear = near;
            best = std::move(branch);
        }
    }
    if (!best.empty()) {
        points_ = evenlySpaced(
            model, tracked, {best.begin()->first, best.rbegin()->first}, kMostSteadyLevels,
            [&](double level) {
                const auto above =
                    std::next(best.begin(),
                              std::clamp<std::ptrdiff_t>(std::distance(best.begin(), best.lower_bound(level)),
                                                         1, std::ssize(best) - 1));
                const auto below = std::prev(above);
                return between(below->second, above->second,
                               (level - below->first) / (above->first - below->first));
            });
    }
}

SteadyStates::Place SteadyStates::placeOf(double level) const {
    const auto last = static_cast<double>(points_.size() - 1);
    const double place = (level - levels().lower) / levels().width() * last;
    // Written so that NaN lands on a place too.
    const std::size_t below = place > 0 ? static_cast<std::size_t>(std::min(place, last - 1)) : 0;
    return {below, place - static_cast<double>(below)};
}

SteadyState SteadyStates::at(double level) const {
    const auto [below, share] = placeOf(level);
    return between(points_[below], points_[below + 1], share);
}

SteadyStates SteadyStates::solvedFor(const OneStepModel& model, std::size_t count) const {
    SteadyStates solved = *this;
    solved.points_ = evenlySpaced(model, tracked_, levels(), count, [&](double level) { return at(level); });
    return solved;
}

void SteadyStates::serialize(Archive& archive, const OneStepModel& model, std::size_t tracked) {
    tracked_ = tracked;
    archive.list(points_, kMostSteadyLevels, [&](SteadyState& point) {
        point.state.resize(model.states());
        archive.numbers(point.state);
        archive.number(point.input);
        archive.require(length(joined(point.state, State{point.input}), Norm::Infinity) < 1e3,
                        "a steady state");
    });
    archive.require(points_.size() > 1 && levels().width() > 1e-3, "the steady states");
}

} // namespace dl
