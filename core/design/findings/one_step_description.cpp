#include "core/design/findings/one_step_description.h"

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
    return {
        "It foretells each step from the one before, with " + counted(hidden, "hidden state") + " and " +
            (model.delay() == 0 ? "no dead time." : "a dead time of " + counted(model.delay(), "step") + "."),
        curved.empty() ? "It is linear."
                       : "Its " + counted(network.centres.size(), "kernel") + " bend it along " +
                             join(curved, " and ") + ".",
        "It can rest with " + inQuotes(tracked.name) + " from " + roundedText(levels.lower) + " to " +
            roundedText(levels.upper) + (tracked.unit.empty() ? "" : " " + tracked.unit) + "."};
}

} // namespace dl
