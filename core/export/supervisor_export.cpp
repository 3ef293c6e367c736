#include "core/export/supervisor_export.h"

#include "core/run/expected_response.h"
#include "firmware_templates.h"

namespace dl {
namespace {

void emitConditioner(CProgram& out, const ModelStage& stage, const RunOptions& options) {
    const std::size_t sensors = stage.wiring.sensors.size();
    const std::vector<SignalBounds> bounds = signalBoundsOf(stage);
    std::vector<double> steps;
    std::vector<double> periods;
    for (const SignalBounds& signal : std::span(bounds).first(sensors)) {
        steps.push_back(signal.largestStep);
        periods.push_back(signal.wrapPeriod);
    }
    out.whole("HOLDS_OUTLIERS", options.regulator.tuning.learning.rejectsOutliers ? 1 : 0);
    out.whole("MOST_HELD", SignalConditioner::kMostHeld);
    out.whole("FIRST_READINGS", SignalConditioner::kFirstReadings);
    out.number("believed_range", 1 + 2 * SignalConditioner::kRangeMargin);
    out.list("largest_steps", steps, "Physical: a reading that changes by more in a step has leapt.");
    std::vector<std::string> fields{"float last_values" + cLength(sensors + stage.data->disturbances.size()) +
                                        "; /* the readings */",
                                    "short readings_taken, held;"};
    const bool wraps = std::ranges::max(periods) > 0;
    out.whole("WRAPS", wraps ? 1 : 0, "whether a reading is an angle or a counter");
    if (wraps) {
        out.list("wrap_periods", periods);
        out.number("lowest_own_target", options.target.range().lower);
        out.number("highest_own_target", options.target.range().upper);
        fields.insert(fields.end(), {"float target_turns;", "short counts_turns;"});
    }
    out.addPart(c_template::conditioning, fields);
}

void emitMonitor(CProgram& out, const ExpectedResponse& expected) {
    const auto finite = [](double level) { return Interval{-1e37, 1e37}.clamp(level); };
    CRows rows;
    for (const LimitResponse& response : expected.atLimit) {
        rows.push_back({response.direction, static_cast<double>(response.patience), response.headway,
                        finite(response.weakLevel), finite(response.fullLevel),
                        finite(response.recordedLevel)});
    }
    out.table("at_limit", rows, rows.front().size(),
              "What the model does at the lower and the upper limit of the input.");
    out.whole("SETTLES", expected.settles ? 1 : 0, "under a steady input");
    out.number("least_effective", expected.effectiveInputs.lower);
    out.number("most_effective", expected.effectiveInputs.upper);
    out.number("watch_smoothing", expected.smoothing);
    out.number("still_band", expected.stillBand, "within which the filtered reading has not moved");
    out.number("lag_rate", expected.lagRate, "the share of a change of the input that shows in each step");
    out.number("change_to_move", expected.changeToMove, "of the input, for a move far beyond that band");
    out.number("change_to_show", expected.changeToShow, "and for one that the sensor must resolve");
    out.number("large_error", expected.largeError);
    out.number("steady_input_at_zero", expected.steadyInputAtZero);
    out.number("steady_input_slope", expected.steadyInputSlope);
    out.addPart(c_template::response_monitor,
                {"float watch[10]; /* the response monitor */", "short side, moves, fallen, no_response;"});
}

} // namespace

void emitSupervisor(CProgram& out, const FirmwarePlan& plan, const RunOptions& options) {
    emitConditioner(out, plan.study(), options);
    if (plan.cut.shape.watchesResponse) {
        out.whole("STOPS_ON_NO_RESPONSE", plan.safety.noResponse == NoResponseChoice::Stop ? 1 : 0);
        emitMonitor(out, expectedResponseOf(plan.study()));
    } else {
        out.addPart(c_template::no_response_monitor);
    }
}

} // namespace dl
