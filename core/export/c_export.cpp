#include "core/export/c_export.h"

#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/text.h"
#include "core/control/export/export_plan.h"

#include "core/export/plan_summary.h"
#include "core/export/supervisor_export.h"
#include "core/export/target_export.h"
#include "core/plant/plant_settings.h"
#include "firmware_templates.h"

#include <ostream>

namespace dl {
namespace {

std::string signalInComment(const Signal& signal, Interval range) {
    return "\"" + signal.name + "\"" + (signal.unit.empty() ? "" : " in " + signal.unit) + ", " +
           roundedText(range.lower, 6) + " to " + roundedText(range.upper, 6);
}

Texts actuatorInWords(const Actuator& actuator, const TrainingData& data) {
    Texts lines;
    if (actuator.twoSided) {
        lines.push_back("Its negative values are for \"" + data.opposingInput + "\".");
    }
    if (std::isfinite(actuator.rate)) {
        lines.push_back("It changes by at most " + roundedText(actuator.rate, 6) + " in a step.");
    }
    if (actuator.isRelay()) {
        lines.push_back("It is for a relay, and turns on and off once in " + std::to_string(actuator.cycle) +
                        " steps.");
    }
    if (actuator.leastPulse > 1) {
        lines.push_back("It stays on, or off, for at least " + std::to_string(actuator.leastPulse) +
                        " steps, unless a bad reading or a stop makes it go safe.");
    }
    return lines;
}

std::string aboutExport(const FirmwarePlan& plan, const RunOptions& options, const std::string& name) {
    const Study& study = plan.study();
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
    for (std::size_t index = 0; index < data.disturbances.size(); ++index) {
        lines.push_back("measured[" + std::to_string(study.wiring.sensors.size() + index) +
                        "]: the disturbance " +
                        signalInComment(data.disturbances[index], study.disturbanceRanges[index]));
    }
    lines.push_back("Target:   " + signalInComment(data.states[study.tracked], options.target.range()) +
                    " in the checks");
    const Interval limits = options.regulator.governor.limits;
    for (const auto& [side, limit] : {std::pair("above ", limits.lower), {"below ", limits.upper}}) {
        if (std::isfinite(limit)) {
            lines.push_back("It is steered to stay " + (side + roundedText(limit, 6)) +
                            ", even against the target. A sudden load or a weak actuator can pass that.");
        }
    }
    lines.push_back("Input:    " + signalInComment(data.input, study.calibration().inputLimits) +
                    "; safe at " + roundedText(plan.safety.safeInput, 6));
    std::ranges::copy(actuatorInWords(options.regulator.actuator, data), std::back_inserter(lines));
    lines.emplace_back();
    lines.push_back("Board:    " + std::string(plan.budget.board->title));
    for (const SummaryLine& line : sizeInWords(plan)) {
        lines.push_back(line.label + ": " + line.text);
    }
    for (const ComparedFigure& figure : costInWords(plan)) {
        lines.push_back(figure.label + ": " + figure.exported + " (in the program: " + figure.program + ")");
    }
    lines.emplace_back();
    lines.push_back("Verdict:  " + std::string(nameOf(plan.report.verdict)));
    lines.push_back(plan.report.summary);
    lines.push_back("It was computed for the controller as it was cut for this export" +
                    (study.lawKind->isMethod
                         ? ", with sigma " + roundedText(plan.report.strip.sigma) + " and gamma_delta " +
                               roundedText(plan.report.strip.gammaDelta) + "."
                         : "."));
    lines.emplace_back(
        "It covers those targets and the start that was simulated, and leaves out the rounding of float.");
    std::ranges::copy(warningsOn(plan), std::back_inserter(lines));
    lines.emplace_back("This is no safety system: keep your own interlocks and watchdog.");
    std::string comment = "/*\n";
    for (const std::string& line : lines) {
        comment += " *" + (line.empty() ? "" : " " + cCommentText(line)) + "\n";
    }
    return comment + " */";
}

std::string publicMacros(const TuningStage& stage, const FirmwarePlan& plan, const std::string& name) {
    const Interval limits = stage.calibration().inputLimits;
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
    const auto whole = [&](const char* ending, std::size_t value, const char* remark) {
        return "#define " + name + ending + " " + std::to_string(value) + " /* " + remark + " */\n";
    };
    const std::size_t disturbances = stage.data->disturbances.size();
    return "#define " + name + "_SENSORS " + std::to_string(stage.wiring.sensors.size() + disturbances) +
           "\n" +
           whole("_DISTURBANCES", disturbances, "how many of those, at the end, are measured disturbances") +
           whole("_TWO_SIDED", stage.actuator.twoSided ? 1 : 0,
                 "whether a second actuator gives the negative inputs") +
           whole("_WATCHES_RESPONSE", plan.cut.shape.watchesResponse ? 1 : 0,
                 "whether it notices a sensor that has come off") +
           (stage.data->sampleTime > 0 ? macro("_PERIOD_SECONDS", stage.data->sampleTime) : "") +
           macro("_INPUT_MIN", inward(limits.lower)) + macro("_INPUT_MAX", inward(limits.upper)) +
           macro("_SAFE_INPUT", plan.safety.safeInput);
}

void emitSignals(CProgram& out, const DesignStage& stage) {
    const std::size_t sensors = stage.wiring.sensors.size();
    out.whole("SENSORS", sensors);
    out.whole("TRACKED_SENSOR", stage.tracked % sensors);
    out.list("input_units", cUnits(stage.calibration().scaling.input));
    out.list("target_units", cUnits(stage.trackedScale()));
    CRows spans;
    for (const Interval range : std::span(stage.signalRanges).first(sensors)) {
        spans.push_back({range.middle(), range.width() / 2});
    }
    out.table("sensor_spans", spans, 2,
              "The training data's centre and half range, which tell an absurd reading.");
    out.addPart(c_template::basics,
                {"float last_input;", "short awaits_outcome, integrating, sensing, gap;"});
}

void emitEstimator(CProgram& out, const DesignStage& stage, const ExportPlan& parts) {
    const Calibration& calibration = stage.calibration();
    out.whole("STATES", calibration.states());
    out.whole("EUCLIDEAN", calibration.norm == Norm::Euclidean ? 1 : 0, "else the maximum norm");
    out.addPart(c_template::vectors);
    stage.estimator->emitC(out, parts);
}

void emitActuator(CProgram& out, const Study& study, const Actuator& actuator) {
    if (actuator.isIdeal()) {
        out.addPart(c_template::ideal_actuator);
        return;
    }
    const bool rateLimited = std::isfinite(actuator.rate);
    out.whole("RATE_LIMITED", rateLimited ? 1 : 0);
    out.number("input_rate", rateLimited ? actuator.rate : 0, "the most that the input changes in a step");
    out.whole("CYCLE", actuator.cycle, "the steps in which a relay turns on and off once");
    out.whole("DEMANDS_EFFECT", study.law->integrates() ? 0 : 1);
    out.whole("LEAST_PULSE", actuator.leastPulse, "the fewest steps for which it stays on, or off");
    const bool pulses = actuator.leastPulse > 1;
    out.addPart(
        c_template::actuator,
        {std::string("float last_demand, owed") + (pulses ? ", last_applied" : "") + "; /* the actuator */",
         std::string("short has_demand, phase, steps_on, opposing") + (pulses ? ", steps_applied;" : ";")});
}

void emitGovernor(CProgram& out, const Governor& governor) {
    if (!governor.hasLimits()) {
        out.addPart(c_template::no_governor);
        return;
    }
    const Interval resting = governor.resting();
    out.whole("HAS_LOWEST", std::isfinite(resting.lower) ? 1 : 0);
    out.whole("HAS_HIGHEST", std::isfinite(resting.upper) ? 1 : 0);
    out.whole("UNDERSHOOTS", governor.undershoot > 0 ? 1 : 0, "whether the plant first goes the wrong way");
    out.number("lowest_target", std::isfinite(resting.lower) ? resting.lower : 0);
    out.number("highest_target", std::isfinite(resting.upper) ? resting.upper : 0);
    out.number("limit_margin", governor.margin, "between those and the output's limits");
    out.number("most_offset", Governor::kMostOffset * governor.margin);
    out.number("share_of_room", 1 / (1 + governor.overshoot));
    out.number("per_undershoot", governor.undershoot > 0 ? 1 / governor.undershoot : 0);
    out.number("governor_rate", 1 / governor.lag);
    out.addPart(c_template::governor,
                {"float lagged_target, lagged_reading, held_now, held_before; /* the governor */"});
}

void emitValve(CProgram& out, const Hysteresis& hysteresis, const Actuator& actuator) {
    if (hysteresis.isNone()) {
        out.addPart(c_template::no_valve);
        return;
    }
    const bool partial = hysteresis.share <= Valve::kMostPartialShare;
    out.whole("INVERTS_VALVE", actuator.isRelay() ? 0 : 1);
    out.whole("VALVE_IS_PARTIAL", partial ? 1 : 0, "whether the input acts inside the valve's band too");
    out.number("valve_lag", hysteresis.lag);
    out.number("valve_jump", hysteresis.jump);
    out.number("valve_share", hysteresis.share);
    out.number("valve_inner_gain", partial ? 1 / (1 - hysteresis.share) : 0);
    out.number("valve_tolerance", toleranceOf(hysteresis));
    out.number("valve_lasting_tolerance", toleranceOf(hysteresis) / Valve::kLastingGapWeight);
    out.number("valve_gap_rate", 1 / Valve::kGapMemory);
    out.number("valve_sure_move", Valve::kSureMove * hysteresis.jump);
    out.number("valve_detour", Valve::kDetour * hysteresis.jump);
    out.addPart(c_template::valve, {"float valve_position, valve_input, valve_gap;", "short valve_started;"});
}

void emitShapedLoop(CProgram& out, const Study& study, const ReferenceOptions& reference,
                    const ExportPlan& parts) {
    out.whole("TRACKED", study.shaper->tracked(), "the state that follows the target");
    out.whole("SHAPING", reference.shaping ? 1 : 0);
    out.whole("STEERS", steersByShaper(study) ? 1 : 0, "whether the shaper's own input is needed");
    out.whole("BOUNDED", reference.shaping && reference.bound ? 1 : 0,
              "whether references are held to reference_bound");
    out.number("reference_bound", reference.bound.value_or(0));
    out.whole("UNWINDS", study.behaviour.antiWindup == AntiWindup::Unwinds ? 1 : 0);
    out.number("integral_gain", reference.integral);
    out.number("largest_shift", study.trainingSet().stateRanges()[study.shaper->tracked()].width() / 2);
    study.shaper->emitC(out);
    study.law->emitC(out, parts);
    out.addPart(c_template::shaped_loop, {"float last_target, target_shift;", "short has_target;"});
}

CProgram programOf(const FirmwarePlan& plan, const RunOptions& options) {
    const Study& study = plan.study();
    const bool actsOnReading = plan.cut.shape.basis == LawBasis::Reading;
    const ExportPlan parts{.learning = options.regulator.tuning.learning,
                           .strip = plan.report.strip,
                           .basis = options.regulator.tuning.basis,
                           .hasRun = plan.hasRun,
                           .predictedInputs = plan.cut.sizes.predictedInputs,
                           .sensors = study.wiring.sensors.size(),
                           .lags = study.wiring.lags,
                           .velocityStep = study.wiring.velocityStep,
                           .disturbanceRanges = study.disturbanceRanges};
    CProgram program;
    emitSignals(program, study);
    if (actsOnReading && !plan.cut.shape.observer) {
        program.addPart(c_template::no_model);
    } else {
        emitEstimator(program, study, parts);
    }
    emitGovernor(program, options.regulator.governor);
    emitActuator(program, study, options.regulator.actuator);
    emitValve(program, actsOnReading ? Hysteresis() : study.estimator->hysteresis(),
              options.regulator.actuator);
    if (actsOnReading) {
        study.law->emitC(program, parts);
    } else {
        emitShapedLoop(program, study, options.regulator.reference, parts);
    }
    emitSupervisor(program, plan, options);
    program.addPart(c_template::step);
    emitTargets(program, options.target, *study.preview);
    return program;
}

} // namespace

CExport exportAsC(const FirmwarePlan& plan, const std::string& name) {
    requireCName(name);
    const RunOptions options = runOptionsOf(plan.study(), plan.study().settings);
    const CProgram program = programOf(plan, options);
    const TemplateWords words{{"NAME", name},
                              {"ABOUT", aboutExport(plan, options, name)},
                              {"PUBLIC", publicMacros(plan.study(), plan, name)},
                              {"FIELDS", "    " + join(program.fields(), "\n    ") + "\n"},
                              {"CONSTANTS", program.constants()}};
    std::string source;
    for (const std::string_view part : program.parts()) {
        source += filledTemplate(part, words);
    }
    return {name, filledTemplate(c_template::header, words), source};
}

void writeCExport(const CExport& exported, const std::filesystem::path& folder) {
    makeFolder(folder);
    // The source is written inside the header's own write, so a fault in it leaves both old files as a pair.
    writeFile(folder / (exported.name + ".h"), [&](std::ostream& header) {
        header << exported.header;
        writeFile(folder / (exported.name + ".c"), [&](std::ostream& source) { source << exported.source; });
    });
}

} // namespace dl
