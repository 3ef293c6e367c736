#include "core/exploration/searches/baselines.h"

namespace dl {

std::vector<ComparedController> comparedControllersFor(const Settings& settings, const Study& study) {
    Settings frozen = settings.with(Key::LearningMode, std::string("frozen"));
    Settings paper = settings.with(Key::Preset, std::string("paper"));
    // Given values would override the preset.
    paper.reset(Key::Observer);
    for (const Setting& row : catalog()) {
        if (row.paperFallback) {
            paper.reset(row.key);
        }
    }
    // It would not find the same automatic hold, and must face the same targets.
    if (holdFollowsPlant(study)) {
        paper.set(Key::ReferenceHold,
                  static_cast<double>(settings.countOr(Key::ReferenceHold, study.tuned.hold)));
        paper.set(Key::RunSteps, static_cast<double>(runLengthOf(study, settings)));
    }
    const auto controlledBy = [](Settings chosen, const std::string& kind) {
        chosen.set(Key::ControllerKind, kind);
        return chosen;
    };
    std::vector<ComparedController> all{{"current", settings},
                                        {"frozen", controlledBy(frozen, "kernel")},
                                        {"paper", controlledBy(paper, "kernel")}};
    for (const char* kind : {"midpoint", "local-linear", "pid"}) {
        all.push_back({kind, controlledBy(settings, kind)});
    }
    return all;
}

std::vector<PinnedRun> runBaselines(const TrialSetup& setup, Progress& progress) {
    const std::vector<ComparedController> compared = comparedControllersFor(setup.settings, *setup.base);
    std::vector<PinnedRun> runs(compared.size());
    forEachInParallel(
        compared.size(), setup.workers, progress,
        [&](std::size_t index, std::size_t /*worker*/, Progress& own) {
            Session session(buildStudy(compared[index].settings, setup.makePlant, own, setup.cache));
            session.runTo(session.runLength(), own);
            runs[index] = session.pin(compared[index].name, outcomeOf(session.simulation, own).verdict);
        });
    return runs;
}

} // namespace dl
