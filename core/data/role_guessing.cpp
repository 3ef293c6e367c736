#include "core/data/column_roles.h"

#include "core/base/text.h"
#include "core/data/role_evidence.h"
#include "core/data/shared_clock.h"
#include "core/data/signal_steps.h"
#include "core/table/names.h"

#include <functional>
#include <numeric>

namespace dl {
namespace importing {
namespace {

// In shares of explained error, as the evidence is.
constexpr double kCloseScores = 0.1;
constexpr double kClearInfluence = 0.2;
constexpr double kWorthOfSteps = 1.2;

/// What a name is worth against the dynamics, which give from −1 to 1.
double worthOf(NameHint hint) {
    switch (hint) {
    case NameHint::Input:
        return 3;
    case NameHint::Actuator:
        return 0.5;
    case NameHint::SaysInput:
        return 0.2;
    case NameHint::SaysOutput:
        return -0.2;
    case NameHint::Measured:
        return -0.5;
    case NameHint::None:
        return 0;
    default:
        return -3;
    }
}

/// Candidates go by their index.
class RoleFinder {
public:
    RoleFinder(const Table& table, const ColumnRoles& given) : candidates_(roleCandidates(table, given)) {
        input_ = admit(table, given.input);
        for (const std::string& name : given.states) {
            for (const std::size_t column : columnsMeantBy(table, name)) {
                states_.push_back(admit(table.columns[column]));
            }
        }
        if (candidates_.empty()) {
            return;
        }
        evidence_.emplace(table, candidates_,
                          !states_.empty() ? states_.front() : input_.value_or(likeliestByName()));
        for (std::size_t each = 0; each < candidates_.size(); ++each) {
            NameHint& hint = candidates_[each].hint;
            if (each != input_ && hint != NameHint::Input && hint != NameHint::Actuator &&
                evidence_->isSetPoint(each)) {
                hint = NameHint::SetPoint;
            }
        }
        for (std::size_t each = 0; each < candidates_.size(); ++each) {
            scores_.push_back(scoreOf(each));
        }
        ranked_ = rankedInputs();
        if (given.input.empty()) {
            preferStepFromFirstRow(table);
        }
    }

    RoleChoice choose(const ColumnRoles& given) const {
        RoleChoice choice{given};
        const bool guessesInput = given.input.empty() && !ranked_.empty();
        const std::optional<std::size_t> input = guessesInput ? ranked_.front() : input_;
        if (!input) {
            return choice;
        }
        choice.roles.input = guessesInput ? nameOf(*input) : given.input;
        std::vector<std::size_t> states = states_;
        if (given.states.empty()) {
            states = statesFor(*input);
            choice.roles.states = namesOf(states);
            for (std::size_t each = 0; each < candidates_.size(); ++each) {
                if (each != input && std::ranges::count(states, each) == 0) {
                    choice.unused.push_back(nameOf(each));
                }
            }
        }
        if (states.size() == 1 && evidence_->shape(states.front()) != Shape::Smooth &&
            evidence_->shape(*input) == Shape::Smooth && !candidates_[*input].isConstant &&
            candidates_[*input].hint != NameHint::Input) {
            choice.advice = {{nameOf(states.front()), {nameOf(*input)}, given.time},
                             inQuotes(nameOf(states.front())) + " moves in steps, while " +
                                 inQuotes(nameOf(*input)) + " is smooth. The two may be swapped."};
        } else if (const std::optional<std::size_t> cause = causeAmong(states, *input)) {
            std::ranges::replace(states, *cause, *input);
            choice.advice = {{nameOf(*cause), namesOf(states), given.time},
                             inQuotes(nameOf(*input)) + " hardly explains the states, while " +
                                 inQuotes(nameOf(*cause)) + " explains it well. The two may be swapped."};
        } else if (guessesInput) {
            choice.advice = closeRival(given);
        }
        return choice;
    }

private:
    /// The second best input, where nothing sets the best clearly apart from it.
    std::optional<RoleAdvice> closeRival(const ColumnRoles& given) const {
        const std::size_t best = ranked_.front();
        if (ranked_.size() < 2 || candidates_[best].hint == NameHint::Input ||
            statesFor(ranked_[1]).empty()) {
            return std::nullopt;
        }
        const std::size_t rival = ranked_[1];
        const bool unnamed =
            candidates_[best].hint < NameHint::SaysInput && isSignal(best) && isSignal(rival);
        const bool close = candidates_[best].isConstant
                               ? unnamed && statesFor(rival) != std::vector{best}
                               : std::abs(scores_[best] - scores_[rival]) < kCloseScores ||
                                     (unnamed && !showsAsInput(best)) ||
                                     (isSignal(rival) && evidence_->shape(rival) != Shape::Smooth &&
                                      evidence_->shape(best) == Shape::Smooth && movesASmoothSignal(rival));
        if (!close) {
            return std::nullopt;
        }
        return RoleAdvice{
            {nameOf(rival), given.states.empty() ? namesOf(statesFor(rival)) : given.states, given.time},
            "The data do not tell whether " + inQuotes(nameOf(best)) + " or " + inQuotes(nameOf(rival)) +
                " is the input."};
    }

