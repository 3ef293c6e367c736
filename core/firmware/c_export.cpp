#include "core/firmware/c_export.h"

#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/text.h"
#include "core/codegen/c_text.h"
#include "core/firmware/firmware_plan.h"
#include "firmware_templates.h"

#include <map>
#include <ostream>

namespace dl {
namespace {

/// Replaces each @WORD@. What is put in is not searched again, since it may hold a user's text.
std::string filledTemplate(std::string_view text, const std::map<std::string_view, std::string>& parts) {
    std::string filled;
    for (std::size_t open = text.find('@'); open != std::string_view::npos; open = text.find('@')) {
        const std::size_t close = text.find('@', open + 1);
        filled.append(text.substr(0, open)).append(parts.at(text.substr(open + 1, close - open - 1)));
        text.remove_prefix(close + 1);
    }
    return filled.append(text);
}

std::string signalInComment(const Signal& signal, Interval range) {
    return "\"" + signal.name + "\"" + (signal.unit.empty() ? "" : " in " + signal.unit) + ", " +
           roundedText(range.lower, 6) + " to " + roundedText(range.upper, 6);
}

std::string aboutExport(const Simulation& simulation, const FirmwarePlan& plan, const std::string& name) {
    const Study& study = simulation.study();
    const TrainingData& data = *study.data;
    const std::string& title = study.settings.text(Key::Title);
    Texts lines{name + ": a controller that DirectLoop learned from data. It needs only " + name +
                ".c and libm."};
    if (!title.empty()) {
        lines.push_back("Title:    " + title);
    }
    lines.emplace_back();
    lines.push_back("Period:   " + (data.sampleTime > 0
                                        ? roundedText(data.sampleTime, 6) + " s"
                                        : "that of the training data, which do not state it"));
    for (std::size_t sensor = 0; sensor < study.wiring.sensors.size(); ++sensor) {
        lines.push_back("measured[" + std::to_string(sensor) +
                        "]: " + signalInComment(data.states[sensor], study.signalRanges[sensor]) +
                        " in the training data");
    }
    lines.push_back(
        "Target:   " + signalInComment(data.states[study.tracked()], simulation.options().target.range()) +
        " in the checks");
    lines.push_back("Input:    " + signalInComment(data.input, study.design().calibration().inputLimits) +
                    "; safe at " + roundedText(plan.safeInput, 6));
    lines.emplace_back();
    lines.push_back("Verdict:  " + std::string(nameOf(plan.report.verdict)));
    lines.push_back(plan.report.summary);
    lines.push_back("It was computed for this export: sigma " + roundedText(plan.report.strip.sigma) +
                    ", gamma_delta " + roundedText(plan.report.strip.gammaDelta) +
                    ", the estimates as trained, and an envelope of " +
                    std::to_string(plan.parts.design->samples().size()) + " of " +
                    std::to_string(study.design().samples().size()) + " samples.");
    lines.emplace_back(
        "It covers those targets and the start that was simulated, and leaves out the rounding of float.");
    lines.emplace_back("This is no safety system: keep your own interlocks and watchdog.");
    std::string comment = "/*\n";
    for (const std::string& line : lines) {
        comment += " *" + (line.empty() ? "" : " " + cCommentText(line)) + "\n";
    }
    return comment + " */";
}

std::string publicMacros(const Study& study, const FirmwarePlan& plan, const std::string& name) {
    const Interval limits = study.design().calibration().inputLimits;
    // Rounded inward, so that no input passes the user's limit.
    const auto inward = [&](double limit) {
        const auto single = static_cast<float>(limit);
        return !std::isfinite(single)    ? limit
               : limits.contains(single) ? single
                                         : std::nextafter(single, static_cast<float>(limits.middle()));
    };
    const auto macro = [&](const char* ending, double value) {
        return "#define " + name + ending + " (" + cFloat(value) + ")\n";
    };
    return "#define " + name + "_SENSORS " + std::to_string(study.wiring.sensors.size()) + "\n" +
           (study.data->sampleTime > 0 ? macro("_PERIOD_SECONDS", study.data->sampleTime) : "") +
           macro("_INPUT_MIN", inward(limits.lower)) + macro("_INPUT_MAX", inward(limits.upper)) +
           macro("_SAFE_INPUT", plan.safeInput);
}

void emitLoop(CProgram& out, const Simulation& simulation) {
    const Study& study = simulation.study();
    const Calibration& calibration = study.design().calibration();
    const ReferenceOptions& reference = simulation.options().regulator.reference;
    const std::size_t sensors = study.wiring.sensors.size();
    out.whole("SENSORS", sensors);
    out.whole("TRACKED_SENSOR", study.tracked() % sensors);
    out.whole("STATES", calibration.states());
    out.whole("TRACKED", study.shaper->tracked(), "the state that follows the target");
    out.whole("AXES", 2 * calibration.states(), "of omega");
    out.whole("EUCLIDEAN", calibration.norm == Norm::Euclidean ? 1 : 0, "else the maximum norm");
    out.whole("SHAPING", reference.shaping ? 1 : 0);
    out.whole("BOUNDED", reference.shaping && reference.bound ? 1 : 0,
              "whether references are held to reference_bound");

    out.number("reference_bound", reference.bound.value_or(0));
    out.number("integral_gain", reference.integral);
    out.number("largest_shift", study.design().stateRanges()[study.shaper->tracked()].width() / 2);
    out.list("input_units", cUnits(calibration.scaling.input));
    out.list("target_units", cUnits(study.trackedScale()));
    CRows spans;
    for (const Interval range : std::span(study.signalRanges).first(sensors)) {
        spans.push_back({range.middle(), range.width() / 2});
    }
    out.table("sensor_spans", spans, 2,
              "The training data's centre and half range, which tell an absurd reading.");
}

/// Every kind but the sine as straight lines between times in steps. For the sine, its middle and amplitude.
CRows pointsOf(const Target& target) {
    CRows points;
    const auto add = [&](std::size_t step) {
        if (const auto time = static_cast<double>(step + 1); points.empty() || time > points.back()[0]) {
            points.push_back({time, target.at(step)});
        }
    };
    if (target.kind == TargetKind::Sine) {
        return {{0, target.swing.middle()}, {1, target.swing.width() / 2}};
    }
    if (target.kind == TargetKind::Profile) {
        for (const ProfilePoint& point : *target.profile) {
            points.push_back({point.time, point.value});
        }
        return points;
    }
    // Both steps about each corner, of which a ramp has one in every quarter at most.
    const std::size_t parts = target.kind == TargetKind::Ramp ? 4 : target.cycle() / target.hold;
    for (std::size_t part = 0; part <= parts; ++part) {
        const std::size_t corner = part * target.cycle() / parts;
        add(std::max<std::size_t>(corner, 1) - 1);
        add(corner);
        add(corner + 1);
    }
    return points;
}

void emitTargets(CProgram& out, const Simulation& simulation) {
    constexpr std::size_t kLongestPass = 2'000'000'000;
    const Target& target = simulation.options().target;
    const CRows points = pointsOf(target);
    CRows taps;
    for (const PreviewTap& tap : simulation.study().preview->taps) {
        taps.push_back({static_cast<double>(tap.offset), tap.weight});
    }
    out.whole("TAPS", taps.size());
    out.table("preview_taps", taps, 2, "Steps ahead, and the weight of the target then.");
    out.whole("PREVIEWS", target.preview ? 1 : 0, "whether its own targets are anticipated");
    out.whole("SINE", target.kind == TargetKind::Sine ? 1 : 0);
    out.whole("POINTS", points.size());
    out.table("own_points", points, 2,
              "Its own targets: steps and values, joined by lines. For a sine, middle and amplitude.");
    out.count("PASS", std::min(target.cycle(), kLongestPass), "the steps until they repeat");
    out.addPart(c_template::targets, {"unsigned long step_in_pass;"});
}

CProgram programOf(const Simulation& simulation, const FirmwarePlan& plan) {
    const Regulator& regulator = simulation.regulator();
    CProgram program;
    emitLoop(program, simulation);
    program.addPart(c_template::basics, {"float last_target, target_shift;",
                                         "int awaits_outcome, integrating, sensing, gap, has_target;"});
    regulator.estimator().emitC(program, plan.parts);
    plan.shaper->emitC(program);
    regulator.law().emitC(program, plan.parts);
    program.addPart(c_template::step);
    emitTargets(program, simulation);
    return program;
}

} // namespace

CExport exportAsC(const Simulation& simulation, const Settings& settings, const std::string& name,
                  const Progress& progress) {
    requireCName(name);
    const Study& study = simulation.study();
    const FirmwarePlan plan = planFirmware(simulation, settings, progress);
    const CProgram program = programOf(simulation, plan);
    const std::map<std::string_view, std::string> parts{
        {"NAME", name},
        {"ABOUT", aboutExport(simulation, plan, name)},
        {"PUBLIC", publicMacros(study, plan, name)},
        {"FIELDS", "    " + join(program.fields(), "\n    ") + "\n"},
        {"CONSTANTS", program.constants()}};
    std::string source;
    for (const std::string_view part : program.parts()) {
        source += filledTemplate(part, parts);
    }
    return {name,
            filledTemplate(c_template::header, parts),
            source,
            plan.report.verdict,
            plan.parts.design->samples().size(),
            simulation.regulator().law().kernels().size()};
}

void writeCExport(const CExport& exported, const std::filesystem::path& folder) {
    if (std::error_code fault; !std::filesystem::create_directories(folder, fault) && fault) {
        throw InputError("Cannot make the folder " + folder.string() + ": " + fault.message() + ".");
    }
    // The source is written inside the header's own write, so a fault in it leaves both old files as a pair.
    writeFile(folder / (exported.name + ".h"), [&](std::ostream& header) {
        header << exported.header;
        writeFile(folder / (exported.name + ".c"), [&](std::ostream& source) { source << exported.source; });
    });
}

} // namespace dl
