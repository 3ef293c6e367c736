#include "core/export/fmu/fmu_description.h"

#include "core/base/text.h"
#include "core/design/run_options.h"
#include "core/export/plan_summary.h"
#include "core/import/table/encoding.h"

#include <pugixml.hpp>

#include <set>
#include <sstream>

namespace dl {
namespace {

/// XML has no way to write control characters, or the last two codes of the first plane.
std::string asXmlText(std::string_view text) {
    std::string clean = table::repairedUtf8(text);
    std::ranges::replace_if(
        clean, [](char byte) { return static_cast<unsigned char>(byte) < ' '; }, ' ');
    for (const char* banned : {"\xEF\xBF\xBE", "\xEF\xBF\xBF"}) {
        for (std::size_t at = clean.find(banned); at != std::string::npos; at = clean.find(banned, at)) {
            clean.replace(at, 3, " ");
        }
    }
    return clean;
}

using XmlAttributes = std::initializer_list<std::pair<const char*, std::string>>;

/// Empty attributes are left out.
pugi::xml_node addElement(pugi::xml_node parent, const char* name, XmlAttributes attributes = {}) {
    pugi::xml_node element = parent.append_child(name);
    for (const auto& [attribute, value] : attributes) {
        if (!value.empty()) {
            element.append_attribute(attribute) = asXmlText(value).c_str();
        }
    }
    return element;
}

std::string fromTo(Interval range) {
    return roundedText(range.lower, 6) + " to " + roundedText(range.upper, 6);
}

std::string aboutFmu(const FirmwarePlan& plan, double period) {
    const Study& study = plan.study();
    const std::string& title = study.settings.text(Key::Title);
    Texts sentences{
        "A controller that DirectLoop learned from data" + (title.empty() ? "." : ": " + title + "."),
        study.data->sampleTime > 0
            ? "Its period is " + exactText(period) + " s."
            : "The training data state no period, so one second here stands for one of their rows.",
        "u lies within " + fromTo(study.calibration().inputLimits) + ", and is " +
            roundedText(plan.safety.safeInput, 6) + " for a reading that is not finite."};
    for (const auto& [side, key] : {std::pair("above ", Key::OutputMin), {"below ", Key::OutputMax}}) {
        if (const std::optional<double> limit = study.settings.chosen<double>(key)) {
            sentences.push_back("The tracked signal is steered to stay " + (side + roundedText(*limit, 6)) +
                                ".");
        }
    }
    // The warnings give the cause of a violated one.
    sentences.push_back("Verdict: " + std::string(nameOf(plan.report.verdict)) + "." +
                        (plan.report.verdict == Verdict::Violated ? "" : " " + plan.report.summary));
    sentences.emplace_back(
        "The verdict holds only if u acts in the period of its readings, without a step of delay.");
    std::ranges::copy(warningsOn(plan), std::back_inserter(sentences));
    return join(sentences, " ");
}

void addVariables(pugi::xml_node root, const FirmwarePlan& plan, const FmuInterface& unit) {
    const TrainingData& data = *plan.study().data;
    const pugi::xml_node variables = addElement(root, "ModelVariables");
    std::size_t reference = 0;
    for (const FmuInput& input : unit.inputs) {
        const pugi::xml_node variable = addElement(variables, "ScalarVariable",
                                                   {{"name", input.name},
                                                    {"valueReference", std::to_string(reference++)},
                                                    {"description", input.description},
                                                    {"causality", "input"}});
        addElement(variable, "Real", {{"unit", input.unit}, {"start", exactText(input.start)}});
    }
    const pugi::xml_node output = addElement(
        variables, "ScalarVariable",
        {{"name", "u"},
         {"valueReference", std::to_string(reference)},
         {"description",
          data.input.name + ", the plant's input" +
              (plan.study().actuator.twoSided ? ". Negative values are for " + data.opposingInput : "")},
         {"causality", "output"},
         {"initial", "calculated"}});
    // The safe input may lie outside the limits, and is stored as a float.
    const double safe = static_cast<float>(plan.safety.safeInput);
    const Interval given = hull(plan.study().calibration().inputLimits, {safe, safe});
    addElement(output, "Real",
               {{"unit", data.input.unit}, {"min", exactText(given.lower)}, {"max", exactText(given.upper)}});

    const pugi::xml_node structure = addElement(root, "ModelStructure");
    for (const char* list : {"Outputs", "InitialUnknowns"}) {
        addElement(addElement(structure, list), "Unknown", {{"index", std::to_string(reference + 1)}});
    }
}

} // namespace

FmuInterface fmuInterfaceOf(const FirmwarePlan& plan, const std::string& name) {
    const Study& study = plan.study();
    const TrainingData& data = *study.data;
    FmuInterface unit{name, {}, data.sampleTime > 0 ? data.sampleTime : 1};
    const auto add = [&](const std::string& variable, const Signal& signal, const char* role,
                         Interval range) {
        unit.inputs.push_back(
            {variable, signal.name + role + fromTo(range), signal.unit, roundedValue(range.middle(), 6)});
    };
    for (std::size_t sensor = 0; sensor < study.wiring.sensors.size(); ++sensor) {
        add("y" + std::to_string(sensor + 1), data.states[sensor], ", a reading, recorded from ",
            study.signalRanges[sensor]);
    }
    for (std::size_t index = 0; index < data.disturbances.size(); ++index) {
        add("d" + std::to_string(index + 1), data.disturbances[index],
            ", a measured disturbance, recorded from ", study.disturbanceRanges[index]);
    }
    add("target", data.states[study.tracked], " is steered to this. The checks cover ",
        runOptionsOf(study, study.settings).target.range());
    return unit;
}

std::string modelDescriptionOf(const FirmwarePlan& plan, const FmuInterface& unit,
                               std::span<const std::string> sources) {
    pugi::xml_document document;
    pugi::xml_node declaration = document.append_child(pugi::node_declaration);
    declaration.append_attribute("version") = "1.0";
    declaration.append_attribute("encoding") = "UTF-8";
    const pugi::xml_node root = addElement(document, "fmiModelDescription",
                                           {{"fmiVersion", "2.0"},
                                            {"modelName", unit.name},
                                            {"guid", unit.guid},
                                            {"description", aboutFmu(plan, unit.period)},
                                            {"generationTool", "DirectLoop"}});
    const pugi::xml_node files = addElement(addElement(root, "CoSimulation",
                                                       {{"modelIdentifier", unit.name},
                                                        {"canNotUseMemoryManagementFunctions", "true"},
                                                        {"canGetAndSetFMUstate", "true"},
                                                        {"canSerializeFMUstate", "true"}}),
                                            "SourceFiles");
    for (const std::string& source : sources) {
        addElement(files, "File", {{"name", source}});
    }

    std::set<std::string> units{asXmlText(plan.study().data->input.unit)};
    for (const FmuInput& input : unit.inputs) {
        units.insert(asXmlText(input.unit));
    }
    units.erase("");
    if (!units.empty()) {
        const pugi::xml_node definitions = addElement(root, "UnitDefinitions");
        for (const std::string& name : units) {
            addElement(definitions, "Unit", {{"name", name}});
        }
    }
    // For a longer experiment some tools lengthen the step, which the controller refuses.
    constexpr std::size_t kMostSteps = 500;
    const auto steps =
        static_cast<double>(std::min(runLengthOf(plan.study(), plan.study().settings), kMostSteps));
    addElement(root, "DefaultExperiment",
               {{"startTime", "0"},
                {"stopTime", exactText(roundedValue(steps * unit.period, 15))},
                {"stepSize", exactText(unit.period)}});
    addVariables(root, plan, unit);

    std::ostringstream text;
    document.save(text, "  ");
    return text.str();
}

} // namespace dl