    /// Whether the values speak for it as the input. Two smooth signals that explain each other, as in a
    /// loop, do not.
    bool showsAsInput(std::size_t candidate) const {
        const Sway sway = swayOf(candidate);
        return worthOfShape(candidate) >= kWorthOfSteps || sway.drives > 2 * sway.driven ||
               !evidence_->tested(candidate);
    }

    /// Where all that moves is a sensor's answer to a step, a constant column is the input.
    void preferStepFromFirstRow(const Table& table) {
        const std::vector<RoleCandidate> constants = constantCandidates(table);
        const bool alone = states_.empty() && candidates_.size() == 1;
        if (constants.empty() ||
            (!alone && !ranked_.empty() && !couldBeASensor(ranked_.front(), constants.front(), table))) {
            return;
        }
        const std::size_t step = admit(*constants.front().column);
        candidates_[step] = constants.front();
        scores_.resize(candidates_.size());
        std::erase(ranked_, step);
        ranked_.insert(ranked_.begin(), step);
    }

    bool couldBeASensor(std::size_t candidate, const RoleCandidate& constant, const Table& table) const {
        const RoleCandidate& own = candidates_[candidate];
        if (own.isConstant) {
            return true;
        }
        if (own.hint >= NameHint::Actuator || !isSignal(candidate) ||
            worthOfShape(candidate) >= kWorthOfSteps) {
            return false;
        }
        if (constant.hint != NameHint::None) {
            return constant.hint == NameHint::Input || evidence_->stepResponse(candidate).isTransient;
        }
        // A constant without a telling name may be the set-point of a loop, which a signal then settles at.
        for (std::size_t each = 0; each < candidates_.size(); ++each) {
            const StepResponse response = evidence_->stepResponse(each);
            if (std::abs(response.lastLevel - constant.column->values.front()) <
                std::abs(response.rise) / 50) {
                return false;
            }
        }
        return evidence_->stepResponse(candidate).isTransient &&
               std::ranges::none_of(table.columns, namesSetPoint);
    }

    /// Of the signals that answer a step clearly, the one that does so first.
    std::size_t mostDirect(std::span<const std::size_t> signals) const {
        double clearest = 0;
        for (const std::size_t each : signals) {
            clearest = std::max(clearest, evidence_->stepResponse(each).clarity);
        }
        return std::ranges::min(signals, {}, [&](std::size_t each) {
            const StepResponse response = evidence_->stepResponse(each);
            return std::pair(response.clarity < clearest / 4, response.halfwayRow);
        });
    }

    /// A column that the user names is a candidate, whatever it looks like.
    std::size_t admit(const Column& column) {
        const std::size_t index =
            std::ranges::find(candidates_, &column, &RoleCandidate::column) - candidates_.begin();
        if (index == candidates_.size()) {
            candidates_.push_back({.column = &column, .isConstant = sizesOfChanges(column.values).empty()});
        }
        return index;
    }

    std::optional<std::size_t> admit(const Table& table, const std::string& name) {
        const std::optional<std::size_t> column = findColumn(table, name);
        return column ? std::optional(admit(table.columns[*column])) : std::nullopt;
    }

    const std::string& nameOf(std::size_t candidate) const { return candidates_[candidate].column->name; }

    std::vector<std::string> namesOf(std::span<const std::size_t> chosen) const {
        std::vector<std::string> names;
        std::ranges::transform(chosen, std::back_inserter(names),
                               [&](std::size_t each) { return nameOf(each); });
        return names;
    }

    bool isSignal(std::size_t candidate) const {
        return candidates_[candidate].hint != NameHint::SetPoint &&
               candidates_[candidate].hint != NameHint::Bookkeeping;
    }

    /// Among equal names the longest, whose rows the others are tested on.
    std::size_t likeliestByName() const {
        const auto rank = [](const RoleCandidate& each) {
            return std::pair(each.column->clock ? 0 : worthOf(each.hint), each.column->values.size());
        };
        return std::ranges::max_element(candidates_, {}, rank) - candidates_.begin();
    }

    bool mayBeAState(std::size_t candidate) const {
        return isSignal(candidate) && (states_.empty() || std::ranges::count(states_, candidate) > 0);
    }

