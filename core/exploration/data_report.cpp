#include "core/exploration/data_report.h"

#include "core/base/text.h"
#include "core/design/findings/model_test.h"
#include "core/design/run_options.h"
#include "core/loop/closed_loop.h"
#include "core/method/3_5_algorithm_1.h"
#include "core/method/additions/warm_start.h"
#include "core/model/diagnostics/residuals.h"
#include "core/plant/model_plant.h"
#include "core/plant/one_step_plant.h"

namespace dl {
namespace {

constexpr double kUsualCoherence = 0.9;

std::string percentText(double share) {
    return roundedText(100 * share, 2) + "%";
}

Status graded(bool good, bool usable) {
    return good ? Status::Pass : usable ? Status::Warning : Status::Fail;
}

Condition excitationFinding(const ModelStage& stage) {
    const TrainingData& data = *stage.data;
    const bool modelled = stage.usesObserver;
    const Excitation excitation = excitationOf(data.wholeRecord());
    const bool fewMoves = excitation.hasFewMoves();
    const bool fewLevels = excitation.hasFewLevels() && !stage.actuator.isRelay();
    const std::string counted = std::to_string(excitation.levels) + " distinct levels and " +
                                std::to_string(excitation.moves) +
                                (excitation.moves == 1 ? " move in " : " moves in ") +
                                std::to_string(data.wholeRecord().rows()) + " rows";
    if (modelled && (fewMoves || fewLevels)) {
        return {"excitation", Status::Warning,
                fewMoves ? "The input moves rarely" : "The input has few levels", counted,
                "That is enough for a model, but leaves any nonlinearity between the levels a guess. Random "
                "levels would show it."};
    }
    if (fewMoves) {
        return {"excitation", graded(false, excitation.moves >= 10), "The input moves too rarely", counted,
                "The data show what other inputs do at only a few states. Record again with an input that "
                "jumps often between random levels."};
    }
    if (fewLevels) {
        return {"excitation", Status::Warning, "The input has few levels", counted,
                "What the inputs between them do is a guess. Thinning averages the input into more levels; "
                "random levels would be better still."};
    }
    return {"excitation", Status::Pass, "The input is exciting enough", counted, ""};
}

Condition coverageFinding(const Signal& tracked, Interval targets, bool modelled) {
    const Interval range = rangeOf(tracked.values);
    const auto rowsNear = [&](double target) {
        return std::ranges::count_if(
            tracked.values, [&](double value) { return std::abs(value - target) <= range.width() / 20; });
    };
    const double thinnest = std::ranges::min({targets.lower, targets.middle(), targets.upper}, {}, rowsNear);
    const auto fewest = rowsNear(thinnest);
    const bool inside = range.contains(targets.lower) && range.contains(targets.upper);
    const Status status = graded(inside && (modelled || fewest >= 10), inside);
    // Thin places are named only where they matter: a model bridges them.
    const std::string density =
        fewest >= 10 ? ", at least " + std::to_string(fewest) + " rows near each end and the middle"
        : status == Status::Warning
            ? (fewest == 0 ? ", no row near " : ", fewer than 10 rows near ") + roundedText(thinnest, 4)
            : "";
    return {"coverage", status,
            status == Status::Pass ? "The targets lie within the data"
            : inside               ? "Few data lie near some targets"
                                   : "The targets reach beyond the data",
            "targets " + roundedText(targets.lower, 4) + " … " + roundedText(targets.upper, 4) + ", data " +
                roundedText(range.lower, 4) + " … " + roundedText(range.upper, 4) + density,
            status == Status::Pass ? "" : "Narrow the targets, or gather data where they lie."};
}

/// Whether a width that the user gave is at fault, and not the data.
bool betterWidthExists(const Study& study, double usableMiss) {
    if (study.settings.isAutomatic(Key::KernelWidth)) {
        return false;
    }
    const std::vector<Row> rows = inverseRows(study.trainingSet().samples(), study.calibration().coordinates);
    return HeldOut(rows).relativeError(chooseKernelWidth(rows, kUsualCoherence, Progress()), kUsualCoherence,
                                       Progress()) <= usableMiss;
}

Condition inverseFinding(const Study& study) {
    const Learnability found = learnabilityOf(*study.trained.inverse);
    const std::string measured =
        (found.noiseShare > 0 ? "δ̂ is " + percentText(found.noiseShare) + " of the input's half-range"
                              : "δ̂ is 0, for want of close samples that differ") +
        "; on held-out samples the inverse misses by " + percentText(found.unexplained) +
        " of the input's spread";
    constexpr double kGoodMiss = 0.35;
    const bool quiet = found.noiseShare <= 0.25;
    if (quiet && found.unexplained > kGoodMiss && betterWidthExists(study, kGoodMiss)) {
        return {"inverse", Status::Warning, "Kernels of this width fit the inverse poorly", measured,
                "The data are not at fault: another kernel.width fits them well."};
    }
    const Status status = graded(quiet && found.unexplained <= kGoodMiss,
                                 found.noiseShare < 0.5 && found.unexplained < kHopelessMiss);
    if (status == Status::Pass) {
        return {"inverse", status, "An inverse can be learned", measured, ""};
    }
    return {"inverse", status,
            status == Status::Warning ? "An inverse can be learned only roughly"
                                      : "No good inverse can be learned",
            measured,
            study.findings.data
                ? ""
                : "The next state says too little about the input. Thin the rows so that a step shows more "
                  "of its effect, or turn the observer on if not every state is measured."};
}

/// The fitted plant, moving as each model that the record allows.
std::vector<Plant> plantsOfRecord(const ModelStage& stage) {
    std::vector<Plant> plants;
    if (const OneStepFit* fit = stage.oneStep.get()) {
        for (const RestingModel* model : {&fit->fitted, &fit->tested}) {
            moveAs(plants.emplace_back(*stage.plant), *model, *fit);
        }
        return plants;
    }
    for (const Model* model : stage.identification->allModels()) {
        moveAs(plants.emplace_back(*stage.plant), SampledModel(*model), *stage.identification);
    }
    return plants;
}

Condition validationFinding(const AnalysisStage& stage) {
    const std::optional<ModelTest> test = testOnValidationData(stage, stage.validation);
    if (!test) {
        return {"validation", Status::Warning, "The validation data were not used", "",
                stage.validation
                    ? "There is no model of the measured signals to test."
                    : "Without a validation file, name the columns of both the input and the states."};
    }
    const double percent = test->fit.percentOf(stage.tracked);
    const Status status = graded(percent >= 80, percent >= 50);
    return {"validation", status,
            status == Status::Pass      ? "The model follows the validation data"
            : status == Status::Warning ? "The model follows the validation data only roughly"
                                        : "The model fails on the validation data",
            measureOf(test->fit) + ": " + fitsInWords(stage, test->fit),
            status == Status::Pass ? ""
            : residualsOf(*test->data, test->fit, stage.tracked % test->data->measuredStates).followInput()
                ? "The residuals follow the input, so the plant answered differently there."
                : "The residuals do not follow the input, so noise or another signal is the likely cause."};
}

} // namespace

std::optional<Forecast> forecastFor(const Study& study, const Progress& progress) {
    constexpr std::size_t kLongestPass = 300'000;
    if (!study.usesObserver ||
        !(study.oneStep ? study.plant->name == kFittedPlant : study.plant->advance.hasHiddenState()) ||
        !study.shapesReference) {
        return std::nullopt;
    }
    const RunOptions run = runOptionsOf(study, study.settings);
    const std::size_t pass = std::min(run.target.cycle(), kLongestPass);
    const Trial trial{.target = run.target,
                      .steps = 2 * pass,
                      .options = run.regulator,
                      .conditions = run.plant,
                      .survives = survivableRange(study, study.tracked)};
    const std::shared_ptr<const Law> law =
        study.law->traits().learns ? shaperLaw(study.lawParts()) : study.law;
    const double span = run.target.range().width() > 0 ? run.target.range().width()
                                                       : study.signalRanges[study.tracked].width();
    Forecast forecast{kNoRange};
    for (const Plant& plant : plantsOfRecord(study)) {
        Wiring wiring = wiringOf(plant, study.settings);
        wiring.replayed = study.wiring.replayed;
        double sum = 0;
        const bool holds = runTrial({study.regulatorWith(*law),
                                     {plant, wiring, startOf(plant, study.settings)},
                                     Random(study.settings.count(Key::Seed), RandomStream::RunNoise)},
                                    trial, progress, [&](const TrialStep& done) {
                                        sum += done.step < pass ? 0 : std::abs(done.output - done.target);
                                    });
        const double error = holds ? 100 * sum / (span * static_cast<double>(pass)) : INFINITY;
        forecast.errors = hull(forecast.errors, {error, error});
        ++forecast.models;
    }
    return forecast;
}

Learnability learnabilityOf(const KernelInverse& trained) {
    const TrainingSet& trainingSet = trained.trainingSet();
    const Calibration& calibration = trainingSet.calibration();
    const double halfRange =
        calibration.scaling.input.scaled(rangeOf(trainingSet.data().input.values)).width() / 2;
    const HeldOut split(inverseRows(trainingSet.samples(), calibration.coordinates));
    return {calibration.trained.delta / halfRange,
            split.relativeError(calibration.kernelWidth, kUsualCoherence, Progress(),
                                trained.function().shape())};
}

std::vector<Condition> dataReport(const Study& study, Interval targets) {
    std::vector<Condition> findings{
        excitationFinding(study),
        coverageFinding(study.data->states[study.tracked], targets, study.usesObserver)};
    if (study.findings.data) {
        findings.insert(findings.begin(), *study.findings.data);
        findings.front().fixes.clear();
    }
    // With the observer, the first inverse comes from the model, whose fit then tells more.
    if (!study.usesObserver) {
        findings.push_back(inverseFinding(study));
    }
    if (std::optional<Condition> fit = fitFinding(study, study.findings.data)) {
        findings.push_back(std::move(*fit));
    }
    if (study.fromFile && !agreeOn(Stage::Validation, study.settings, Settings())) {
        findings.push_back(validationFinding(study));
    }
    for (const Condition& warning : study.findings.warnings) {
        // These have findings of their own.
        if (warning.name != "validation" && warning.name != kFitCondition) {
            findings.push_back(warning);
            findings.back().fixes.clear();
        }
    }
    for (const std::string& note : study.data->notes) {
        findings.push_back({"note", Status::Warning, "Note", "", note});
    }
    return findings;
}

Condition forecastFinding(const Forecast& forecast) {
    const Interval errors = forecast.errors;
    const bool holds = std::isfinite(errors.upper);
    const std::string least = percentText(errors.lower / 100);
    const std::string most = percentText(errors.upper / 100);
    return {"forecast",
            holds ? Status::Pass : Status::Warning,
            !holds ? "The loop is lost on a model that the record allows"
                   : "Forecast: a mean error of " + (least == most ? most : least + " to " + most),
            "",
            (forecast.models == 1 ? "That is on the one model"
                                  : "That is over the " + std::to_string(forecast.models) + " models") +
                " that the record allows, on which the loop was also tuned. What the record does not show, "
                "such as loads or other levels, comes on top.",
            {},
            true};
}

} // namespace dl
