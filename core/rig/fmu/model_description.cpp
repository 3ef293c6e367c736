#include "core/rig/fmu/model_description.h"

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/import/table/encoding.h"
#include "core/platform/shared_library.h"

#include <pugixml.hpp>

#include <algorithm>
#include <array>
#include <map>

namespace dl::fmi {
namespace {

constexpr std::array<std::string_view, 12> kTypeNames{"Float64", "Float32", "Int8",    "UInt8",
                                                      "Int16",   "UInt16",  "Int32",   "UInt32",
                                                      "Int64",   "UInt64",  "Boolean", "String"};

std::string textAt(pugi::xml_node node, const char* attribute) {
    return table::repairedUtf8(node.attribute(attribute).value());
}

std::optional<double> numberAt(pugi::xml_node node, const char* attribute) {
    return parseNumber(trimmed(node.attribute(attribute).value()));
}

Type typeNamed(std::string_view name, Version version) {
    if (name == "Real") {
        return Type::Float64;
    }
    if (name == "Integer" || name == "Enumeration") {
        return version == Version::Two ? Type::Int32 : Type::Int64;
    }
    return static_cast<Type>(std::ranges::find(kTypeNames, name) - kTypeNames.begin());
}

/// FMI 2.0 keeps the type in a child, and FMI 3.0 in the element itself.
pugi::xml_node typedPartOf(pugi::xml_node element, Version version) {
    return version == Version::Two ? element.first_child() : element;
}

Variable variableOf(pugi::xml_node element, Version version) {
    const pugi::xml_node typed = typedPartOf(element, version);
    const std::string causality = textAt(element, "causality");
    Variable variable{textAt(element, "name"), textAt(element, "description"), textAt(typed, "unit")};
    const double reference = numberAt(element, "valueReference").value_or(-1);
    if (reference < 0 || reference > UINT32_MAX) {
        throw InputError("Its variable " + inQuotes(variable.name) + " has no valid valueReference.");
    }
    variable.reference = static_cast<std::uint32_t>(reference);
    variable.causality = causality == "input"       ? Causality::Input
                         : causality == "output"    ? Causality::Output
                         : causality == "parameter" ? Causality::Parameter
                                                    : Causality::Other;
    variable.type = element.child("Dimension").empty() ? typeNamed(typed.name(), version) : Type::Unusable;
    const pugi::xml_node start = element.child("Start");
    variable.start = start.empty() ? textAt(typed, "start") : textAt(start, "value");
    variable.takesStartValue =
        variable.type != Type::Unusable && textAt(element, "variability") != "constant" &&
        (variable.causality == Causality::Input || variable.causality == Causality::Parameter ||
         (textAt(element, "initial") == "exact" && causality != "structuralParameter"));
    return variable;
}

std::vector<Variable> variablesOf(pugi::xml_node root, Version version) {
    constexpr std::size_t kMostVariables = 200'000;
    std::map<std::string, std::string> unitOfType;
    for (const pugi::xml_node type : root.child("TypeDefinitions")) {
        unitOfType[textAt(type, "name")] = textAt(typedPartOf(type, version), "unit");
    }
    std::vector<Variable> variables;
    for (const pugi::xml_node element : root.child("ModelVariables")) {
        Variable variable = variableOf(element, version);
        if (variable.unit.empty()) {
            variable.unit = unitOfType[textAt(typedPartOf(element, version), "declaredType")];
        }
        variables.push_back(variable);
        for (const pugi::xml_node alias : element.children("Alias")) {
            variables.push_back({textAt(alias, "name"),
                                 textAt(alias, "description"),
                                 {},
                                 {},
                                 variable.reference,
                                 Causality::Other,
                                 variable.type});
        }
        if (variables.size() > kMostVariables) {
            throw InputError("It has more than 200,000 variables, which is the limit.");
        }
    }
    return variables;
}

} // namespace

std::string_view nameOf(Type type) {
    return kTypeNames.at(static_cast<std::size_t>(type));
}

ModelDescription parseModelDescription(std::string_view xml) {
    pugi::xml_document document;
    if (const pugi::xml_parse_result parsed = document.load_buffer(xml.data(), xml.size()); !parsed) {
        const std::string_view before = xml.substr(0, parsed.offset);
        throw InputError("Line " + std::to_string(1 + std::ranges::count(before, '\n')) +
                         " of its modelDescription.xml is not valid XML: " + parsed.description() + ".");
    }
    const pugi::xml_node root = document.child("fmiModelDescription");
    const std::string stated = textAt(root, "fmiVersion");
    if (!stated.starts_with("2.") && !stated.starts_with("3.")) {
        throw InputError("Its version of FMI is " + inQuotes(stated) + ". Export it for FMI 2.0 or 3.0.");
    }
    const Version version = stated.starts_with("2.") ? Version::Two : Version::Three;
    const pugi::xml_node kind = root.child("CoSimulation");
    if (kind.empty()) {
        throw InputError(std::string("It lacks co-simulation") +
                         (root.child("ModelExchange").empty() ? "" : ", and offers only model exchange") +
                         ". Export it again for co-simulation, which includes a solver.");
    }
    const pugi::xml_node experiment = root.child("DefaultExperiment");
    return {version,
            textAt(root, "modelName"),
            textAt(kind, "modelIdentifier"),
            textAt(root, version == Version::Two ? "guid" : "instantiationToken"),
            numberAt(experiment, "startTime").value_or(0),
            numberAt(experiment, "tolerance"),
            numberAt(experiment, "stepSize"),
            kind.attribute("canHandleVariableCommunicationStepSize").as_bool(),
            variablesOf(root, version)};
}

std::string binaryFolder(Version version) {
    const platform::BinaryNames names = platform::binaryNames();
    const std::string system(names.system);
    // FMI 2.0 has names only for the two kinds of PC, and tools take those of FMI 3.0 for the rest.
    if (version == Version::Two && names.processor.starts_with("x86")) {
        return "binaries/" + (system == "windows" ? "win" : system) +
               (names.processor == "x86" ? "32" : "64");
    }
    return "binaries/" + std::string(names.processor) + "-" + system;
}

} // namespace dl::fmi
