#include "core/import/roles/disturbance_candidates.h"

#include "core/import/roles/role_clues.h"

namespace dl {
namespace {

struct PlantColumns {
    std::size_t input;
    std::size_t output;
};

/// Such as T2 beside T1. A logger names its channels alike whatever they read, so only temperatures count.
bool isNumberedAlike(std::string_view name, std::string_view other) {
    const auto stemOf = [](std::string_view text) {
        return text.substr(0, text.find_last_not_of("0123456789") + 1);
    };
    const std::string_view stem = stemOf(name);
    return stem == stemOf(other) && stem != name && stem != other && stem.size() <= 4 &&
           stem.starts_with('T');
}

/// The output's past says a little about any disturbance, and so does that of an input under feedback.
bool isDriven(const importing::RoleClues& clues, std::size_t column, PlantColumns plant) {
    constexpr double kFaint = 0.02;
    constexpr double kClear = 0.1;
    const importing::RoleEvidence& evidence = *clues.evidence;
    // The input's effect on a sensor may show only once that of a third signal is known.
    for (std::size_t third = 0; third < clues.candidates.size(); ++third) {
        if (third != column && third != plant.input && third != plant.output &&
            evidence.acts(third, column) > kClear &&
            evidence.actsBesides(plant.input, column, third) > kClear) {
            return true;
        }
    }
    return std::min(evidence.acts(plant.input, column),
                    evidence.actsBesides(plant.input, column, plant.output)) > kFaint ||
           evidence.acts(plant.output, column) >
               std::max(kClear, 2 * evidence.actsBesides(column, plant.output, plant.input)) ||
           isNumberedAlike(clues.nameOf(column), clues.nameOf(plant.output));
}

} // namespace

std::string referenceTo(const Table& table, std::size_t column) {
    const std::string& name = table.columns[column].name;
    const bool usable = findColumn(table, name) == column && name.find(',') == std::string::npos;
    return usable ? name : std::to_string(column + 1);
}

std::vector<DisturbanceCandidate> disturbanceCandidates(const Table& table, const ColumnRoles& roles,
                                                        std::size_t tracked) {
    const importing::RoleClues clues(table, roles);
    if (!clues.givenInput || clues.givenStates.empty()) {
        return {};
    }
    const std::size_t input = *clues.givenInput;
    const std::size_t output = clues.givenStates[tracked % clues.givenStates.size()];
    const importing::RoleEvidence& evidence = *clues.evidence;
    std::vector<DisturbanceCandidate> found;
    for (std::size_t each = 0; each < clues.candidates.size(); ++each) {
        const Column& column = *clues.candidates[each].column;
        if (each == input || std::ranges::count(clues.givenStates, each) > 0 || !clues.isSignal(each) ||
            !column.fault.empty() || !evidence.tested(each) || evidence.repeats(each, output)) {
            continue;
        }
        const bool driven = isDriven(clues, each, {input, output});
        if (!driven || !clues.isSmooth(each)) {
            found.push_back({referenceTo(table, &column - table.columns.data()), driven,
                             evidence.actsBesides(each, output, input)});
        }
    }
    std::ranges::stable_sort(found, std::greater(), &DisturbanceCandidate::share);
    return found;
}

} // namespace dl
