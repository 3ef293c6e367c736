#include "core/design/findings/record_findings.h"

#include "core/base/text.h"
#include "core/design/findings/description.h"
#include "core/design/findings/model_test.h"
#include "core/design/findings/next_experiment.h"
#include "core/design/findings/signal_findings.h"

#include "core/import/repair/warm_up.h"
#include "core/model/diagnostics/feedback.h"
#include "core/model/diagnostics/hidden_state.h"
#include "core/model/diagnostics/hunting.h"
#include "core/model/diagnostics/input_effect.h"
#include "core/model/diagnostics/judgement.h"
#include "core/model/fitting/search_start.h"
#include "core/model/one_step/one_step_fit.h"
#include "core/model/small_signal.h"

namespace dl {
namespace {

Condition dataFault(std::string title, std::string finding, std::string advice) {
    return {"data", Status::Fail, std::move(title), std::move(finding), std::move(advice), {lookAtData()}};
}

std::string mendingExperiment(const ModelStage& stage) {
    return inWords(exploringExperiment(stage), *stage.data);
}

/// A loop that starts away from its set-point does show the plant, with the sign that the controller implies.
std::optional<Condition> hiddenByFeedback(const ModelStage& stage, std::size_t sensor) {
    constexpr double kConvincing = 0.85;
    const std::optional<RecordedFeedback> feedback = feedbackAtOneSetPoint(stage.data->wholeRecord(), sensor);
    const Identification* found = stage.identification.get();
    if (!feedback || (feedback->startsAway && found != nullptr && found->explained > kConvincing &&
                      !found->leansOnSensor(*stage.data) &&
                      SmallSignalModel(found->model, 0).actsDirectly() == feedback->opposesSignal)) {
        return std::nullopt;
    }
    return dataFault(
        "Feedback hides the plant",
        inQuotes(stage.data->input.name) + " only answers " + inQuotes(stage.data->states[sensor].name) +
            ", as a controller at one set-point does, so the record shows that controller",
        "Step the set-point up and down, or put the controller in manual. " + mendingExperiment(stage));
}

std::optional<Condition> signInDoubt(const ModelStage& stage) {
    if (!stage.usesObserver || !leavesSignInDoubt(*stage.identification, *stage.data, stage.modelChoice)) {
        return std::nullopt;
    }
    return dataFault("The sign of the gain is in doubt",
                     "The record does not tell whether more " + inQuotes(stage.data->input.name) +
                         " raises or lowers " +
                         inQuotes(stage.data->states[stage.identification->tracked].name),
                     "A controller of the wrong sign runs away. " + mendingExperiment(stage));
}

std::optional<Condition> failedOneStepModel(const ModelStage& stage) {
    // The last quarter of fewer rows proves nothing.
    constexpr std::size_t kRowsToJudge = 100;
    if (!stage.fromFile || !stage.oneStep || stage.oneStep->isUsable() || stage.data->rows() < kRowsToJudge) {
        return std::nullopt;
    }
    const FitReport& fit = stage.oneStep->report;
    return dataFault(
        "No model fits the record", measureOf(fit) + " on the last quarter: " + fitsInWords(stage, fit),
        "Something besides " + inQuotes(stage.data->input.name) +
            " drives the plant, or the plant has changed during the record. " + mendingExperiment(stage));
}

/// A model that first goes the wrong way, and so slowly that the record hardly sees it turn, has its sign at
/// rest from what may be a drift.
std::optional<Condition> signFromDrift(const ModelStage& stage) {
    const Identification& found = *stage.identification;
    const TrainingData& data = stage.data->wholeRecord();
    // An input that glides along one course shows its slow effect once, and no rows are left to test that on.
    const bool isUntested = stage.modelChoice.weighsSteps && found.judging == Judging::WholeRecord &&
                            excitationOf(data).moves >= kMovesToSpareRows &&
                            !directionOfSteps(data, found.tracked);
    const double fewestTurns = isUntested ? 30 : found.explained < 0.8 ? 5 : 1.5;
    const Interval tooSlow{0, fewestTurns / static_cast<double>(data.rows())};
    const auto turnsSlowly = [&](std::complex<double> zero) {
        return zero.imag() == 0 && tooSlow.contains(zero.real());
    };
    if (!stage.usesObserver || !stage.modelChoice.mayPredict ||
        std::ranges::none_of(zerosOf(found.model), turnsSlowly)) {
        return std::nullopt;
    }
    return dataFault("The sign of the gain is in doubt",
                     inQuotes(stage.data->states[found.tracked].name) + " answers " +
                         inQuotes(stage.data->input.name) +
                         " one way at first, and the other way so slowly that this may be a drift",
                     "A controller of the wrong sign runs away. " + mendingExperiment(stage));
}

/// From row to row, a signal's own past hides what a few steps or a smooth input do to it.
bool showsSlowEffect(const ModelStage& stage, std::size_t sensor) {
    // Three standard errors from 0.
    constexpr double kMostGainError = 1.0 / 3;
    const Identification* found = stage.identification.get();
    return directionOfSteps(stage.data->wholeRecord(), sensor).has_value() ||
           (found != nullptr && found->uncertainty && found->uncertainty->loopGain < kMostGainError &&
            std::max(found->explained, found->explainedQuickly) > kLeastExplained / 2);
}

std::optional<Condition> plainFaultOf(const ModelStage& stage) {
    const TrainingData& data = *stage.data;
    const bool measured = stage.fromFile;
    if (const std::optional<std::size_t> signal = explodingSignal(data)) {
        Condition fault = dataFault("The experiment ran away",
                                    inQuotes(data.states[*signal].name) + " grew to " +
                                        roundedText(data.states[*signal].values.back()) +
                                        ", which dwarfs the rest of the record",
                                    "The plant is unstable. Record it under a rough feedback, with dither.");
        if (!measured && stage.plant->feedback.law) {
            fault.fixes = {fixBy("Use the feedback experiment", Key::DataExperiment, "feedback")};
        } else if (!measured) {
            fault.advice += " A line “feedback = …” in its equations does that.";
        }
        return fault;
    }
    const std::size_t sensor = stage.tracked % data.measuredStates;
    if (std::optional<Condition> hidden = measured ? hiddenByFeedback(stage, sensor) : std::nullopt) {
        return hidden;
    }
    if (std::optional<Condition> together = stage.usesObserver ? inseparableDisturbance(data) : std::nullopt;
        together && together->status == Status::Fail) {
        together->name = "data";
        return together;
    }
    if (stage.observesOneStep()) {
        // That model was chosen because it follows rows that it has not seen.
        return poorHiddenStates(stage);
    }
    const bool modelled = stage.identification && stage.identification->isUsable();
    if (std::optional<Condition> drift = modelled ? signFromDrift(stage) : std::nullopt) {
        return drift;
    }
    std::optional<Condition> doubt = modelled ? signInDoubt(stage) : std::nullopt;
    // A fold or an input without effect leaves the sign in doubt too, and is the plainer cause.
    if (modelled && !doubt) {
        return std::nullopt;
    }
    if (!hidesState(data)) {
        return doubt ? doubt : failedOneStepModel(stage);
    }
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
    if (stage.identification && !modelled && looksUnsigned(data, sensor)) {
        return dataFault(
            "No inverse exists",
            input + " takes both signs, but " + signal +
                " comes down to zero and never below, and no model fits",
            "If the sensor loses the sign, opposite inputs look alike, whatever the thinning. Measure a "
            "signed output. If it does not, the input may have no effect: check the actuator's power.");
    }
    bool movesAny = effect.shows || (stage.modelChoice.weighsSteps && showsSlowEffect(stage, sensor));
    for (std::size_t other = 0; other < data.measuredStates && !measured; ++other) {
        movesAny = movesAny || inputEffect(data, other).shows;
    }
    if (!movesAny) {
        const std::string sought = stage.identification && !stage.modelChoice.delay
                                       ? " up to " +
                                             std::to_string(longestDeadTimeSought(
                                                 data.wholeRecord(), stage.identification->judging)) +
                                             " rows"
                                       : "";
        const std::string advice = measured
                                       ? "Check which column is the input, and that the actuator had power."
                                       : "Check the plant, or hold each input of the experiment for longer.";
        return dataFault(
            "The input has no effect", "At no dead time" + sought + " does " + input + " move " + signal,
            advice + (sought.empty() ? "" : " A longer dead time must be given, as model.delay."));
    }
    if (stage.identification && !modelled) {
        return dataFault(
            "No model fits the record",
            "The best explains " +
                roundedText(std::max(0.0, stage.identification->fit.percent[stage.identification->tracked]),
                            2) +
                "% of the moves of " + signal,
            "Something besides " + input +
                " drives the plant, or noise drowns it, so larger and longer steps are needed. " +
                mendingExperiment(stage));
    }
    return doubt;
}

} // namespace

double plantMisfitOf(const TuningStage& stage) {
    if (!stage.seesPlantState()) {
        return 0;
    }
    const Calibration& calibration = stage.calibration();
    const Scaling& scaling = calibration.scaling;
    const PlantConditions& conditions = stage.conditions;
    State noise;
    for (std::size_t axis = 0; axis < calibration.states(); ++axis) {
        noise.push_back((conditions.disturbance[axis] + conditions.sensorNoise[axis] +
                         stage.wiring.resolution[axis] / 2) /
                        scaling.states[axis].halfRange);
    }
    double squares = 0;
    for (const Sample& sample : stage.fromFile ? stage.trainingSet().samples() : std::span<const Sample>()) {
        State error = scaling.scaled(nextState(*stage.plant, scaling.physical(sample.state),
                                               scaling.input.physical(sample.input), conditions));
        std::ranges::transform(error, sample.next, error.begin(), std::minus());
        squares += allFinite(error) ? std::pow(length(error, calibration.norm), 2) : INFINITY;
    }
    return std::sqrt(squares / static_cast<double>(stage.trainingSet().samples().size())) +
           length(noise, calibration.norm);
}

std::optional<Condition> faultOfData(const ModelStage& stage) {
    std::optional<Condition> fault = plainFaultOf(stage);
    const TrainingData& data = stage.data->wholeRecord();
    const std::optional<double> band =
        fault && stage.fromFile ? huntingBandOf(data, stage.tracked % data.measuredStates) : std::nullopt;
    if (!band) {
        const bool warmsUp =
            stage.fromFile && importing::looksLikeWarmUp(
                                  data.input.values, data.states[stage.tracked % data.measuredStates].values);
        // Without the step that it began with, one glide of the input fits plants of any gain.
        if (warmsUp && !fault && stage.modelChoice.weighsSteps && !excitationOf(data).hasFewLevels()) {
            fault = dataFault("The record lacks its first step",
                              inQuotes(data.input.name) +
                                  " only eases off from its first value, which does not tell the gain",
                              mendingExperiment(stage));
        }
        if (warmsUp && fault) {
            fault->advice =
                "This looks like a warm-up. If the plant was at rest until the first row, the record does "
                "show it: give the earlier input, such as 0, in data.input_before. Otherwise: " +
                fault->advice;
            fault->fixes.insert(fault->fixes.begin(),
                                fixBy("It was at rest, with the input at 0", Key::DataInputBefore, "0"));
        }
        return fault;
    }
    return dataFault("The loop hunts on a sticking valve",
                     "The record shows stiction of about " + roundedText(*band, 2) +
                         (data.input.unit.empty() ? "" : " " + data.input.unit) + " in " +
                         inQuotes(data.input.name) + ", and too little besides to tell the plant's gain",
                     "Service the valve, or put the controller in manual and record steps that are several "
                     "times as large.");
}

std::optional<Condition> doubtOnRoles(const TrainingData& data) {
    if (data.roleDoubt.empty()) {
        return std::nullopt;
    }
    return Condition{
        "roles",
        Status::Undecided,
        "The input is only a guess",
        "",
        data.roleDoubt + " Name it in data.input.",
        {fixBy("The input is " + inQuotes(data.input.name), Key::DataInput, data.input.name), lookAtData()}};
}

std::vector<Condition> warningsOnRecord(const ModelStage& stage,
                                        const std::shared_ptr<const TrainingData>& validation,
                                        const std::optional<Condition>& fault, Interval targets) {
    constexpr double kLeastValidationFit = 50;
    std::vector<Condition> warnings = warningsOnSignals(stage);
    if (!stage.retrained && !fault && isThin(stage)) {
        const Excitation excitation = excitationOf(stage.data->wholeRecord());
        const std::size_t moves = excitation.moves;
        warnings.push_back({"record",
                            Status::Warning,
                            "The record is thin",
                            moves < kMovesToSpareRows
                                ? "The input moves " +
                                      (moves == 1 ? "once" : std::to_string(moves) + " times") +
                                      ", so how the gain varies with the level is a guess"
                            : excitation.levels <= 2 && !stage.actuator.isRelay()
                                ? "The input takes only two values, so what it does between them is a guess"
                                : "The gain is known only to ±" +
                                      roundedText(100 * stage.identification->uncertainty->loopGain, 2) +
                                      "%, so the loop is gentler than it might be",
                            inWords(nextExperiment(stage, targets), *stage.data),
                            {lookAtData()}});
    }
    if (stage.observesStructure() && !fault && !stage.identification->model.hysteresis.isNone()) {
        warnings.push_back(
            {"hysteresis",
             Status::Warning,
             "The actuator does not follow small moves",
             "The record shows " + describeHysteresis(*stage.identification, *stage.data),
             std::string("The method makes up for that") +
                 (std::isfinite(stage.actuator.rate) ? " as far as the rate limit lets it" : "") +
                 ", and a PID does not. Record again once the actuator has been serviced.",
             {lookAtData()}});
    }
    if (std::optional<Condition> fit = fitFinding(stage, fault);
        fit && fit->status != Status::Pass && !fault) {
        fit->status = Status::Warning;
        fit->fixes = {lookAtData()};
        warnings.push_back(std::move(*fit));
    }
    if (const std::optional<ModelTest> test = testOnValidationData(stage, validation);
        test && !(test->fit.percentOf(stage.tracked) >= kLeastValidationFit)) {
        warnings.push_back(
            {"validation",
             Status::Warning,
             "The model fails on the validation data",
             measureOf(test->fit) + " there: " + fitsInWords(stage, test->fit),
             "The margins and the simulation speak of the plant as it was in the training data.",
             {lookAtData()}});
    }
    return warnings;
}

} // namespace dl
