#include "core/rig/fmu/chosen_variables.h"

#include "core/base/text.h"
#include "core/settings/value.h"

#include <limits>

namespace dl::fmi {
namespace {

Texts namesOfNumbers(const ModelDescription& description, Causality causality) {
    Texts names;
    for (const Variable& variable : description.variables) {
        if (variable.causality == causality && variable.isNumber()) {
            names.push_back(variable.name);
        }
    }
    return names;
}

std::string firstFew(Texts names) {
    constexpr std::size_t kMostShown = 10;
    const bool cut = names.size() > kMostShown;
    names.resize(std::min(names.size(), kMostShown));
    std::ranges::transform(names, names.begin(), inQuotes);
    return join(names, ", ") + (cut ? " and more" : "");
}

const Variable& variableNamed(const ModelDescription& description, const std::string& name, Key key) {
    auto found = std::ranges::find(description.variables, name, &Variable::name);
    if (found == description.variables.end() && name.find(',') != std::string::npos) {
        // A list drops the blanks about its commas.
        found = std::ranges::find(description.variables, split(name, ","),
                                  [](const Variable& each) { return split(each.name, ","); });
    }
    if (found == description.variables.end()) {
        Texts names;
        std::ranges::transform(description.variables, std::back_inserter(names), &Variable::name);
        refuseBecause(key,
                      "the FMU has no variable " + inQuotes(name) + "." +
                          (names.empty() ? "" : " Did you mean " + inQuotes(nearestWord(name, names)) + "?"));
    }
    if (found->type == Type::Unusable || (key != Key::RigParameters && !found->isNumber())) {
        refuseBecause(key, inQuotes(name) + " is not a single number.");
    }
    return *found;
}

Variable chosenInput(const ModelDescription& description, const std::string& name) {
    const Texts inputs = namesOfNumbers(description, Causality::Input);
    if (inputs.empty()) {
        refuseBecause(Key::RigInput, "the FMU has no input that is a single number. Give the model one.");
    }
    if (name.empty() && inputs.size() > 1) {
        refuseBecause(Key::RigInput, "choose one of the FMU's inputs: " + firstFew(inputs) + ".");
    }
    const Variable& input = variableNamed(description, name.empty() ? inputs.front() : name, Key::RigInput);
    if (input.causality != Causality::Input) {
        refuseBecause(Key::RigInput,
                      inQuotes(name) + " is no input of the FMU, which has " + firstFew(inputs) + ".");
    }
    return input;
}

template <class Number>
constexpr Interval kRangeOf{static_cast<double>(std::numeric_limits<Number>::lowest()),
                            static_cast<double>(std::numeric_limits<Number>::max())};

StartValue startValueOf(const ModelDescription& description, const std::string& entry) {
    const std::optional<Assignment> given = splitAssignment(entry);
    if (!given) {
        refuseBecause(Key::RigParameters, inQuotes(entry) + " is not of the form name=value.");
    }
    const Variable& variable = variableNamed(description, given->name, Key::RigParameters);
    if (!variable.takesStartValue) {
        refuseBecause(Key::RigParameters, "the FMU does not let " + inQuotes(given->name) + " be set.");
    }
    if (variable.type == Type::String) {
        return {variable, 0, given->text};
    }
    const bool isWord = variable.type == Type::Boolean && (given->text == "true" || given->text == "false");
    const std::optional<double> number =
        isWord ? std::optional(given->text == "true" ? 1.0 : 0.0) : parseTypedNumber(given->text);
    const Interval range = valuesOf(variable.type);
    if (!number || !range.contains(*number) || (!variable.isReal() && *number != std::round(*number))) {
        const std::string within =
            " from " + roundedText(range.lower, 16) + " to " + roundedText(range.upper, 16);
        refuseBecause(Key::RigParameters, inQuotes(given->name) + " is " + inQuotes(given->text) +
                                              ", but must be " +
                                              (variable.type == Type::Boolean ? "true or false"
                                               : variable.isReal()            ? "a number"
                                                                              : "a whole number" + within) +
                                              ".");
    }
    return {variable, *number};
}

} // namespace

Interval valuesOf(Type type) {
    // Beyond this a double no longer holds every whole number.
    constexpr double kExact = 9e15;
    constexpr std::array kRanges{kRangeOf<double>,       kRangeOf<float>,         kRangeOf<std::int8_t>,
                                 kRangeOf<std::uint8_t>, kRangeOf<std::int16_t>,  kRangeOf<std::uint16_t>,
                                 kRangeOf<std::int32_t>, kRangeOf<std::uint32_t>, Interval{-kExact, kExact},
                                 Interval{0, kExact},    Interval{0, 1}};
    return kRanges.at(static_cast<std::size_t>(type));
}

Texts withWholeIndices(const Texts& pieces) {
    Texts whole;
    for (const std::string& piece : pieces) {
        if (!whole.empty() && std::ranges::count(whole.back(), '[') > std::ranges::count(whole.back(), ']')) {
            whole.back() += "," + piece;
        } else {
            whole.push_back(piece);
        }
    }
    return whole;
}

ChosenVariables chooseVariables(const ModelDescription& description, const Settings& settings) {
    ChosenVariables chosen{chosenInput(description, settings.text(Key::RigInput))};
    const Texts named = withWholeIndices(settings.texts(Key::RigReadings));
    const Texts readings = named.empty() ? namesOfNumbers(description, Causality::Output) : named;
    if (readings.empty() || readings.size() > kMaxStates) {
        refuseBecause(Key::RigReadings, "choose from 1 to " + std::to_string(kMaxStates) +
                                            " variables of the FMU, not " + std::to_string(readings.size()) +
                                            ".");
    }
    for (const std::string& name : readings) {
        chosen.readings.push_back(variableNamed(description, name, Key::RigReadings));
    }
    for (const std::string& entry : withWholeIndices(settings.texts(Key::RigParameters))) {
        chosen.startValues.push_back(startValueOf(description, entry));
    }
    return chosen;
}

} // namespace dl::fmi
