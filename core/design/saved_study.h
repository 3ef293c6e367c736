#pragma once

#include "core/design/study.h"

namespace dl {

/// What a study has that took a search to find, or a file to read. Any but the data may be missing.
struct SavedResults {
    std::shared_ptr<const TrainingData> data;
    std::shared_ptr<const TrainingData> validation;
    std::shared_ptr<const Identification> identification;
    std::optional<bool> usesObserver;
    std::optional<TunedConstants> tuned;
    std::shared_ptr<const ObserverModel> observerModel;
    Trained trained;
    std::optional<PidGains> pidGains;
    std::shared_ptr<const OneStepFit> oneStep;
    std::optional<Governor> governor;
};

SavedResults savedResultsOf(const Study& study);

void serializeStudy(Archive& archive, Settings& settings, SavedResults& saved);

/// A further record of the same signals as `data`, if there is one. `what` names it in a refusal.
void serializeRecordLike(Archive& archive, std::shared_ptr<const TrainingData>& held,
                         const TrainingData& data, std::string_view what);

} // namespace dl
