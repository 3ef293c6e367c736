// Stage 2 of a study: the model that is identified from the record, and the plant that a run simulates.
#pragma once

#include "core/design/record_stage.h"
#include "core/plant/plant_settings.h"
#include "core/plant/running_plant.h"

namespace dl {

struct OneStepFit;
struct StepBounds;

enum class PlantSource { Simulated, Real };

/// For a record that is a run's own samples.
struct RetrainedOn {
    Settings settings; ///< in force in that run
    PlantSource source = PlantSource::Simulated;
    std::size_t hold = 0; ///< the automatic one of that run, whose targets must go on as they were
    std::shared_ptr<const Plant> firstPlant; ///< before any retraining

    bool operator==(const RetrainedOn&) const = default;
};

struct ModelStage : RecordStage {
    std::optional<RetrainedOn> retrained;
    std::size_t tracked =
        0; ///< among the measured signals; the shaper knows its place in the controller's state
    ModelChoice modelChoice;
    bool usesObserver = false;
    std::shared_ptr<const Identification> identification; ///< null where nothing needs a dynamic model
    /// Null unless the shaper rests on it, and with it any observer.
    std::shared_ptr<const OneStepFit> oneStep;
    std::vector<Interval> signalRanges; ///< in the whole record
    std::vector<Interval> disturbanceRanges;
    std::vector<double> automaticLevels;

    std::shared_ptr<const Plant> plant;
    Wiring wiring;
    PlantConditions conditions; ///< with the actuator whole and no load
    State start;
    Actuator actuator;
    Interval inputLimits;
    bool limitsAreGiven = false;

    /// Whether `oneStep` sees the whole state, and comes from enough rows for the strip to stand on it.
    bool modelLeadsStrip = false;
    std::shared_ptr<const StepBounds> stepBounds; ///< null where no region is sought

    bool operator==(const ModelStage&) const = default;

    /// Whether the observer runs on `identification`.
    bool observesStructure() const { return usesObserver && !oneStep; }
    bool observesOneStep() const { return usesObserver && oneStep; }
    /// `identification`, unless the observer has dropped it for a one-step model.
    const Identification* structure() const { return observesOneStep() ? nullptr : identification.get(); }
    /// Whether the controller's state is the simulated plant's own, in its order and with no dead time.
    bool seesPlantState() const {
        return !usesObserver && !plant->advance.hasHiddenState() && wiring.delay == 0 &&
               wiring.signalCount() == plant->states.size() &&
               wiring.sensors.size() == plant->states.size() && std::ranges::is_sorted(wiring.sensors);
    }
    /// Those of the plant while the record was made.
    PlantConditions recordedConditions() const {
        return retrained ? conditionsOf(*plant, retrained->settings) : conditions;
    }
    /// The stage must outlive it.
    RunningPlant plantAtStart() const { return {*plant, wiring, start}; }
    /// In seconds; 1 where the record has no clock, so that times count in steps.
    double stepTime() const { return data->sampleTime > 0 ? data->sampleTime : 1; }
};

/// Throws InputError and Cancelled.
ModelStage modelStageOf(const RecordStage& record, StageBuild& build, const PlantFactory& makePlant,
                        Progress& progress);

ModelChoice modelChoiceOf(const Settings& settings);

/// Targets for a user who has named none: levels among the tracked signal's values. A step test dwells at its
/// ends, so there they are spread over the part of its range that the recorded inputs can hold.
std::vector<double> levelsForRecord(const ModelStage& model);

} // namespace dl
