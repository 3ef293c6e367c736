// A new model and controller from a run's own samples, for a plant that has changed.
#pragma once

#include "core/design/study.h"

namespace dl {

/// Whether an observer runs on a model that can be fitted anew.
bool canRetrain(const TuningStage& stage);

/// The error of that model on the record as a share of the record's own moves, both without what lasts longer
/// than a part of the hold. It is taken over the last rows, and never the first eighth, in which a dead time
/// fills.
double misfitOf(const TuningStage& stage, const TrainingData& record, std::size_t lastRows = SIZE_MAX);

struct RetrainingTask {
    std::shared_ptr<const Study> study; ///< in control while the record was made; it can be retrained
    Settings inForce;
    std::shared_ptr<const TrainingData> record;
    PlantSource source = PlantSource::Simulated;
};

struct Retrained {
    std::shared_ptr<const Study> study;
    std::string change; ///< in a few words
};

/// Nothing unless the new model fits the record clearly better, its loop keeps the margins, and that loop
/// does better on it than the present one. Throws Cancelled.
std::optional<Retrained> retrain(const RetrainingTask& task, Progress& progress);

/// The first study with the record and the model of one that was retrained under other settings.
std::shared_ptr<const Study> withModelOf(const Study& retrained, const Study& first, Progress& progress);

/// Saves or loads a study that is either `first` or was retrained from it.
void serializeRetrained(Archive& archive, std::shared_ptr<const Study>& study,
                        const std::shared_ptr<const Study>& first);

/// A new model must lead clearly. One that has been in control needs only to lead.
enum class Lead { Clear, Plain };

/// Whether the proposed model misses the last rows of the record less, and not just by following a load. A
/// model of too low a gain makes light of loads, and gets no credit for that.
bool foretellsBetter(const Study& proposed, const Study& present, const TrainingData& record,
                     std::size_t lastRows, Lead lead);

} // namespace dl
