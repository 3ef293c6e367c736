#include "core/export/firmware_plan.h"

#include "core/verdict/run_report.h"
#include "core/verdict/settings_trial.h"

namespace dl {
namespace {

std::size_t sketchReadingsOf(const ModelStage& stage) {
    return stage.wiring.sensors.size() + stage.data->disturbances.size();
}

/// What the run has shown still counts against it.
Report reportOnCut(const Simulation& simulation, const Study& cut, const Progress& progress) {
    const StripTuning strip{cut.settings.number(Key::Sigma), cut.settings.number(Key::GammaDelta)};
    RunFacts facts = factsOf(simulation);
    facts.loop = loopFactsOf(cut, runOptionsOf(cut, cut.settings));
    facts.trial = [&] { return trialOf(cut, settingsToTry(cut.settings, strip), progress); };
    return report(*cut.analysis, simulation.premises(), strip, facts);
}

LoopQuality qualityOf(double error, const Report& report) {
    return {error, report.robustness ? std::optional(report.robustness->margins) : std::nullopt, report.band};
}

} // namespace

std::size_t reportedReadingsOf(const ModelStage& stage) {
    // The Rig tab takes no longer lines.
    return std::min(sketchReadingsOf(stage), kMaxStates - 2);
}

std::size_t periodsBetweenReports(double period) {
    constexpr double kSecondsBetweenReports = 0.02;
    return static_cast<std::size_t>(std::ceil(kSecondsBetweenReports / period));
}

double secondsBesideStep(const ModelStage& stage) {
    // What an AVR at 16 MHz takes under simavr, rounded up. The number has nine decimal places.
    constexpr double kReadingSeconds = 1.8e-3;
    constexpr double kPrintedNumberSeconds = 1e-3;
    constexpr double kLoopSeconds = 0.25e-3;
    const double report = kPrintedNumberSeconds * static_cast<double>(reportedReadingsOf(stage) + 2);
    return kLoopSeconds + kReadingSeconds * static_cast<double>(sketchReadingsOf(stage)) +
           report / static_cast<double>(periodsBetweenReports(stage.data->sampleTime));
}

FirmwarePlan planFirmware(const Simulation& simulation, const Settings& settings, const BudgetChoice& choice,
                          const Progress& progress) {
    const Study& study = simulation.study();
    FirmwarePlan plan;
    plan.safety = safetyOf(settings, study.calibration().inputLimits);
    // The observer of a one-step model takes as much as a second sensor does.
    const std::size_t leastSensors = study.usesObserver && study.oneStep ? 2 : 1;
    plan.budget =
        budgetFor(choice, std::max(study.wiring.sensors.size(), leastSensors), study.data->sampleTime);
    if (const double period = study.data->sampleTime; choice.forSketch && period > 0) {
        const double left = std::max(period - secondsBesideStep(study), 0.0);
        if (const std::optional<double> each = plan.budget.secondsFor(1)) {
            plan.budget.room.work = std::min(plan.budget.room.work, left / *each);
        }
    }
    if (choice.forSketch) {
        // A sketch has the whole board, and so can afford both monitors beside the usual room. A limit that
        // the user has given stands.
        constexpr double kFlashToMonitorLearning = 2560;
        const Board& board = *plan.budget.board;
        const Footprint monitor = responseMonitorOn(*board.processor);
        Footprint& room = plan.budget.room;
        room.ram = choice.ram ? room.ram : std::min(room.ram + monitor.ram, board.wholeRam);
        room.flash = choice.flash
                         ? room.flash
                         : std::min(room.flash + monitor.flash + kFlashToMonitorLearning, board.wholeFlash);
    }
    const bool asked = choice.forSketch || plan.safety.noResponse != NoResponseChoice::Auto;
    plan.cut = cutToFit(simulation, plan.budget,
                        asked ? ResponseWatch::Required : ResponseWatch::WhereRoomIsAmple, progress);
    plan.hasRun = simulation.steps() > 0;
    plan.wholeSamples = study.trainingSet().samples().size();

    LoopShape shape = plan.cut.shape;
    shape.learnedCentres = plan.centres();
    plan.footprint = footprintOf(shape, plan.cut.sizes, *plan.budget.board->processor);
    plan.report = reportOnCut(simulation, plan.study(), progress);
    plan.exported = qualityOf(plan.cut.errors.percent, plan.report);
    plan.program = qualityOf(plan.cut.wholeErrors.percent,
                             reportSoFar(simulation, *simulation.currentAnalysis(progress)));
    return plan;
}

} // namespace dl
