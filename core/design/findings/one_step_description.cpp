#include "core/design/findings/one_step_description.h"

#include "core/design/findings/second_signal_description.h"
#include "core/model/one_step/one_step_fit.h"

namespace dl {

Texts describeModel(const OneStepFit& fit, const TrainingData& data) {
    const OneStepModel& model = fit.fitted.model;
    const KernelNetwork& network = model.network();
    const auto counted = [](std::size_t count, const std::string& thing) {
        return (count == 0 ? "no" : std::to_string(count)) + " " + thing + (count == 1 ? "" : "s");
    };
    const std::size_t hidden = model.states() - model.sensors();
    Texts curved;
    for (std::size_t sensor = 0; sensor < model.sensors(); ++sensor) {
        if (network.sharpness[sensor] > 0) {
            curved.push_back(inQuotes(data.states[sensor].name));
        }
    }
    if (length(std::span(network.sharpness).subspan(model.sensors(), hidden), Norm::Infinity) > 0) {
        curved.emplace_back(hidden == 1 ? "the hidden state" : "the hidden states");
    }
    if (network.sharpness.back() > 0) {
        curved.push_back(inQuotes(data.input.name));
    }
    const Signal& tracked = data.states[fit.tracked];
    const Interval levels = fit.scaling.states[fit.tracked].physical(fit.fitted.steady.levels());
    Texts sentences{
        "It foretells each step from the one before, with " + counted(hidden, "hidden state") + " and " +
            (model.delay() == 0 ? "no dead time." : "a dead time of " + counted(model.delay(), "step") + "."),
        curved.empty() ? "It is linear."
                       : "Its " + counted(network.centres.size(), "kernel") + " bend it along " +
                             join(curved, " and ") + ".",
        "It can rest with " + inQuotes(tracked.name) + " from " + roundedText(levels.lower) + " to " +
            roundedText(levels.upper) + (tracked.unit.empty() ? "" : " " + tracked.unit) + "."};
    std::ranges::move(describePaths(fit.fitted.paths, fit.scaling, fit.tracked, data),
                      std::back_inserter(sentences));
    return sentences;
}

std::string describeChange(const OneStepFit& before, const OneStepFit& after, const TrainingData& data) {
    constexpr double kWorthTelling = 0.1;
    const double level =
        after.scaling.states[after.tracked].scaled(rangeOf(data.states[after.tracked].values).middle());
    // An input may take a step for each state to reach the tracked one.
    const auto effectOfInput = [&](const RestingModel& each) {
        constexpr double kNudge = 0.05;
        const SteadyState rest = each.steady.at(each.steady.levels().clamp(level));
        State state = rest.state;
        for (std::size_t step = 0; step < state.size(); ++step) {
            state = each.model.next(state, rest.input + kNudge);
        }
        return state[after.tracked] - rest.state[after.tracked];
    };
    Texts changes;
    if (const std::size_t old = before.fitted.model.delay(), now = after.fitted.model.delay(); old != now) {
        changes.push_back("dead time " + std::to_string(old) + " → " + std::to_string(now) + " steps");
    }
    if (const double factor = effectOfInput(after.fitted) / effectOfInput(before.fitted);
        std::isfinite(factor) && std::abs(factor - 1) > kWorthTelling) {
        changes.push_back("gain ×" + roundedText(factor, 2));
    }
    return changes.empty() ? "other dynamics" : join(changes, ", ");
}

} // namespace dl
