#include "core/base/text.h"
#include "core/import/roles/input_ranking.h"
#include "core/import/rows/shared_clock.h"

#include <functional>

namespace dl {
namespace importing {
namespace {

// In shares of explained error, as the evidence is.
constexpr double kClearInfluence = 0.2;

/// Candidates go by their index.
class RoleFinder {
public:
    RoleFinder(const Table& table, const ColumnRoles& given)
        : given_(given),
          clues_(table, given,
                 given.input.empty() || given.states.empty() ? Scope::AllColumns : Scope::GivenColumns) {
        if (given.input.empty() && !clues_.candidates.empty()) {
            ranking_ = rankInputs(clues_, table);
        }
    }

    RoleChoice choose() const {
        RoleChoice choice{given_};
        const bool guessesInput = !ranking_.order.empty();
        const std::optional<std::size_t> input = guessesInput ? ranking_.order.front() : clues_.givenInput;
        if (!input) {
            return choice;
        }
        choice.roles.input = guessesInput ? clues_.nameOf(*input) : given_.input;
        std::vector<std::size_t> states = clues_.givenStates;
        if (given_.states.empty()) {
            states = statesFor(*input);
            choice.roles.states = namesOf(states);
            for (std::size_t each = 0; each < clues_.candidates.size(); ++each) {
                if (each != input && std::ranges::count(states, each) == 0) {
                    choice.unused.push_back(clues_.nameOf(each));
                }
            }
        }
        choice.advice = adviceToSwap(states, *input);
        if (!choice.advice && ranking_.isClose) {
            choice.advice = adviceOnAlternative(*input, ranking_.order[1]);
        }
        return choice;
    }

private:
    std::optional<RoleAdvice> adviceToSwap(std::vector<std::size_t> states, std::size_t input) const {
        const RoleCandidate& drive = clues_.candidates[input];
        if (drive.isConstant) {
            return std::nullopt;
        }
        if (states.size() == 1 && !clues_.isSmooth(states.front()) && clues_.isSmooth(input) &&
            drive.hint != NameHint::Input) {
            return RoleAdvice{{clues_.nameOf(states.front()), {clues_.nameOf(input)}, given_.time},
                              inQuotes(clues_.nameOf(states.front())) + " moves in steps, while " +
                                  inQuotes(clues_.nameOf(input)) + " is smooth. The two may be swapped."};
        }
        const std::optional<std::size_t> cause = causeAmong(states, input);
        if (!cause) {
            return std::nullopt;
        }
        std::ranges::replace(states, *cause, input);
        return RoleAdvice{{clues_.nameOf(*cause), namesOf(states), given_.time},
                          inQuotes(clues_.nameOf(input)) + " hardly explains the states, while " +
                              inQuotes(clues_.nameOf(*cause)) + " explains it well. The two may be swapped."};
    }

    std::optional<RoleAdvice> adviceOnAlternative(std::size_t input, std::size_t alternative) const {
        const std::vector<std::size_t> states = statesFor(alternative);
        if (states.empty()) {
            return std::nullopt;
        }
        return RoleAdvice{{clues_.nameOf(alternative),
                           given_.states.empty() ? namesOf(states) : given_.states, given_.time},
                          "The data do not tell whether " + inQuotes(clues_.nameOf(input)) + " or " +
                              inQuotes(clues_.nameOf(alternative)) + " is the input."};
    }

    std::vector<std::string> namesOf(std::span<const std::size_t> chosen) const {
        std::vector<std::string> names;
        std::ranges::transform(chosen, std::back_inserter(names),
                               [&](std::size_t each) { return clues_.nameOf(each); });
        return names;
    }