    /// What the one's past explains of the other. A plant smooths its input, so where a smooth signal
    /// explains a stepwise one, that is feedback.
    double actsThroughPlant(std::size_t source, std::size_t target) const {
        const bool backwards =
            evidence_->shape(source) == Shape::Smooth && evidence_->shape(target) != Shape::Smooth;
        return backwards ? 0 : evidence_->acts(source, target);
    }

    struct Sway {
        double drives = 0;
        double driven = 0;
    };

    Sway swayOf(std::size_t candidate) const {
        Sway sway;
        for (std::size_t other = 0; other < candidates_.size(); ++other) {
            sway.drives = std::max(sway.drives, mayBeAState(other) ? actsThroughPlant(candidate, other) : 0);
            sway.driven = std::max(sway.driven, isSignal(other) ? actsThroughPlant(other, candidate) : 0);
        }
        return sway;
    }

    /// Whether it explains a smooth signal beyond what any other smooth one does, as a mere flag does not.
    bool movesASmoothSignal(std::size_t candidate) const {
        std::vector<std::size_t> smooth;
        for (std::size_t each = 0; each < candidates_.size(); ++each) {
            if (each != candidate && isSignal(each) && evidence_->shape(each) == Shape::Smooth) {
                smooth.push_back(each);
            }
        }
        return std::ranges::any_of(smooth, [&](std::size_t target) {
            const auto leavesIt = [&](std::size_t other) {
                return other == target ||
                       evidence_->acts(other, target) <= evidence_->acts(candidate, target) ||
                       evidence_->actsBesides(candidate, target, other) >
                           evidence_->acts(candidate, target) / 4;
            };
            return mayBeAState(target) && evidence_->acts(candidate, target) > 0 &&
                   std::ranges::all_of(smooth, leavesIt);
        });
    }

    /// A stepwise signal or a blow beside a smooth signal is the input, in closed loop too.
    double worthOfShape(std::size_t candidate) const {
        std::size_t signals = 0;
        std::size_t smooth = 0;
        for (std::size_t other = 0; other < candidates_.size(); ++other) {
            if (other != candidate && isSignal(other)) {
                if (evidence_->strikes(candidate, other)) {
                    return 2 * kWorthOfSteps;
                }
                ++signals;
                smooth += evidence_->shape(other) == Shape::Smooth ? 1 : 0;
            }
        }
        if (evidence_->shape(candidate) == Shape::Smooth || smooth == 0) {
            return 0;
        }
        return signals == 1 || movesASmoothSignal(candidate) ? kWorthOfSteps : kWorthOfSteps / 4;
    }

    /// An input explains another signal and is explained by none. Failing that, it is held in steps, or
    /// jumps.
    double scoreOf(std::size_t candidate) const {
        const Sway sway = swayOf(candidate);
        const RoleCandidate& own = candidates_[candidate];
        // A coarse sensor is held too, so that counts only where the shape could not be judged.
        const double held = own.heldShare > 0.5 && !evidence_->tested(candidate) ? own.heldShare : 0;
        return worthOf(own.hint) + worthOfShape(candidate) + sway.drives - sway.driven + 0.15 * held +
               0.1 * evidence_->roughness(candidate);
    }

    std::vector<std::size_t> rankedInputs() const {
        std::vector<std::size_t> ranked;
        for (std::size_t each = 0; each < candidates_.size(); ++each) {
            if (std::ranges::count(states_, each) == 0) {
                ranked.push_back(each);
            }
        }
        // Of u1 and u2, or uEst and uVal, the first is meant.
        std::ranges::stable_sort(ranked, std::greater(), [&](std::size_t each) {
            return candidates_[each].hint == NameHint::Input ? INFINITY : scores_[each];
        });
        std::ranges::stable_partition(ranked, [&](std::size_t each) {
            const Column* own = candidates_[each].column;
            return std::ranges::any_of(candidates_, [own](const RoleCandidate& other) {
                return other.column != own && canShareRows(*own, *other.column);
            });
        });
        // Without the controller's output, the set-point is what drives the rest.
        if (std::ranges::count_if(ranked, [&](std::size_t each) { return isSignal(each); }) == 1 &&
            states_.empty()) {
            std::ranges::stable_partition(ranked, [&](std::size_t each) {
                return candidates_[each].hint == NameHint::SetPoint &&
                       worthOf(candidates_[ranked.front()].hint) <= 0;
            });
        }
        return ranked;
    }

