#include "core/exploration/baselines.h"

namespace dl {

std::vector<Contender> contendersFor(const Settings& settings) {
    Settings frozen = settings.with(Key::LearningMode, std::string("frozen"));
    Settings paper = settings.with(Key::Preset, std::string("paper"));
    // Given values would override the preset.
    paper.reset(Key::Observer);
    for (const Setting& row : catalog()) {
        if (row.paperFallback) {
            paper.reset(row.key);
        }
    }
    const auto controlledBy = [](Settings chosen, const std::string& kind) {
        chosen.set(Key::ControllerKind, kind);
        return chosen;
    };
    std::vector<Contender> all{{"current", settings},
                               {"frozen", controlledBy(frozen, "kernel")},
                               {"paper", controlledBy(paper, "kernel")}};
    for (const char* kind : {"midpoint", "local-linear", "pid"}) {
        all.push_back({kind, controlledBy(settings, kind)});
    }
    return all;
}

std::vector<PinnedRun> runBaselines(const Bench& bench, Progress& progress) {
    const std::vector<Contender> contenders = contendersFor(bench.settings);
    std::vector<PinnedRun> runs(contenders.size());
    forEachInParallel(
        contenders.size(), bench.workers, progress,
        [&](std::size_t index, std::size_t /*worker*/, Progress& own) {
            Session session(buildStudy(contenders[index].settings, bench.makePlant, own, bench.base));
            session.runTo(session.runLength(), own);
            runs[index] = session.pin(contenders[index].name, outcomeOf(session.simulation, own).verdict);
        });
    return runs;
}

} // namespace dl