    std::vector<std::size_t> statesFor(std::size_t input) const {
        const RoleCandidate& drive = clues_.candidates[input];
        std::vector<std::size_t> states;
        for (std::size_t each = 0; each < clues_.candidates.size(); ++each) {
            if (each != input && clues_.isSignal(each) &&
                canShareRows(*clues_.candidates[each].column, *drive.column) &&
                !clues_.evidence->repeats(each, input)) {
                states.push_back(each);
            }
        }
        const auto narrowTo = [&](const auto& wanted) {
            if (std::ranges::any_of(states, wanted)) {
                std::erase_if(states, std::not_fn(wanted));
            }
        };
        const bool severalInputs =
            std::ranges::count(clues_.candidates, NameHint::Input, &RoleCandidate::hint) > 1;
        narrowTo([&](std::size_t each) { return clues_.candidates[each].hint != NameHint::Input; });
        // A second input may mean a second experiment: run1.u goes with run1.y, and uEst with yEst.
        const std::string parent = clues_.nameOf(input).substr(0, clues_.nameOf(input).rfind('.') + 1);
        const std::size_t before = states.size();
        narrowTo([&](std::size_t each) { return severalInputs && clues_.nameOf(each).starts_with(parent); });
        const auto experimentOf = [](const RoleCandidate& each) {
            return each.words.size() > 1 ? each.words[1] : "";
        };
        narrowTo([&](std::size_t each) {
            return severalInputs && states.size() == before && drive.column->kind == ColumnKind::Unknown &&
                   experimentOf(clues_.candidates[each]) == experimentOf(drive);
        });
        narrowTo([&](std::size_t each) { return !clues_.candidates[each].isConstant; });
        // One step cannot tell which of several sensors the input reaches through another.
        if (drive.isConstant && !states.empty()) {
            return {mostDirect(states)};
        }
        // A switch beside smooth signals is a second actuator or a flag.
        narrowTo([&](std::size_t each) { return clues_.evidence->shape(each) != Shape::TwoValued; });
        const std::vector<std::size_t> driven = drivenBy(input, states);
        if (!driven.empty()) {
            narrowTo([&](std::size_t each) {
                const bool keptByName = clues_.candidates[each].hint == NameHint::Measured ||
                                        !clues_.candidates[each].column->fault.empty();
                return keptByName || std::ranges::count(driven, each) > 0;
            });
        }
        states.resize(std::min(states.size(), kMaxStates));
        return states;
    }

    /// Of the signals that answer a step clearly, the one that does so first.
    std::size_t mostDirect(std::span<const std::size_t> signals) const {
        double clearest = 0;
        for (const std::size_t each : signals) {
            clearest = std::max(clearest, clues_.evidence->stepResponse(each).clarity);
        }
        return std::ranges::min(signals, {}, [&](std::size_t each) {
            const StepResponse response = clues_.evidence->stepResponse(each);
            return std::pair(response.clarity < clearest / 4, response.halfwayRow);
        });
    }

    /// Those that the input acts on, itself or through others, but not weather that keeps in time with it.
    std::vector<std::size_t> drivenBy(std::size_t input, std::span<const std::size_t> signals) const {
        const auto acts = [&](std::size_t source, std::size_t target) {
            return clues_.evidence->acts(source, target);
        };
        const auto beyondInput = [&](std::size_t source, std::size_t target) {
            return clues_.evidence->actsBesides(source, target, input);
        };
        const auto disturbsOneOfThem = [&](std::size_t each) {
            return std::ranges::any_of(signals, [&](std::size_t other) {
                return other != each && beyondInput(each, other) > 0.1 + 2 * beyondInput(other, each) &&
                       clues_.evidence->actsBesides(input, other, each) > 1.5 * acts(input, each);
            });
        };
        std::vector<std::size_t> reached{input};
        for (std::size_t next = 0; next < reached.size(); ++next) {
            for (const std::size_t each : signals) {
                const std::size_t source = reached[next];
                if (std::ranges::count(reached, each) == 0 && acts(source, each) > 0 &&
                    !disturbsOneOfThem(each)) {
                    reached.push_back(each);
                }
            }
        }
        return {reached.begin() + 1, reached.end()};
    }

    /// The state that explains the input far better than the input explains any state.
    std::optional<std::size_t> causeAmong(std::span<const std::size_t> states, std::size_t input) const {
        if (std::ranges::any_of(states,
                                [&](std::size_t state) { return clues_.evidence->strikes(input, state); })) {
            return std::nullopt;
        }
        const auto backward = [&](std::size_t state) { return clues_.actsThroughPlant(state, input); };
        const auto cause = std::ranges::max_element(states, {}, backward);
        const auto explained = [&](std::size_t state) {
            return 3 * clues_.evidence->acts(input, state) > backward(*cause);
        };
        return cause != states.end() && backward(*cause) > kClearInfluence &&
                       std::ranges::none_of(states, explained)
                   ? std::optional(*cause)
                   : std::nullopt;
    }

    const ColumnRoles& given_;
    RoleClues clues_;
    InputRanking ranking_; ///< Empty where the input is given.
};

} // namespace
} // namespace importing

std::string noteOn(const RoleAdvice& advice) {
    return advice.reason + " For the other reading, set data.input = " + advice.roles.input +
           " and data.states = " + join(advice.roles.states, ", ") + ".";
}

RoleChoice chooseRoles(const Table& table, const ColumnRoles& given) {
    return importing::RoleFinder(table, given).choose();
}

ColumnRoles guessRoles(const Table& table) {
    return chooseRoles(table, {.time = table.timeColumn ? table.columns[*table.timeColumn].name : ""}).roles;
}

} // namespace dl
