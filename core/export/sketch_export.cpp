#include "core/export/sketch_export.h"

#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/text.h"
#include "core/control/export/c_text.h"
#include "core/export/firmware_plan.h"
#include "firmware_templates.h"

#include <ostream>

namespace dl {
namespace {

/// Enough to show a ten-thousandth of the range.
std::string placesFor(Interval range) {
    return std::to_string(std::lround(Interval{0, 12}.clamp(std::ceil(4 - std::log10(range.width())))));
}

WiringAdvice adviceOnKeptFile(const SketchExport& exported, const std::filesystem::path& file) {
    constexpr std::size_t kMostWiringBytes = 1 << 22;
    try {
        return adviceOnKeptWiring(exported.scale, file.filename().string(), readFile(file, kMostWiringBytes),
                                  exported.controller.name);
    } catch (const InputError& fault) {
        return {"Warning: the scale of your wiring file could not be checked. " + std::string(fault.what()),
                true};
    }
}

} // namespace

std::string obstacleToSketch(const Board& board, double period) {
    constexpr Interval kPeriods{0.002, 1000};
    if (!board.processor->isAvr) {
        return "A sketch is written only for the Uno and the Mega, whose watchdog it uses.";
    }
    if (!(period > 0)) {
        return "A sketch needs the period, so it needs training data that have a column of times.";
    }
    return kPeriods.contains(period)
               ? ""
               : "No sketch keeps a period below 2 ms or above 1,000 s, and this one is " +
                     roundedText(period) + " s.";
}

std::string obstacleToSketch(const FirmwarePlan& plan) {
    const Study& study = plan.study();
    const Board& board = *plan.budget.board;
    const double period = study.data->sampleTime;
    if (std::string obstacle = obstacleToSketch(board, period); !obstacle.empty()) {
        return obstacle;
    }
    const double step = plan.budget.secondsFor(plan.footprint.work).value_or(0);
    const double beside = secondsBesideStep(study);
    if (step + beside <= period) {
        return "";
    }
    const bool pidMayDo = study.lawKind->basis != LawBasis::Reading && beside < period;
    const auto inMilliseconds = [](double seconds) { return roundedText(1000 * seconds) + " ms"; };
    return "A sketch on the " + std::string(board.title) + " cannot keep the period of " +
           inMilliseconds(period) + ". The controller's step takes up to " + inMilliseconds(step) +
           ", and reading and reporting take " + inMilliseconds(beside) +
           ". Record the rig with a longer period, " + (pidMayDo ? "try controller=pid, " : "") +
           "or export only the C files for firmware of your own.";
}

Interval tripLimitsOf(const FirmwarePlan& plan) {
    const Study& study = plan.study();
    // The sketch trips on an angle as it is read, with or without a sign.
    const double period = study.data->states[study.tracked].wrapPeriod;
    Interval known =
        hull(study.signalRanges[study.tracked], runOptionsOf(study, study.settings).target.range());
    known = period > 0 ? hull(known, {-period / 2, period}) : known;
    const Interval given = plan.safety.trip;
    return {std::isfinite(given.lower) ? given.lower : known.at(-0.5),
            std::isfinite(given.upper) ? given.upper : known.at(1.5)};
}

SketchExport exportAsSketch(const FirmwarePlan& plan, const std::string& name) {
    const Study& study = plan.study();
    const double period = study.data->sampleTime;
    if (const std::string obstacle = obstacleToSketch(plan); !obstacle.empty()) {
        throw InputError(obstacle);
    }
    if (name == "Arduino") {
        throw InputError("The name Arduino is that of the board's own header. Choose another identifier.");
    }
    const std::size_t sensors = study.wiring.sensors.size();
    const Interval trip = tripLimitsOf(plan);
    const OutputScale scale = outputScaleOf(plan);
    // Nobody may be there to read a warning.
    const bool stops = plan.safety.noResponse != NoResponseChoice::Warn;
    FirmwarePlan unattended = plan;
    unattended.cut.shape.watchesResponse = true;
    unattended.safety.noResponse = stops ? NoResponseChoice::Stop : NoResponseChoice::Warn;
    const TemplateWords words{{"NAME", name},
                              {"PERIOD", std::to_string(std::llround(1e6 * period))},
                              {"REPORT_EVERY", std::to_string(periodsBetweenReports(period))},
                              {"TRACKED", std::to_string(study.tracked % sensors)},
                              {"TRIP_BELOW", cFloat(trip.lower)},
                              {"TRIP_ABOVE", cFloat(trip.upper)},
                              {"STOPS_ON_NO_RESPONSE", stops ? "true" : "false"},
                              {"LEAST_INPUT", cFloat(scale.inputs.lower)},
                              {"GREATEST_INPUT", cFloat(scale.inputs.upper)},
                              {"REPORTED", std::to_string(reportedReadingsOf(study))},
                              {"READING_PLACES", placesFor(study.signalRanges[study.tracked])},
                              {"INPUT_PLACES", placesFor(plan.safety.inputLimits)}};
    return {exportAsC(unattended, name), filledTemplate(c_template::sketch, words),
            filledTemplate(c_template::wiring, words), scale};
}

SketchFiles writeSketch(const SketchExport& exported, const std::filesystem::path& parent) {
    const std::string& name = exported.controller.name;
    const std::filesystem::path folder = parent / name;
    SketchFiles files{folder / (name + ".ino"), folder / (name + "_wiring.h"), false, {}};
    writeCExport(exported.controller, folder);
    writeFile(files.sketch, [&](std::ostream& out) { out << exported.sketch; });
    std::error_code ignored;
    files.keptWiring = std::filesystem::exists(files.wiring, ignored);
    if (files.keptWiring) {
        files.advice = adviceOnKeptFile(exported, files.wiring);
    } else {
        writeFile(files.wiring, [&](std::ostream& out) { out << exported.wiring; });
        files.advice = adviceOnNewWiring(exported.scale, files.wiring.filename().string());
    }
    return files;
}

} // namespace dl
