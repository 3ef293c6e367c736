#include "core/design/findings/model_test.h"

#include "core/base/text.h"
#include "core/model/diagnostics/judgement.h"
#include "core/model/one_step/one_step_judgement.h"

namespace dl {
namespace {

/// From the first row of each segment on.
std::vector<std::vector<double>> freeRunOfPlant(const ModelStage& stage, const TrainingData& data) {
    std::vector<std::vector<double>> signals(data.measuredStates);
    for (const RowRange segment : segmentsOf(data, data.rows())) {
        State state = data.stateAt(segment.first);
        for (std::size_t row = segment.first; row < segment.end; ++row) {
            for (std::size_t signal = 0; signal < signals.size(); ++signal) {
                signals[signal].push_back(state[signal]);
            }
            const State next = nextState(*stage.plant, state, data.input.values[row], stage.conditions);
            state = allFinite(next) && length(next, Norm::Infinity) < kLargestMagnitude ? next : state;
        }
    }
    return signals;
}

} // namespace

std::string fitsInWords(const RecordStage& stage, const FitReport& fit) {
    Texts parts;
    for (std::size_t state = 0; state < stage.data->measuredStates; ++state) {
        if (fit.kind != FitKind::FreeRun && state != fit.tracked) {
            continue;
        }
        const double percent = fit.percent[state];
        // How far a run drifts off says nothing.
        parts.push_back(stage.data->states[state].name + " " +
                        (std::isnan(percent) ? "does not move there"
                         : percent < 0       ? "below 0%"
                                             : roundedText(percent, 2) + "%"));
    }
    return join(parts, ", ");
}

std::optional<Condition> fitFinding(const ModelStage& stage, const std::optional<Condition>& dataFault) {
    // A refitted one-step model was judged by the run that followed its rows.
    if ((!stage.plant->fit && !stage.usesObserver) || (stage.retrained && stage.observesOneStep())) {
        return std::nullopt;
    }
    const FitReport& fit = stage.plant->fit          ? *stage.plant->fit
                           : stage.observesOneStep() ? stage.oneStep->report
                                                     : stage.identification->fit;
    const Identification* dynamic =
        stage.usesObserver || stage.plant->advance.hasHiddenState() ? stage.structure() : nullptr;
    const bool heldOut = dynamic == nullptr || dynamic->judging == Judging::LastQuarter;
    const std::string rows = heldOut ? "held-out data" : "the record";
    const double percent = fit.percentOf(stage.tracked);
    // No model foretells what the loads do meanwhile.
    const bool good =
        fit.kind == FitKind::Prediction
            ? percent >= 60 && !(stage.observesOneStep() && fallsShortOf(90, *stage.oneStep, *stage.data))
            : percent >= 80 || (dynamic != nullptr && percent >= 50 && dynamic->explained >= 0.85);
    const bool usable = dynamic != nullptr ? dynamic->isUsable()
                        : stage.oneStep    ? stage.oneStep->isUsable()
                                           : percent >= 50 || !dataFault;
    const Status status = good ? Status::Pass : usable ? Status::Warning : Status::Fail;
    return Condition{
        kFitCondition, status,
        status == Status::Pass      ? "The model follows " + rows
        : status == Status::Warning ? "The model is only roughly right"
                                    : "The model does not follow " + rows,
        measureOf(fit) +
            (heldOut ? " on the last quarter: "
                     : " on the rows that it was fitted to, since none could be spared: ") +
            fitsInWords(stage, fit) +
            (fit.kind == FitKind::Prediction ? " (no free run follows this record closely)"
             : dynamic != nullptr && dynamic->leansOnSensor(*stage.data)
                 ? " (the model does not settle by itself, so that run leans lightly on the sensor)"
                 : ""),
        status == Status::Pass
            ? ""
            : "The real plant may do worse than a run on it shows. Richer data may improve it."};
}

std::optional<Condition> poorHiddenStates(const ModelStage& stage) {
    if (stage.retrained || !fallsShortOf(80, *stage.oneStep, *stage.data)) {
        return std::nullopt;
    }
    const FitReport& fit = stage.oneStep->report;
    return Condition{"data",
                     Status::Fail,
                     "The hidden states are in doubt",
                     measureOf(fit) + " on the last quarter: " + fitsInWords(stage, fit) +
                         ", which the sensor's noise does not account for",
                     "The plant may run away where the model does not. Measure more of its states, or record "
                     "for longer near the targets.",
                     {lookAtData()}};
}

std::optional<ModelTest> testOnTrainingData(const ModelStage& stage) {
    const std::shared_ptr<const TrainingData>& whole = stage.data->whole ? stage.data->whole : stage.data;
    if (stage.observesOneStep()) {
        return ModelTest{whole, stage.oneStep->report};
    }
    if (const std::optional<FitReport>& fit = stage.plant->fit;
        fit && !stage.plant->advance.hasHiddenState()) {
        // The fitted plant of older sessions knows only the rows that were kept.
        const bool ofWhole = fit->firstRow + fit->predicted.front().size() == whole->rows();
        return ModelTest{ofWhole ? whole : stage.data, *fit};
    }
    return stage.identification ? std::optional(ModelTest{whole, stage.identification->fit}) : std::nullopt;
}

std::optional<ModelTest> testOnValidationData(const ModelStage& stage,
                                              const std::shared_ptr<const TrainingData>& validation) {
    const Identification* found = stage.identification.get();
    if (validation && stage.oneStep &&
        (stage.usesObserver || (stage.plant->name == kFittedPlant && stage.seesPlantState()))) {
        return ModelTest{validation, fitOf(stage.oneStep->fitted, *stage.oneStep, *validation, 0)};
    }
    if (!validation || (found == nullptr && !stage.seesPlantState())) {
        return std::nullopt;
    }
    const TrainingData& data = *validation;
    if (!stage.seesPlantState()) {
        return ModelTest{validation, fitOf(found->model, *found, data, 0)};
    }
    FitReport fit{0, freeRunOfPlant(stage, data)};
    for (std::size_t signal = 0; signal < fit.predicted.size(); ++signal) {
        fit.percent.push_back(fitPercent(data.states[signal].values, fit.predicted[signal]));
    }
    return ModelTest{validation, std::move(fit)};
}

} // namespace dl
