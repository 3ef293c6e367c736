// Everything that a run starts from: the settings, the five stages that follow from them, and the law that
// they put in control.
//
//   record → model → tuning → design → analysis
//
// Each stage extends the one before, so a function takes the earliest that serves it. None holds the settings
// of the study, and none changes once it is made, so threads share them freely.
#pragma once

#include "core/base/recent_results.h"
#include "core/control/preview_filter.h"
#include "core/design/analysis_stage.h"
#include "core/design/event.h"
#include "core/loop/robustness.h"

namespace dl {

struct ResponseForecast;
struct SavedResults;

struct TrialFinding {
    std::optional<Condition> fault;                   ///< nothing where the loop tracked
    std::vector<Interval> unreachable;                ///< see unreachablePartsOf
    std::shared_ptr<const ResponseForecast> response; ///< null without requirements or trip limits
};

using TrialCache = RecentResults<Settings, TrialFinding>;

/// All of the live settings that the margins depend on.
struct RobustnessRequest {
    std::vector<double> levels;
    double integral;
    std::size_t window; ///< 0 without learning

    bool operator==(const RobustnessRequest&) const = default;
};

using RobustnessCache = RecentResults<RobustnessRequest, std::optional<Robustness>>;

struct Study : AnalysisStage {
    Settings settings;
    SharedTables tables; ///< see tablesAtHand
    std::vector<Event> events;
    const LawKind* lawKind = nullptr;
    std::optional<PidGains> pidGains;
    std::shared_ptr<const Law> law; ///< as at step 0
    std::shared_ptr<const PreviewFilter> preview;
    Governor governor;

    StageCache cache;                            ///< for the next study
    std::shared_ptr<TrialCache> trials;          ///< see trialOf
    std::shared_ptr<RobustnessCache> robustness; ///< see robustnessUnder
};

/// Takes from `earlier` each result that the settings leave unchanged. Every slow task first asks `progress`,
/// so with a cancelled one this either returns at once or throws Cancelled. Throws InputError.
std::shared_ptr<const Study> buildStudy(const Settings& settings, const PlantFactory& makePlant,
                                        Progress& progress, const StageCache& earlier = {});

/// The same from what a session has kept.
std::shared_ptr<const Study> restoreStudy(const Settings& settings, const SavedResults& saved,
                                          const PlantFactory& makePlant, Progress& progress);

/// The results up to the model, for many studies that share them.
StageCache cacheUpToModel(const Settings& settings, const PlantFactory& makePlant, Progress& progress,
                          const StageCache& earlier = {});

/// The stages that follow that one.
std::shared_ptr<const Study> studyOn(const ModelStage& model, StageBuild& build, Progress& progress);

const LawKind& lawKindOf(const Settings& settings);

} // namespace dl
