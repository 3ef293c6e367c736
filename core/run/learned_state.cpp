#include "core/run/learned_state.h"

#include "core/design/retraining.h"

namespace dl {

Experience::Experience(const Study& first, std::shared_ptr<const Study> retrained, const Law& law)
    : design_(first.trained.design), lawKind_(first.lawKind), behaviour_(behaviourOf(first.settings)),
      retrained_(std::move(retrained)), method_(lawKind_->isMethod ? law.clone() : nullptr) {}

bool Experience::appliesTo(const Study& first) const {
    return first.trained.design == design_ && first.lawKind == lawKind_ &&
           behaviourOf(first.settings) == behaviour_;
}

std::shared_ptr<const Study> Experience::studyOn(const std::shared_ptr<const Study>& first) const {
    if (!retrained_) {
        return first;
    }
    Progress progress;
    return withModelOf(*retrained_, *first, retrained_->retrained->settings, retrained_->retrained->source,
                       progress);
}

const Law& Experience::lawFor(const Study& study) const {
    return method_ && &method_->controller().design() == &study.design() ? *method_ : *study.law;
}

void Experience::transfer(Archive& archive, const std::shared_ptr<const Study>& first) {
    std::shared_ptr<const Study> study = studyOn(first);
    transferRetrained(archive, study, first);
    const std::unique_ptr<Law> law = lawFor(*study).clone();
    law->transfer(archive);
    *this = Experience(*first, study != first ? study : nullptr, *law);
}

} // namespace dl
