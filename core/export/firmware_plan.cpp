#include "core/export/firmware_plan.h"

#include "core/export/sketch_timing.h"
#include "core/verdict/run_report.h"
#include "core/verdict/settings_trial.h"

namespace dl {
namespace {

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

FirmwarePlan planFirmware(const Simulation& simulation, const Settings& settings, const BudgetChoice& choice,
                          const Progress& progress) {
    const Study& study = simulation.study();
    FirmwarePlan plan;
    plan.safety = safetyOf(settings, study.calibration().inputLimits);
    plan.budget = budgetFor(choice, study.wiring.sensors.size(), study.data->sampleTime);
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
