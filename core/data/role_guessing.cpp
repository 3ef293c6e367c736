#include "core/data/column_roles.h"

#include "core/base/text.h"
#include "core/data/role_evidence.h"
#include "core/data/shared_clock.h"
#include "core/table/names.h"

#include <functional>
#include <numeric>

namespace dl {
namespace importing {
namespace {

// In shares of explained error, as the evidence is.
constexpr double kCloseScores = 0.1;
constexpr double kClearInfluence = 0.2;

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
    }

    RoleChoice choose(const ColumnRoles& given) const {
        RoleChoice choice{given};
        const std::vector<std::size_t> ranked = rankedInputs();
        const bool guessesInput = given.input.empty() && !ranked.empty();
        const std::optional<std::size_t> input = guessesInput ? ranked.front() : input_;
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
        if (const std::optional<std::size_t> cause = causeAmong(states, *input)) {
            std::ranges::replace(states, *cause, *input);
            choice.advice = {{nameOf(*cause), namesOf(states), given.time},
                             inQuotes(nameOf(*input)) + " hardly explains the states, while " +
                                 inQuotes(nameOf(*cause)) + " explains it well. The two may be swapped."};
        } else if (guessesInput && ranked.size() > 1 && candidates_[*input].hint != NameHint::Input &&
                   scoreOf(*input) - scoreOf(ranked[1]) < kCloseScores && !statesFor(ranked[1]).empty()) {
            choice.advice = {{nameOf(ranked[1]),
                              given.states.empty() ? namesOf(statesFor(ranked[1])) : given.states,
                              given.time},
                             "The data do not tell whether " + inQuotes(nameOf(*input)) + " or " +
                                 inQuotes(nameOf(ranked[1])) + " is the input."};
        }
        return choice;
    }

private:
    /// A column that the user names is a candidate, whatever it looks like.
    std::size_t admit(const Column& column) {
        const std::size_t index =
            std::ranges::find(candidates_, &column, &RoleCandidate::column) - candidates_.begin();
        if (index == candidates_.size()) {
            candidates_.push_back({&column});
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

    /// An input explains another signal and is explained by none. Failing that, it is held in steps, or
    /// jumps.
    double scoreOf(std::size_t candidate) const {
        double drives = 0;
        double driven = 0;
        for (std::size_t other = 0; other < candidates_.size(); ++other) {
            if (isSignal(other)) {
                const bool counts = states_.empty() || std::ranges::count(states_, other) > 0;
                drives = std::max(drives, counts ? evidence_->acts(candidate, other) : 0);
                driven = std::max(driven, evidence_->acts(other, candidate));
            }
        }
        const RoleCandidate& own = candidates_[candidate];
        return worthOf(own.hint) + drives - driven + 0.15 * (own.heldShare > 0.5 ? own.heldShare : 0) +
               0.1 * evidence_->roughness(candidate);
    }

    std::vector<std::size_t> rankedInputs() const {
        std::vector<std::size_t> ranked;
        std::vector<double> scores;
        for (std::size_t each = 0; each < candidates_.size(); ++each) {
            scores.push_back(scoreOf(each));
            if (std::ranges::count(states_, each) == 0) {
                ranked.push_back(each);
            }
        }
        // Of u1 and u2, or uEst and uVal, the first is meant.
        std::ranges::stable_sort(ranked, std::greater(), [&](std::size_t each) {
            return candidates_[each].hint == NameHint::Input ? INFINITY : scores[each];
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
        const auto backward = [&](std::size_t state) { return evidence_->acts(state, input); };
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
