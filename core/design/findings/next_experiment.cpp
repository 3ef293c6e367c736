#include "core/design/findings/next_experiment.h"

#include "core/base/text.h"
#include "core/import/table/time_axis.h"
#include "core/model/fitting/structure_search.h"

namespace dl {
namespace {

/// The inputs that hold the targets on the model. An integrator has only one, and gets the recorded inputs.
Interval holdingInputs(const Identification& found, Interval targets) {
    const SampledModel model(found.model);
    const auto inputFor = [&](double target) {
        return found.scaling.input.physical(model.inputCurve().inverse(
            model.steadyInput(model.steadyStateAt(found.scaling.states[found.tracked].scaled(target)))));
    };
    const Interval inputs = rangeOf(std::array{inputFor(targets.lower), inputFor(targets.upper)});
    return inputs.width() > found.scaling.input.halfRange / 20 && std::isfinite(inputs.width())
               ? inputs
               : found.scaling.input.physical({-1, 1});
}

Interval withinLimits(Interval inputs, const ModelStage& stage) {
    const Interval limits = stage.inputLimits;
    const Interval within{limits.clamp(inputs.lower), limits.clamp(inputs.upper)};
    return within.width() > 0 ? within : limits;
}

/// With round numbers.
ExperimentPlan planOver(Interval inputs, double hold) {
    constexpr std::array kShares{0.5, 0.9, 0.1, 0.3, 1.0, 0.7, 0.0, 0.6, 0.4, 0.8, 0.2, 0.5};
    ExperimentPlan plan{.hold = static_cast<std::size_t>(
                            setting(Key::DataHold).range.clamp(roundedValue(std::max(hold, 10.0), 2)))};
    const double unit = std::pow(10.0, std::floor(std::log10(inputs.width() / 10)));
    const Interval units{std::ceil(inputs.lower / unit), std::floor(inputs.upper / unit)};
    for (const double share : kShares) {
        // Adding 0 turns −0 into 0.
        plan.levels.push_back(roundedValue(unit * std::round(units.at(share)), 12) + 0.0);
    }
    return plan;
}

/// How far beyond the record's furthest input, on the side of that sign, an actuator of unknown range may be
/// asked to go: not at all if it has rested there, and never past a usual full scale, such as 100% or 255.
double furthestInput(const std::vector<double>& inputs, double side) {
    constexpr std::array kFullScales{0.0,  1.0,   5.0,   10.0,   12.0,   20.0,
                                     24.0, 100.0, 255.0, 1000.0, 1023.0, 4095.0};
    const Interval recorded = rangeOf(inputs);
    const double end = side > 0 ? recorded.upper : recorded.lower;
    if (50 * std::ranges::count(inputs, end) > std::ssize(inputs)) {
        return end;
    }
    const double wanted = side * end + recorded.width() / 2;
    const auto* const full = std::ranges::lower_bound(kFullScales, side * end);
    return side * (full == kFullScales.end() ? wanted : std::min(wanted, *full));
}

} // namespace

bool isThin(const ModelStage& stage) {
    constexpr double kDoubtfulGain = 0.1;
    const Identification* found = stage.identification.get();
    if (!stage.observesStructure() || !found->uncertainty) {
        return false;
    }
    const Excitation excitation = excitationOf(stage.data->wholeRecord());
    // A relay never gives a value between its two.
    const bool lacksLevels = excitation.levels <= 2 && !stage.actuator.isRelay();
    return excitation.moves < kMovesToSpareRows || lacksLevels ||
           found->uncertainty->loopGain > kDoubtfulGain;
}

ExperimentPlan nextExperiment(const ModelStage& stage, Interval targets) {
    constexpr double kResponsesInAHold = 1.5;
    const TrainingData& data = stage.data->wholeRecord();
    const Identification& found = *stage.identification;
    return planOver(withinLimits(holdingInputs(found, targets), stage),
                    kResponsesInAHold * responseRows(found.model, static_cast<double>(data.rows())));
}

ExperimentPlan exploringExperiment(const ModelStage& stage) {
    const TrainingData& data = stage.data->wholeRecord();
    const Interval recorded = rangeOf(data.input.values);
    // Few levels are likely the actuator's own limits.
    const Interval inputs =
        stage.limitsAreGiven || excitationOf(data).hasFewLevels()
            ? withinLimits({recorded.at(-0.5), recorded.at(1.5)}, stage)
            : Interval{furthestInput(data.input.values, -1), furthestInput(data.input.values, 1)};
    return planOver(inputs, static_cast<double>(data.rows()) / 10);
}

Interval clearOf(Interval trip, Interval targets) {
    const double room = std::min(targets.width(), trip.width()) / 4;
    const Interval allowed{trip.lower + room, trip.upper - room};
    return {allowed.clamp(std::min(targets.lower, allowed.upper - room)),
            allowed.clamp(std::max(targets.upper, allowed.lower + room))};
}

std::string inWords(const ExperimentPlan& plan, const TrainingData& data) {
    Texts levels;
    std::ranges::transform(plan.levels, std::back_inserter(levels),
                           [](double level) { return roundedText(level, 6); });
    const double seconds = static_cast<double>(plan.hold) * data.sampleTime;
    return "Record " + inQuotes(data.input.name) + " at " + join(levels, ", ") +
           (data.input.unit.empty() ? "" : " " + data.input.unit) + " in turn, for " +
           (seconds > 0 ? roundedText(seconds) + " s each (" +
                              table::durationText(seconds * static_cast<double>(levels.size())) + " in all)."
                        : std::to_string(plan.hold) + " rows each.");
}

} // namespace dl
