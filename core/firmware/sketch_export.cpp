#include "core/firmware/sketch_export.h"

#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/text.h"
#include "core/codegen/c_text.h"
#include "firmware_templates.h"

#include <ostream>

namespace dl {
namespace {

/// Enough to show a ten-thousandth of the range.
std::string placesFor(Interval range) {
    return std::to_string(std::lround(Interval{0, 12}.clamp(std::ceil(4 - std::log10(range.width())))));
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
    return kPeriods.contains(period) ? ""
                                     : "A sketch keeps periods from 2 ms to 1,000 s, and this one is " +
                                           roundedText(period) + " s.";
}

Interval tripLimitsOf(const FirmwarePlan& plan) {
    const Study& study = plan.study();
    // The sketch trips on an angle as it is read, with or without a sign.
    const double period = study.data->states[study.tracked()].wrapPeriod;
    Interval known =
        hull(study.signalRanges[study.tracked()], runOptionsOf(study, study.settings).target.range());
    known = period > 0 ? hull(known, {-period / 2, period}) : known;
    const Interval given = plan.safety.trip;
    return {std::isfinite(given.lower) ? given.lower : known.at(-0.5),
            std::isfinite(given.upper) ? given.upper : known.at(1.5)};
}

SketchExport exportAsSketch(const FirmwarePlan& plan, const std::string& name) {
    // Printing takes an Uno about 2 ms a line.
    constexpr double kSecondsBetweenReports = 0.02;
    const Study& study = plan.study();
    const double period = study.data->sampleTime;
    if (const std::string obstacle = obstacleToSketch(*plan.budget.board, period); !obstacle.empty()) {
        throw InputError(obstacle);
    }
    if (name == "Arduino") {
        throw InputError("The name Arduino is that of the board's own header. Choose another identifier.");
    }
    const std::size_t sensors = study.wiring.sensors.size();
    const Interval trip = tripLimitsOf(plan);
    const TemplateWords words{
        {"NAME", name},
        {"PERIOD", std::to_string(std::llround(1e6 * period))},
        {"REPORT_EVERY", std::to_string(std::lround(std::ceil(kSecondsBetweenReports / period)))},
        {"TRACKED", std::to_string(study.tracked() % sensors)},
        {"TRIP_BELOW", cFloat(trip.lower)},
        {"TRIP_ABOVE", cFloat(trip.upper)},
        // The Rig tab takes no longer lines.
        {"REPORTED", std::to_string(std::min(sensors + study.data->disturbances.size(), kMaxStates - 2))},
        {"READING_PLACES", placesFor(study.signalRanges[study.tracked()])},
        {"INPUT_PLACES", placesFor(plan.safety.inputLimits)}};
    return {exportAsC(plan, name), filledTemplate(c_template::sketch, words),
            filledTemplate(c_template::wiring, words)};
}

SketchFiles writeSketch(const SketchExport& exported, const std::filesystem::path& parent) {
    const std::string& name = exported.controller.name;
    const std::filesystem::path folder = parent / name;
    SketchFiles files{folder / (name + ".ino"), folder / (name + "_wiring.h"), false};
    writeCExport(exported.controller, folder);
    writeFile(files.sketch, [&](std::ostream& out) { out << exported.sketch; });
    std::error_code ignored;
    files.keptWiring = std::filesystem::exists(files.wiring, ignored);
    if (!files.keptWiring) {
        writeFile(files.wiring, [&](std::ostream& out) { out << exported.wiring; });
    }
    return files;
}

} // namespace dl