    std::vector<std::size_t> statesFor(std::size_t input) const {
        const RoleCandidate& drive = candidates_[input];
        std::vector<std::size_t> states;
        for (std::size_t each = 0; each < candidates_.size(); ++each) {
            const auto repeatsIt = [&](std::size_t other) { return evidence_->repeats(each, other); };
            if (each != input && isSignal(each) && canShareRows(*candidates_[each].column, *drive.column) &&
                !repeatsIt(input) && std::ranges::none_of(states, repeatsIt)) {
                states.push_back(each);
            }
        }
        const auto narrowTo = [&](const auto& wanted) {
            if (std::ranges::any_of(states, wanted)) {
                std::erase_if(states, std::not_fn(wanted));
            }
        };
        const auto isInput = [&](std::size_t each) { return candidates_[each].hint == NameHint::Input; };
        const bool severalInputs = std::ranges::any_of(states, isInput);
        narrowTo(std::not_fn(isInput));
        // A second input may mean a second experiment: run1.u goes with run1.y, and uEst with yEst.
        const std::string parent = nameOf(input).substr(0, nameOf(input).rfind('.') + 1);
        const std::size_t before = states.size();
        narrowTo([&](std::size_t each) { return severalInputs && nameOf(each).starts_with(parent); });
        narrowTo([&](std::size_t each) {
            const std::vector<std::string>& words = candidates_[each].words;
            return severalInputs && states.size() == before && drive.column->kind == ColumnKind::Unknown &&
                   words.size() > 1 && drive.words.size() > 1 && words[1] == drive.words[1];
        });
        narrowTo([&](std::size_t each) { return !candidates_[each].isConstant; });
        // One step cannot tell which of several sensors the input reaches through another.
        if (drive.isConstant && !states.empty()) {
            return {mostDirect(states)};
        }
        // A switch beside smooth signals is a second actuator or a flag.
        narrowTo([&](std::size_t each) { return evidence_->shape(each) != Shape::TwoValued; });
        // Of several actuators, `extruder pwm` goes with `extruder temp`.
        const auto sharesQualifier = [&](std::size_t each) {
            const std::vector<std::string>& words = candidates_[each].words;
            return words.size() > 1 &&
                   std::ranges::equal(std::span(words).first(words.size() - 1),
                                      std::span(drive.words).first(drive.words.size() - 1));
        };
        const auto isSameKind = [&](std::size_t each) {
            return candidates_[each].words.size() > 1 && candidates_[each].words.back() == drive.words.back();
        };
        if (drive.hint == NameHint::Actuator && drive.words.size() > 1 &&
            std::ranges::any_of(states, isSameKind)) {
            narrowTo(sharesQualifier);
        }
        const std::vector<std::size_t> driven = drivenBy(input, states);
        if (!driven.empty()) {
            narrowTo([&](std::size_t each) {
                const bool keptByName =
                    candidates_[each].hint == NameHint::Measured || !candidates_[each].column->fault.empty();
                return keptByName || std::ranges::count(driven, each) > 0;
            });
        }
        states.resize(std::min(states.size(), kMaxStates));
        return states;
    }

    /// Those that the input acts on, itself or through others of them.
    std::vector<std::size_t> drivenBy(std::size_t input, std::span<const std::size_t> signals) const {
        std::vector<std::size_t> reached{input};
        for (std::size_t next = 0; next < reached.size(); ++next) {
            for (const std::size_t each : signals) {
                if (std::ranges::count(reached, each) == 0 && evidence_->acts(reached[next], each) > 0) {
                    reached.push_back(each);
                }
            }
        }
        return {reached.begin() + 1, reached.end()};
    }

    /// The state that explains the input far better than the input explains any state.
    std::optional<std::size_t> causeAmong(std::span<const std::size_t> states, std::size_t input) const {
        if (std::ranges::any_of(states,
                                [&](std::size_t state) { return evidence_->strikes(input, state); })) {
            return std::nullopt;
        }
        const auto backward = [&](std::size_t state) { return actsThroughPlant(state, input); };
        const auto cause = std::ranges::max_element(states, {}, backward);
        const auto explained = [&](std::size_t state) {
            return 3 * evidence_->acts(input, state) > backward(*cause);
        };
        return cause != states.end() && backward(*cause) > kClearInfluence &&
                       std::ranges::none_of(states, explained)
                   ? std::optional(*cause)
                   : std::nullopt;
    }

    std::vector<RoleCandidate> candidates_;
    std::optional<std::size_t> input_;
    std::vector<std::size_t> states_;
    std::optional<RoleEvidence> evidence_;
    std::vector<double> scores_;
    std::vector<std::size_t> ranked_; ///< The likeliest input first.
};

} // namespace
} // namespace importing

std::string noteOn(const RoleAdvice& advice) {
    return advice.reason + " For the other reading, set data.input = " + advice.roles.input +
           " and data.states = " + join(advice.roles.states, ", ") + ".";
}

RoleChoice chooseRoles(const Table& table, const ColumnRoles& given) {
    return importing::RoleFinder(table, given).choose(given);
}

ColumnRoles guessRoles(const Table& table) {
    return chooseRoles(table, {.time = table.timeColumn ? table.columns[*table.timeColumn].name : ""}).roles;
}

} // namespace dl
