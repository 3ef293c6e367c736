#include "core/design/study.h"

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/design/loop_checks.h"
#include "core/design/pid_gains.h"
#include "core/design/requirements.h"
#include "core/design/tasks/stage_build.h"
#include "core/settings/lesson.h"
#include "core/settings/value.h"

namespace dl {
namespace {

/// A scheduled change that cannot be made is refused now, not in the middle of the run.
std::vector<Event> validEventsOf(const TuningStage& stage, Settings settings) {
    std::vector<Event> events = scheduledEvents(settings);
    for (const Event& event : events) {
        try {
            settings.setText(event.change.name, event.change.text);
            runOptionsOf(stage, settings, nullptr);
        } catch (const InputError& error) {
            refuseBecause(Key::RunEvents, "in " + inQuotes(textOf(event)) + ": " + error.what());
        }
    }
    return events;
}

struct LawTask {
    struct Result {
        std::shared_ptr<const Law> law;
        std::shared_ptr<const PreviewFilter> preview;
        std::shared_ptr<RobustnessCache> robustness = std::make_shared<RobustnessCache>();
    };

    DesignStage design;
    const LawKind* kind;
    std::optional<PidGains> pidGains;

    bool operator==(const LawTask&) const = default;

    Result run(const Progress& progress) const {
        const std::shared_ptr<const Law> law =
            kind->isMethod ? design.method : kind->make(design.lawParts(pidGains));
        return {law, std::make_shared<const PreviewFilter>(previewFilterOf(*law, progress))};
    }

    /// For that law on its own model.
    PreviewFilter previewFilterOf(const Law& law, const Progress& progress) const {
        // An unshaped reference is the very next state.
        if (!design.shapesReference && !pidGains) {
            return {};
        }
        const ModelSet set = modelSetOf(design, std::array{rangeOf(design.automaticLevels).middle()});
        // An inverse that has learned the plant gives the shaper's own input.
        const Regulator regulator = design.regulatorWith(pidGains ? law : *shaperLaw(design.lawParts()));
        const auto response = set.empty() ? std::nullopt
                                          : targetResponseOf(regulator, design.actuator, set.front(),
                                                             2 * design.tuned.hold, progress);
        return response ? previewFilterFor(*response) : PreviewFilter();
    }
};

ModelStage stagesUpToModel(StageBuild& build, const PlantFactory& makePlant, Progress& progress) {
    Progress reading(progress, 0, 0.12);
    Progress identifying(progress, 0.12, 0.6);
    const RecordStage record = recordStageOf(build, makePlant, reading);
    // Both stay in the cache, and faulty validation data are refused before any search.
    tablesAtHand(build);
    validationDataOf(record, build, reading);
    return modelStageOf(record, build, makePlant, identifying);
}

std::shared_ptr<const Study> wholeStudy(StageBuild build, const PlantFactory& makePlant, Progress& progress) {
    // A faulty lesson, PID, limit or schedule is refused before any work.
    lessonSteps(build.settings);
    lessonControls(build.settings);
    validatePid(build.settings);
    outputLimitsOf(build.settings);
    scheduledEvents(build.settings);
    return studyOn(stagesUpToModel(build, makePlant, progress), build, progress);
}

} // namespace

const LawKind& lawKindOf(const Settings& settings) {
    return lawKinds()[settings.choice<std::size_t>(Key::ControllerKind)];
}

std::shared_ptr<const Study> studyOn(const ModelStage& model, StageBuild& build, Progress& progress) {
    const Settings& settings = build.settings;
    Progress tuning(progress, 0.6, 0.95);
    Progress analysing(progress, 0.95, 1);
    const DesignStage design = designStageOf(tuningStageOf(model, build, tuning), build);
    const RunOptions run = runOptionsOf(design, settings, nullptr);
    std::vector<Event> events = validEventsOf(design, settings);
    Study study{analysisStageOf(design, run.target.range(), analysisRequestOf(design, run), build, analysing),
                settings, tablesAtHand(build), std::move(events), &lawKindOf(settings)};
    if (study.lawKind->needsPidGains) {
        study.pidGains = cachedPidGains(study, run.target, build, progress);
    }
    const LawTask::Result chosen = build.resultOf(LawTask{design, study.lawKind, study.pidGains}, progress);
    study.law = chosen.law;
    study.preview = chosen.preview;
    study.governor = cachedGovernor(study, build, progress);
    study.robustness = chosen.robustness;
    study.trials = std::make_shared<TrialCache>();
    study.cache = build.cache;
    return std::make_shared<const Study>(std::move(study));
}

std::shared_ptr<const Study> buildStudy(const Settings& settings, const PlantFactory& makePlant,
                                        Progress& progress, const StageCache& earlier) {
    return wholeStudy({settings, earlier}, makePlant, progress);
}

std::shared_ptr<const Study> restoreStudy(const Settings& settings, const SavedResults& saved,
                                          const PlantFactory& makePlant, Progress& progress) {
    return wholeStudy({settings, {}, saved}, makePlant, progress);
}

StageCache cacheUpToModel(const Settings& settings, const PlantFactory& makePlant, Progress& progress,
                          const StageCache& earlier) {
    StageBuild build{settings, earlier};
    stagesUpToModel(build, makePlant, progress);
    return build.cache;
}

} // namespace dl
