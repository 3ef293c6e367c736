#include "core/study/doubts.h"

#include "core/base/text.h"
#include "core/identification/hidden_state.h"
#include "core/identification/input_effect.h"
#include "core/identification/search_start.h"
#include "core/study/options.h"

namespace dl {
namespace {

Condition dataFault(std::string title, std::string finding, std::string advice) {
    return {"data", Status::Fail, std::move(title), std::move(finding), std::move(advice), {lookAtData()}};
}

} // namespace

Evidence evidenceOf(const Study& study, const Progress& progress) {
    const bool hidden = study.seesPlantState() && study.identification && study.settings.usesDataFile() &&
                        hidesState(*study.data);
    return {validateOnHeldOut(study.design(), trainingOptionsOf(study), progress),
            study.seesPlantState() && !hidden, study.scheme()};
}

double plantMisfitOf(const Study& study) {
    if (!study.seesPlantState()) {
        return 0;
    }
    const Calibration& calibration = study.design().calibration();
    const Scaling& scaling = calibration.scaling;
    const PlantConditions conditions = trainingConditionsOf(*study.plant, study.settings);
    State noise;
    for (std::size_t axis = 0; axis < calibration.states(); ++axis) {
        noise.push_back((conditions.disturbance[axis] + conditions.sensorNoise[axis] +
                         study.wiring.resolution[axis] / 2) /
                        scaling.states[axis].halfRange);
    }
    double squares = 0;
    for (const Sample& sample :
         study.settings.usesDataFile() ? study.design().samples() : std::span<const Sample>()) {
        State error = scaling.scaled(study.plant->advance(
            scaling.physical(sample.state), scaling.input.physical(sample.input), conditions.constants));
        std::ranges::transform(error, sample.next, error.begin(), std::minus());
        squares += allFinite(error) ? std::pow(length(error, calibration.norm), 2) : INFINITY;
    }
    return std::sqrt(squares / static_cast<double>(study.design().samples().size())) +
           length(noise, calibration.norm);
}

std::optional<Condition> faultOfData(const Study& study) {
    const TrainingData& data = *study.data;
    const bool measured = study.settings.usesDataFile();
    if (const std::optional<std::size_t> signal = explodingSignal(data)) {
        Condition fault = dataFault("The experiment ran away",
                                    inQuotes(data.states[*signal].name) + " grew to " +
                                        roundedText(data.states[*signal].values.back()) +
                                        ", which dwarfs the rest of the record",
                                    "The plant is unstable. Record it under a rough feedback, with dither.");
        if (!measured && study.plant->feedback.law) {
            fault.fixes = {fixBy("Use the feedback experiment", Key::DataExperiment, "feedback")};
        } else if (!measured) {
            fault.advice += " A line “feedback = …” in its equations does that.";
        }
        return fault;
    }
    if ((study.identification && study.identification->isUsable()) || !hidesState(data)) {
        return std::nullopt;
    }
    const std::size_t sensor = study.tracked() % data.measuredStates;
    const std::string input = inQuotes(data.input.name);
    const std::string signal = inQuotes(data.states[sensor].name);
    const InputEffect effect = inputEffect(data, sensor);
    if (effect.fold) {
        const Interval inputs = rangeOf(data.input.values);
        const std::string fold =
            roundedText(std::abs(*effect.fold) < inputs.width() / 25 ? 0 : *effect.fold, 2);
        Condition fault = dataFault(
            "No inverse exists",
            "The effect of " + input + " on " + signal + " turns round near " + fold +
                ", so two inputs look alike",
            "Keep the input to one side of that. If the sensor loses the sign, measure a signed output.");
        if (!measured) {
            fault.fixes = {fixBy("Keep the input above " + fold, Key::InputMin, fold)};
        }
        return fault;
    }
    if (study.identification && looksUnsigned(data, sensor)) {
        return dataFault(
            "No inverse exists",
            input + " takes both signs, but " + signal +
                " comes down to zero and never below, and no model fits",
            "If the sensor loses the sign, opposite inputs look alike, whatever the thinning. Measure a "
            "signed output. If it does not, the input may have no effect: check the actuator's power.");
    }
    bool movesAny = effect.shows;
    for (std::size_t other = 0; other < data.measuredStates && !measured; ++other) {
        movesAny = movesAny || inputEffect(data, other).shows;
    }
    if (!movesAny) {
        const std::string sought =
            study.identification && study.settings.isAutomatic(Key::ModelDelay)
                ? " up to " + std::to_string(longestDeadTimeSought(data.wholeRecord())) + " rows"
                : "";
        const std::string advice = measured
                                       ? "Check which column is the input, and that the actuator had power."
                                       : "Check the plant, or hold each input of the experiment for longer.";
        return dataFault(
            "The input has no effect", "At no dead time" + sought + " does " + input + " move " + signal,
            advice + (sought.empty() ? "" : " A longer dead time must be given, as model.delay."));
    }
    if (study.identification) {
        return dataFault(
            "No model fits the record",
            "The best explains " + roundedText(100 * std::max(0.0, study.identification->explained), 2) +
                "% of the held-out moves of " + signal,
            "Something besides " + input +
                " drives the plant, or noise drowns it. Record again, with larger and longer steps.");
    }
    return std::nullopt;
}

} // namespace dl
