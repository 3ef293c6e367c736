// Everything that a run starts from, in the order in which it follows from the settings:
//
//   tables → training data → identification → plant → tuning → design and first controller → shaper →
//   analysis
//
// Without the observer, the tuning follows the design. A study never changes, so threads share it freely.
#pragma once

#include "core/control/estimators/observer_model.h"
#include "core/control/laws/law_kinds.h"
#include "core/control/preview_filter.h"
#include "core/design/caches.h"
#include "core/design/event.h"
#include "core/design/findings/record_findings.h"
#include "core/design/plant_factory.h"
#include "core/import/import.h"
#include "core/method/4_1_training.h"
#include "core/older/behaviour.h"
#include "core/plant/plant_settings.h"
#include "core/tuning/tuned_constants.h"

namespace dl {

enum class PlantSource { Simulated, Real };

/// For a study whose record is a run's own samples.
struct RetrainedOn {
    Settings settings; ///< in force in that run
    PlantSource source = PlantSource::Simulated;
    std::size_t hold = 0; ///< the automatic one of that run, whose targets must go on as they were
};

struct Study {
    Settings settings;
    std::shared_ptr<const std::vector<Table>> tables; ///< null for generated data, and in a reopened session
    std::shared_ptr<const TrainingData> data;         ///< as measured
    std::shared_ptr<const TrainingData> validation;   ///< null unless the user names any
    std::optional<RetrainedOn> retrained;
    std::size_t trackedSignal = 0;
    std::optional<bool> observed; ///< whether the observer is on, once that is decided
    std::shared_ptr<const Identification> identification; ///< null where nothing needs a dynamic model
    std::shared_ptr<const Plant> plant;
    Wiring wiring;

    std::vector<Interval> signalRanges; ///< in the whole record
    std::vector<Interval> disturbanceRanges;
    std::vector<double> automaticLevels;
    std::optional<TunedConstants> tuned;
    std::shared_ptr<const ObserverModel> observerModel; ///< null without the observer
    Trained trained; ///< with the observer, on the states that it estimates
    std::shared_ptr<const Shaper> shaper;
    RecordFindings findings;
    std::shared_ptr<TrialCache> trials; ///< see trialOf
    std::vector<Event> events;
    std::shared_ptr<const Analysis> analysis;
    std::optional<PidGains> pidGains;
    const LawKind* lawKind = nullptr;
    std::shared_ptr<const Estimator> estimator; ///< this and the next: as at step 0
    std::shared_ptr<const Law> law;
    std::shared_ptr<const PreviewFilter> preview;

    std::shared_ptr<const Law> method;           ///< the kernel law, whichever is in control
    std::shared_ptr<RobustnessCache> robustness; ///< see robustnessUnder

    LearningScheme scheme() const {
        return usesObserver() && settings.chosen<bool>(Key::ReferenceShaping) != false
                   ? behaviourOf(settings).behindObserver
                   : LearningScheme::WholeInput;
    }
    Regulator regulatorWith(const Law& chosen) const;
    bool usesObserver() const { return observed == true; }

    const TrainingSet& trainingSet() const { return *trained.trainingSet; }
    /// Among the measured signals. The shaper knows its place in the controller's state.
    std::size_t tracked() const { return trackedSignal; }
    /// Whether the controller's state is the simulated plant's own, in its order and with no dead time.
    bool seesPlantState() const {
        return !observerModel && plant->advance && wiring.delay == 0 &&
               wiring.signalCount() == plant->states.size() &&
               wiring.sensors.size() == plant->states.size() && std::ranges::is_sorted(wiring.sensors);
    }
    const AxisScale& trackedScale() const {
        return trainingSet().calibration().scaling.states[shaper->tracked()];
    }
};

/// Takes from `earlier` each part that it has and that the settings leave unchanged. Every slow stage first
/// asks `progress`, so with a cancelled one this either returns at once or throws Cancelled. Throws
/// InputError.
std::shared_ptr<const Study> buildStudy(const Settings& settings, const PlantFactory& makePlant,
                                        Progress& progress, const Study& earlier = {});

/// The stages from the tuning on, for a study that has those before.
std::shared_ptr<const Study> completeStudy(Study study, Progress& progress, const Study& earlier);

/// Only up to the plant.
Study gatherData(const Settings& settings, const PlantFactory& makePlant, Progress& progress,
                 const Study& earlier = {});

/// Only the data, and the plant if they are generated.
Study gatherRecord(const Settings& settings, const PlantFactory& makePlant, Progress& progress,
                   const Study& earlier = {});

/// `files` is the setting that names them.
std::vector<Table> readTables(const Settings& settings, Progress& progress, Key files = Key::DataFile);

/// The most samples that a controller behind the observer is trained on.
std::size_t mostEstimatedSamples(const Settings& settings);

/// The states that the study's observer estimates over its record, which the controller is trained on.
std::shared_ptr<const TrainingData> estimatedData(const Study& study, const Progress& progress);

} // namespace dl
