#include "core/simulation/doubts.h"

#include "core/base/text.h"
#include "core/identification/hidden_state.h"
#include "core/identification/input_effect.h"
#include "core/identification/search_start.h"
#include "core/simulation/simulation.h"

namespace dl {
namespace {

Condition dataFault(std::string title, std::string finding, std::string advice) {
    return {"data", Status::Fail, std::move(title), std::move(finding), std::move(advice), {lookAtData()}};
}

std::optional<Tracking> failureUnder(Simulation simulation, std::span<const Assignment> changes) {
    for (const Assignment& change : changes) {
        simulation.apply(change);
    }
    // A level that lasts far longer than the plant needs shows nothing more.
    const std::size_t longestHold = std::max<std::size_t>(1000, simulation.study().tuned->hold);
    if (simulation.options().target.hold > longestHold) {
        simulation.change(Key::ReferenceHold, static_cast<double>(longestHold));
    }
    const Target& target = simulation.options().target;
    const std::size_t end =
        std::clamp<std::size_t>(target.cycle(), std::max<std::size_t>(300, 2 * target.hold),
                                std::max<std::size_t>(4000, 2 * target.hold));
    simulation.runTo(end, Progress());
    const RunFacts facts = simulation.facts();
    const RunStretch& played = facts.stretches.back();
    if (simulation.diverged()) {
        return Tracking{.steps = 1, .squaredErrors = INFINITY};
    }
    const Tracking& tracking = played.judged.steps > 0 ? played.judged : played.latest;
    return tracking.fails() ? std::optional(tracking) : std::nullopt;
}

struct Suspect {
    std::string advice;
    Fix fix;
};

/// Changes that need no new training, so that each can be tried at once.
std::vector<Suspect> liveSuspects(const Simulation& start) {
    const Study& study = start.study();
    const RunOptions& run = start.options();
    std::vector<Suspect> suspects;
    const double width = study.design().scaledInputLimits().width();
    for (const double sigma :
         {run.regulator.tuning.strip.sigma + width / 4, run.regulator.tuning.strip.sigma + 2 * width}) {
        const std::string text = roundedText(std::min(sigma, 1e6), 2);
        suspects.push_back({"The data are not at fault: the strip holds the input back, and with σ = " +
                                text + " the loop tracks.",
                            fixBy("Set σ to " + text, Key::Sigma, text)});
    }
    if (run.regulator.tuning.learning.mode == LearningMode::Frozen) {
        suspects.push_back(
            {"The trained controller is not good enough to be frozen. With learning on, the loop tracks.",
             fixBy("Turn learning on", Key::LearningMode, "adaptive")});
    }
    if (run.target.kind == TargetKind::Steps && run.target.hold < 1000) {
        const std::string hold = std::to_string(std::max(study.tuned->hold, 4 * run.target.hold));
        suspects.push_back({"The targets change before the plant can reach them. With a hold of " + hold +
                                " steps the loop tracks.",
                            fixBy("Hold each level for " + hold + " steps", Key::ReferenceHold, hold)});
    } else if (run.target.kind == TargetKind::Sine || run.target.kind == TargetKind::Ramp) {
        const std::string period = std::to_string(
            std::min<std::size_t>(4 * std::max(study.tuned->hold, run.target.period), 1'000'000'000));
        suspects.push_back({"The target swings faster than the plant can follow.",
                            fixBy("Slow it to " + period + " steps a swing", Key::ReferencePeriod, period)});
    }
    if (!study.settings.isAutomatic(Key::ReferenceLevels)) {
        suspects.push_back({"The targets are out of reach. Between levels inside the data the loop tracks.",
                            fixBy("Use the automatic targets", Key::ReferenceLevels, "auto")});
    }
    return suspects;
}

Suspect likelySuspect(const Study& study, const Tracking& failure) {
    const Settings& settings = study.settings;
    if (!study.sensing &&
        (study.identification ? study.identification->isUsable() : !study.seesPlantState())) {
        return {"The sensors do not show the plant's whole state, and the observer is off.",
                {"Turn the observer on",
                 {{setting(Key::Observer).name, "on"},
                  {setting(Key::DataLags).name, "0"},
                  {setting(Key::DataVelocity).name, "false"}}}};
    }
    if (settings.text(Key::Preset) == "paper") {
        return {"The published scheme alone often tracks poorly.",
                fixBy("Use the preset recommended", Key::Preset, "recommended")};
    }
    if (!shapesReference(study)) {
        return {"Unshaped targets ask for moves that no single input can make.",
                fixBy("Turn shaping on", Key::ReferenceShaping, "true")};
    }
    Fix automatic{"Let the program choose"};
    for (const Key key : {Key::KernelWidth, Key::ShaperInputCost, Key::ShaperRateCost, Key::ReferenceIntegral,
                          Key::ModelOrder, Key::ModelDelay, Key::ObserverLoadNoise, Key::ObserverInputNoise,
                          Key::SlabShare}) {
        if (settings.isGiven(key) && !settings.isAutomatic(key)) {
            automatic.changes.push_back({setting(key).name, "auto"});
        }
    }
    if (!automatic.changes.empty()) {
        return {"Values that were set by hand, such as " + automatic.changes.front().name +
                    ", may be at fault.",
                automatic};
    }
    return {failure.atLimit > failure.steps / 2
                ? "The input sits at a limit: the actuator is too weak for these targets."
                : "These data do not teach the plant well enough. Gather more, with inputs held long enough "
                  "to reach the targets.",
            lookAtData()};
}

std::optional<Condition> rehearseLoop(const Study& study) {
    Study bare = study;
    bare.events.clear();
    const Simulation start(std::make_shared<const Study>(std::move(bare)));
    const std::optional<Tracking> failure = failureUnder(start, {});
    if (!failure) {
        return std::nullopt;
    }
    Condition fault{"rehearsal", Status::Fail, "The loop fails in rehearsal",
                    std::isfinite(failure->error()) ? "It stays " + roundedText(100 * failure->error(), 2) +
                                                          "% of the span off its targets"
                                                    : "It diverges"};
    for (Suspect& suspect : liveSuspects(start)) {
        if (!failureUnder(start, suspect.fix.changes)) {
            fault.advice = std::move(suspect.advice);
            fault.fixes = {std::move(suspect.fix)};
            return fault;
        }
    }
    Suspect likely = likelySuspect(study, *failure);
    fault.advice = std::move(likely.advice);
    fault.fixes = {std::move(likely.fix)};
    return fault;
}

} // namespace

Evidence evidenceOf(const Study& study, const Progress& progress) {
    const bool hidden = study.seesPlantState() && study.identification && study.settings.usesDataFile() &&
                        hidesState(*study.data);
    return {testProviso(study.design(), trainingOptionsOf(study), progress),
            study.seesPlantState() && !hidden};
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

const std::optional<Condition>& faultInRehearsal(const Study& study) {
    return study.rehearsed->get([&] {
        const bool kernel =
            study.settings.choice<ControllerKind>(Key::ControllerKind) == ControllerKind::Kernel;
        return kernel && !study.doubts.data ? rehearseLoop(study) : std::nullopt;
    });
}

} // namespace dl
