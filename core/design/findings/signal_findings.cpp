#include "core/design/findings/signal_findings.h"

#include "core/base/text.h"
#include "core/model/diagnostics/excitation.h"
#include "core/model/diagnostics/feedback.h"
#include "core/model/fitting/structure_search.h"

#include <set>

namespace dl {

std::optional<Condition> inseparableDisturbance(const TrainingData& data) {
    constexpr double kHopeless = 0.98;
    const TrainingData& whole = data.wholeRecord();
    std::optional<Condition> found;
    double most = kMovedTogether;
    for (const Signal& disturbance : whole.disturbances) {
        if (const double shared = sharedVariance(whole.input, disturbance); shared > most) {
            most = shared;
            found = {kDisturbanceCondition,
                     shared > kHopeless ? Status::Fail : Status::Warning,
                     "The record cannot tell " + inQuotes(whole.input.name) + " and " +
                         inQuotes(disturbance.name) + " apart",
                     "They moved together, and share " + roundedText(100 * shared, 2) + "% of their variance",
                     "The gain of each is in doubt. Record again, and move the input on its own.",
                     {lookAtData()}};
        }
    }
    return found;
}

std::optional<std::size_t> suggestedCycle(const ModelStage& stage) {
    constexpr std::size_t kLeastPulses = 3;
    if (!stage.fromFile || stage.retrained || stage.actuator.isRelay()) {
        return std::nullopt;
    }
    const TrainingData& whole = stage.data->wholeRecord();
    const std::vector<double>& input = whole.input.values;
    const std::size_t mostValues = whole.opposingInput.empty() ? 2 : 3;
    // A row in which the relay switched may hold the mean of both values.
    std::set<double> held;
    std::vector<std::size_t> rises;
    for (std::size_t row = 1; row < input.size() && held.size() <= mostValues; ++row) {
        if (input[row] == input[row - 1]) {
            held.insert(input[row]);
        } else if (input[row] > input[row - 1] && (row == 1 || input[row - 1] <= input[row - 2])) {
            rises.push_back(row);
        }
    }
    const auto atHeld = std::ranges::count_if(input, [&](double value) { return held.contains(value); });
    if (held.size() > mostValues || rises.size() < kLeastPulses || 10 * atHeld < 8 * std::ssize(input)) {
        return std::nullopt;
    }
    std::vector<double> periods;
    for (std::size_t index = 1; index < rises.size(); ++index) {
        periods.push_back(static_cast<double>(rises[index] - rises[index - 1]));
    }
    const auto middle = periods.begin() + std::ssize(periods) / 2;
    std::ranges::nth_element(periods, middle);
    // A thermostat's own cycle lets the signal swing far. One that is short against the plant does not.
    constexpr double kCyclesInResponse = 10;
    const double quick =
        stage.identification
            ? responseRows(stage.identification->model, static_cast<double>(whole.rows())) / kCyclesInResponse
            : *middle;
    return static_cast<std::size_t>(std::max(2.0, std::round(roundedValue(std::min(*middle, quick), 2))));
}

std::vector<Condition> warningsOnSignals(const ModelStage& stage) {
    const TrainingData& data = *stage.data;
    std::vector<Condition> warnings;
    if (!data.disturbances.empty() && !stage.usesObserver) {
        warnings.push_back({kDisturbanceCondition,
                            Status::Warning,
                            "The measured disturbances go unused",
                            "",
                            "They enter through the observer, which is off.",
                            {fixBy("Turn the observer on", Key::Observer, "on")}});
    } else if (const auto together = stage.retrained ? std::nullopt : inseparableDisturbance(data);
               together && together->status == Status::Warning) {
        warnings.push_back(*together);
    }
    if (const std::optional<std::size_t> cycle = suggestedCycle(stage)) {
        const std::string steps = std::to_string(*cycle);
        const std::string time =
            data.sampleTime > 0 ? " (" + roundedText(static_cast<double>(*cycle) * data.sampleTime) + " s)"
                                : "";
        warnings.push_back(
            {kRelayCondition,
             Status::Warning,
             "The input may be a relay",
             inQuotes(data.input.name) +
                 " is only ever on or off in the record, but the controller asks for values between",
             "If the actuator cannot give those, set input.cycle. A cycle of " + steps + " steps" + time +
                 " would suit this plant.",
             {fixBy("Switch in cycles of " + steps + " steps", Key::InputCycle, steps)}});
    } else if (stage.fromFile && !stage.retrained && !stage.limitsAreGiven && !stage.actuator.isRelay() &&
               stage.plant->name == kFittedPlant && excitationOf(data.wholeRecord()).hasFewLevels()) {
        const auto [lower, upper] = stage.inputLimits;
        const std::string range = roundedText(lower, 5) + " to " + roundedText(upper, 5);
        warnings.push_back(
            {"input_range",
             Status::Warning,
             "The actuator's range is a guess",
             "The controller keeps " + inQuotes(data.input.name) + " within the record's " + range,
             "A few steps seldom span it. Give the true range in input.min and input.max.",
             {{range + " is right",
               {{setting(Key::InputMin).name, exactText(lower)},
                {setting(Key::InputMax).name, exactText(upper)}}}}});
    }
    return warnings;
}

} // namespace dl
