// Stage 1 of a study: the training data, read from files or generated on a plant.
#pragma once

#include "core/design/plant_factory.h"
#include "core/design/tasks/stage_cache.h"
#include "core/import/import.h"

namespace dl {

struct StageBuild;

using SharedTables = std::shared_ptr<const std::vector<Table>>;

struct RecordStage {
    bool fromFile = false;
    std::shared_ptr<const TrainingData> data; ///< as measured

    bool operator==(const RecordStage&) const = default;
};

/// A record that is at hand, and the settings that name it.
struct KnownRecord {
    Settings settings;
    std::shared_ptr<const TrainingData> data;
    SharedTables tables; ///< may be null
};

/// With this, a study takes that record in place of reading or generating one.
StageCache cacheOf(const KnownRecord& record);

/// These throw InputError and Cancelled.
RecordStage recordStageOf(StageBuild& build, const PlantFactory& makePlant, Progress& progress);
RecordStage buildRecordStage(const Settings& settings, const PlantFactory& makePlant, Progress& progress,
                             const StageCache& earlier = {});
/// Measurements that only test the model. Null unless the settings name any.
std::shared_ptr<const TrainingData> validationDataOf(const RecordStage& record, StageBuild& build,
                                                     Progress& progress);
/// Null for generated data, and in a reopened session.
SharedTables tablesAtHand(StageBuild& build);
std::vector<Table> readTables(const Settings& settings, Progress& progress);
/// The plant that the settings name. `measured` has no data unless they come from a file.
std::shared_ptr<const Plant> plantOf(StageBuild& build, const Measured& measured,
                                     const PlantFactory& makePlant, const Progress& progress);

ReadOptions readOptionsOf(const Settings& settings);
ImportOptions importOptionsOf(const Settings& settings);

} // namespace dl
