#include "core/import/roles/role_clues.h"

#include "core/import/roles/column_roles.h"
#include "core/import/signal_steps.h"

namespace dl::importing {
namespace {

/// Among equal names the longest, whose rows the others are tested on.
std::size_t likeliestByName(std::span<const RoleCandidate> candidates) {
    const auto rank = [](const RoleCandidate& each) {
        return std::pair(each.column->clock ? 0 : worthOf(each.hint), each.column->values.size());
    };
    return std::ranges::max_element(candidates, {}, rank) - candidates.begin();
}

/// The values of the constant columns that are named as a set-point, or not at all.
std::vector<double> constantSetPoints(const Table& table) {
    std::vector<double> levels;
    for (const RoleCandidate& constant : constantColumns(table)) {
        if (constant.hint == NameHint::SetPoint || constant.hint == NameHint::None) {
            levels.push_back(withoutGaps(constant.column->values).front());
        }
    }
    return levels;
}

} // namespace

RoleClues::RoleClues(const Table& table, const ColumnRoles& given, Scope scope)
    : candidates(roleCandidates(table, given, scope)) {
    std::vector<std::string> spokenFor = given.disturbances;
    spokenFor.push_back(given.opposingInput);
    for (const std::string& name : spokenFor) {
        for (const std::size_t column : columnsMeantBy(table, name)) {
            std::erase_if(candidates,
                          [&](const RoleCandidate& each) { return each.column == &table.columns[column]; });
        }
    }
    if (const std::optional<std::size_t> column = findColumn(table, given.input)) {
        givenInput = admit(table.columns[*column]);
    }
    for (const std::string& name : given.states) {
        for (const std::size_t column : columnsMeantBy(table, name)) {
            givenStates.push_back(admit(table.columns[column]));
        }
    }
    if (candidates.empty()) {
        return;
    }
    evidence.emplace(table, candidates,
                     !givenStates.empty() ? givenStates.front()
                                          : givenInput.value_or(likeliestByName(candidates)));
    const std::vector<double> setPoints = constantSetPoints(table);
    for (std::size_t each = 0; each < candidates.size(); ++each) {
        NameHint& hint = candidates[each].hint;
        const Origin origin = evidence->origin(each);
        // An exact relation outweighs a name, unless that is a bare `u`: with a gain of 1 it is the error
        // too.
        const bool isBareInput = hint == NameHint::Input && candidates[each].words.size() == 1;
        if (origin >= Origin::Error && !isBareInput &&
            (origin != Origin::Copy || hint < NameHint::Actuator)) {
            hint = NameHint::Bookkeeping;
        } else if (origin == Origin::Output) {
            hint = NameHint::Input;
        } else if (each != givenInput && hint < NameHint::Actuator &&
                   (origin == Origin::SetPoint ||
                    (origin == Origin::Unknown && evidence->isSetPoint(each)))) {
            hint = NameHint::SetPoint;
        }
        // A loop at one set-point shows little else of which signal is controlled.
        const auto isKeptTo = [&](double level) { return evidence->keepsTo(each, level); };
        if (hint == NameHint::None &&
            (origin == Origin::Controlled || std::ranges::any_of(setPoints, isKeptTo))) {
            hint = NameHint::Controlled;
        }
    }
    for (std::size_t each = 0; each < candidates.size(); ++each) {
        const auto follower =
            candidates[each].hint == NameHint::SetPoint ? evidence->followerOf(each) : std::nullopt;
        if (follower && candidates[*follower].hint == NameHint::None) {
            candidates[*follower].hint = NameHint::Controlled;
        }
    }
}

std::size_t RoleClues::admit(const Column& column) {
    const std::size_t index =
        std::ranges::find(candidates, &column, &RoleCandidate::column) - candidates.begin();
    if (index == candidates.size()) {
        candidates.push_back({.column = &column, .isConstant = sizesOfChanges(column.values).empty()});
    }
    return index;
}

bool RoleClues::isSignal(std::size_t candidate) const {
    return candidates[candidate].hint != NameHint::SetPoint &&
           candidates[candidate].hint != NameHint::Bookkeeping;
}

double RoleClues::actsThroughPlant(std::size_t source, std::size_t target) const {
    return isSmooth(source) && !isSmooth(target) ? 0 : evidence->acts(source, target);
}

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
    case NameHint::Controlled:
    case NameHint::Measured:
        return -0.5;
    case NameHint::None:
        return 0;
    default:
        return -3;
    }
}

} // namespace dl::importing
