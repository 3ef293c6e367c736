#include "core/import/roles/input_ranking.h"

#include "core/import/rows/shared_clock.h"

namespace dl::importing {
namespace {

// In shares of explained error, as the evidence is.
constexpr double kCloseScores = 0.1;
constexpr double kWorthOfSteps = 1.2;

class InputRanker {
public:
    explicit InputRanker(const RoleClues& clues) : clues_(clues) {
        for (std::size_t each = 0; each < clues.candidates.size(); ++each) {
            scores_.push_back(scoreOf(each));
        }
    }

    std::vector<std::size_t> rankedInputs() const {
        std::vector<std::size_t> ranked;
        for (std::size_t each = 0; each < clues_.candidates.size(); ++each) {
            if (std::ranges::count(clues_.givenStates, each) == 0) {
                ranked.push_back(each);
            }
        }
        // Of u1 and u2, or uEst and uVal, the first is meant.
        std::ranges::stable_sort(ranked, std::greater(), [&](std::size_t each) {
            return clues_.candidates[each].hint == NameHint::Input ? INFINITY : scores_[each];
        });
        std::ranges::stable_partition(ranked, [&](std::size_t each) {
            const Column* own = clues_.candidates[each].column;
            return std::ranges::any_of(clues_.candidates, [own](const RoleCandidate& other) {
                return other.column != own && canShareRows(*own, *other.column);
            });
        });
        // Without the controller's output, the set-point is what drives the rest.
        if (std::ranges::count_if(ranked, [&](std::size_t each) { return clues_.isSignal(each); }) == 1 &&
            clues_.givenStates.empty()) {
            std::ranges::stable_partition(ranked, [&](std::size_t each) {
                return clues_.candidates[each].hint == NameHint::SetPoint &&
                       worthOf(clues_.candidates[ranked.front()].hint) <= 0;
            });
        }
        return ranked;
    }

    bool isClose(std::size_t best, std::size_t alternative) const {
        const NameHint hint = clues_.candidates[best].hint;
        if (hint == NameHint::Input) {
            return false;
        }
        const bool overrulesShape = clues_.isSmooth(best) && worthOfShape(alternative) >= kWorthOfSteps;
        const bool unfounded = hint < NameHint::SaysInput && !showsAsInput(best);
        return std::abs(scores_[best] - scores_[alternative]) < kCloseScores ||
               (clues_.isSignal(best) && clues_.isSignal(alternative) && (overrulesShape || unfounded));
    }

    /// Whether the best candidate is more likely to be a sensor that answers a step of the constant.
    bool answersStepOf(const RoleCandidate& constant, std::size_t best) const {
        const RoleCandidate& own = clues_.candidates[best];
        if (own.isConstant || (clues_.givenStates.empty() && clues_.candidates.size() == 1)) {
            return true;
        }
        if (own.hint >= NameHint::Actuator || !clues_.isSignal(best) || worthOfShape(best) >= kWorthOfSteps) {
            return false;
        }
        if (constant.hint != NameHint::None) {
            return constant.hint == NameHint::Input || clues_.evidence->stepResponse(best).isTransient;
        }
        // A constant without a telling name may be the set-point of a loop, which a signal then settles at.
        for (std::size_t each = 0; each < clues_.candidates.size(); ++each) {
            const StepResponse response = clues_.evidence->stepResponse(each);
            if (clues_.candidates[each].hint == NameHint::SetPoint ||
                std::abs(response.lastLevel - constant.column->values.front()) <
                    std::abs(response.rise) / 50) {
                return false;
            }
        }
        return clues_.evidence->stepResponse(best).isTransient;
    }

private:
    bool mayBeAState(std::size_t candidate) const {
        return clues_.isSignal(candidate) &&
               (clues_.givenStates.empty() || std::ranges::count(clues_.givenStates, candidate) > 0);
    }

    struct Sway {
        double drives = 0;
        double driven = 0;
    };

    Sway swayOf(std::size_t candidate) const {
        Sway sway;
        for (std::size_t other = 0; other < clues_.candidates.size(); ++other) {
            sway.drives =
                std::max(sway.drives, mayBeAState(other) ? clues_.actsThroughPlant(candidate, other) : 0);
            sway.driven =
                std::max(sway.driven, clues_.isSignal(other) ? clues_.actsThroughPlant(other, candidate) : 0);
        }
        return sway;
    }

