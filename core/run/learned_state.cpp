#include "core/run/learned_state.h"

#include "core/design/retraining.h"
#include "core/method/3_5_algorithm_1.h"

namespace dl {

LearnedState::LearnedState(const Study& first, std::shared_ptr<const Study> retrained, const Law& law)
    : trainingSet_(first.trained.trainingSet), lawKind_(first.lawKind), behaviour_(first.behaviour),
      retrained_(std::move(retrained)), method_(law.traits().learns ? law.clone() : nullptr) {}

bool LearnedState::appliesTo(const Study& first) const {
    return first.trained.trainingSet == trainingSet_ && first.lawKind == lawKind_ &&
           first.behaviour == behaviour_;
}

std::shared_ptr<const Study> LearnedState::studyOn(const std::shared_ptr<const Study>& first) const {
    if (!retrained_) {
        return first;
    }
    Progress progress;
    return withModelOf(*retrained_, *first, progress);
}

const Law& LearnedState::lawFor(const Study& study) const {
    return method_ && &method_->inverse().trainingSet() == &study.trainingSet() ? *method_ : *study.law;
}

void LearnedState::serialize(Archive& archive, const std::shared_ptr<const Study>& first) {
    std::shared_ptr<const Study> study = studyOn(first);
    serializeRetrained(archive, study, first);
    const std::unique_ptr<Law> law = lawFor(*study).clone();
    law->serialize(archive);
    *this = LearnedState(*first, study != first ? study : nullptr, *law);
}

} // namespace dl
