#include "core/exploration/lab_report.h"

#include "core/design/loop_checks.h"
#include "core/design/pid_gains.h"
#include "core/exploration/data_report.h"
#include "core/verdict/outcome.h"

namespace dl {
namespace {

/// Through the same steps and edits as `run`.
PinnedRun runOfOtherLaw(const PinnedRun& run, const Study& study, const PlantFactory& makePlant,
                        Progress& progress) {
    const std::string kind = study.lawKind->needsPidGains ? "kernel" : "pid";
    Progress quiet(&progress);
    Session other(buildStudy(run.settings.with(Key::ControllerKind, kind), makePlant, quiet, study.cache));
    other.runTo(run.diverged ? other.runLength() : run.trace.end(), quiet);
    return other.pin(kind, outcomeOf(other.simulation, quiet).verdict);
}

std::vector<PinnedRun> runsToCompare(const Session& session, Verdict verdict, const PlantFactory& makePlant,
                                     Progress& progress) {
    std::vector<PinnedRun> runs{session.pin("this run", verdict)};
    const auto isPinned = [&](const PinnedRun& run) {
        return std::ranges::any_of(session.pinned, [&](const PinnedRun& pinned) {
            return pinned.source == run.source && pinned.trace.end() == run.trace.end() &&
                   pinned.metrics.rmsError == run.metrics.rmsError;
        });
    };
    if (session.rigRun && !isPinned(*session.rigRun)) {
        runs.push_back(*session.rigRun);
    }
    runs.insert(runs.end(), session.pinned.begin(), session.pinned.end());
    if (runs.size() == 1) {
        runs.push_back(runOfOtherLaw(runs.front(), session.simulation.firstStudy(), makePlant, progress));
    }
    return runs;
}

} // namespace

LabReport gatherLabReport(Session session, const PlantFactory& makePlant, Progress& progress) {
    if (Progress running(progress, 0, 0.3); session.trace.empty()) {
        session.runTo(session.runLength(), running);
    }
    LabReport report{std::move(session)};
    const Simulation& simulation = report.session.simulation;
    const Study& study = simulation.study();
    const RunOptions& options = simulation.options();
    report.verdict = weakestReport(simulation, progress);
    report.robustness = robustnessUnder(study, options);
    report.findings = dataReport(study, options.target.range());
    report.fit = testOnTrainingData(study);
    report.validation = testOnValidationData(study, study.validation);
    progress.report(0.5);
    if (!study.lawKind->needsPidGains) {
        report.pid = pidGainsFor(study, options.target, progress);
    }
    report.loop = pictureLoop(study, options, report.pid, progress);
    report.steps = pictureSteps(study, options, report.pid, progress);
    progress.report(0.7);
    report.comparison = runsToCompare(report.session, report.verdict.verdict, makePlant, progress);
    return report;
}

} // namespace dl