    std::vector<std::size_t> smoothSignalsBeside(std::size_t candidate) const {
        std::vector<std::size_t> smooth;
        for (std::size_t each = 0; each < clues_.candidates.size(); ++each) {
            if (each != candidate && clues_.evidence->tested(each) && clues_.isSignal(each) &&
                clues_.isSmooth(each)) {
                smooth.push_back(each);
            }
        }
        return smooth;
    }

    /// Whether it explains a smooth signal beyond what any other smooth one does, as a mere flag does not.
    bool movesOneOf(std::span<const std::size_t> smooth, std::size_t candidate) const {
        const auto isMarked = [&](std::size_t each) {
            return clues_.evidence->marksALevelOf(candidate, each);
        };
        return std::ranges::none_of(smooth, isMarked) && std::ranges::any_of(smooth, [&](std::size_t target) {
                   const double own = clues_.evidence->acts(candidate, target);
                   const auto leavesIt = [&](std::size_t other) {
                       return clues_.evidence->acts(other, target) == 0 ||
                              clues_.evidence->actsBesides(candidate, target, other) > own / 3;
                   };
                   return mayBeAState(target) && own > 0 && std::ranges::all_of(smooth, leavesIt);
               });
    }

    /// A stepwise signal or an impulse beside a smooth signal is the input, in closed loop too.
    double worthOfShape(std::size_t candidate) const {
        std::size_t signals = 0;
        for (std::size_t other = 0; other < clues_.candidates.size(); ++other) {
            if (other != candidate && clues_.isSignal(other)) {
                if (clues_.evidence->strikes(candidate, other)) {
                    return 2 * kWorthOfSteps;
                }
                ++signals;
            }
        }
        const std::vector<std::size_t> smooth = smoothSignalsBeside(candidate);
        if (clues_.isSmooth(candidate) || smooth.empty()) {
            return 0;
        }
        if (signals == 1 || movesOneOf(smooth, candidate)) {
            return kWorthOfSteps;
        }
        // One step may be too little for the test. That counts only while no smooth signal does better.
        const auto isDriven = [&](std::size_t each) { return swayOf(each).driven > kCloseScores; };
        return std::ranges::any_of(smooth, isDriven) ? -kCloseScores : kWorthOfSteps / 4;
    }

    /// Whether the values speak for it. Two smooth signals that explain each other, as in a loop, do not.
    bool showsAsInput(std::size_t candidate) const {
        const Sway sway = swayOf(candidate);
        return worthOfShape(candidate) >= kWorthOfSteps || !clues_.evidence->tested(candidate) ||
               (clues_.isSmooth(candidate) && sway.drives > 1.5 * sway.driven);
    }

    /// An input explains another signal and is explained by none. Failing that, it is held in steps, or
    /// jumps.
    double scoreOf(std::size_t candidate) const {
        const Sway sway = swayOf(candidate);
        const RoleCandidate& own = clues_.candidates[candidate];
        // A coarse sensor is held too, so that counts only where the shape could not be judged.
        const double held = own.heldShare > 0.5 && !clues_.evidence->tested(candidate) ? own.heldShare : 0;
        return worthOf(own.hint) + worthOfShape(candidate) + sway.drives - sway.driven + 0.15 * held +
               0.1 * clues_.evidence->roughness(candidate);
    }

    const RoleClues& clues_;
    std::vector<double> scores_;
};

} // namespace

InputRanking rankInputs(RoleClues& clues, const Table& table) {
    const InputRanker ranker(clues);
    InputRanking ranking{ranker.rankedInputs()};
    std::vector<std::size_t>& order = ranking.order;
    std::vector<RoleCandidate> constants = constantColumns(table);
    const bool inLoop = std::ranges::count(constants, NameHint::SetPoint, &RoleCandidate::hint) > 0;
    std::erase_if(constants, [inLoop](const RoleCandidate& constant) {
        return constant.hint < NameHint::Actuator && (constant.hint != NameHint::None || inLoop);
    });
    if (constants.empty() || (!order.empty() && !ranker.answersStepOf(constants.front(), order.front()))) {
        ranking.isClose = order.size() > 1 && ranker.isClose(order[0], order[1]);
        return ranking;
    }
    ranking.isClose =
        constants.front().hint == NameHint::None && clues.candidates.size() > 1 && !order.empty();
    const std::size_t step = clues.admit(*constants.front().column);
    clues.candidates[step] = constants.front();
    std::erase(order, step);
    order.insert(order.begin(), step);
    return ranking;
}

} // namespace dl::importing
