// What a run has learned, apart from where it stands and from the settings that it ran under.
#pragma once

#include "core/design/study.h"

namespace dl {

class LearnedState {
public:
    /// Nothing yet, as a place to load into.
    explicit LearnedState(const Study& first) : LearnedState(first, nullptr, *first.law) {}
    /// `retrained` is null where the first model was still in control.
    LearnedState(const Study& first, std::shared_ptr<const Study> retrained, const Law& law);

    /// Whether the study has the same trained controller, whatever its other settings are.
    bool appliesTo(const Study& first) const;

    /// That study with the model that was learned. Every setting is that study's.
    std::shared_ptr<const Study> studyOn(const std::shared_ptr<const Study>& first) const;
    /// The law of a study from studyOn, with the kernels and estimates that were learned.
    const Law& lawFor(const Study& study) const;

    void serialize(Archive& archive, const std::shared_ptr<const Study>& first);

private:
    std::shared_ptr<const TrainingSet> trainingSet_; ///< this and the next two say what it was learned for
    const LawKind* lawKind_;
    Behaviour behaviour_;
    std::shared_ptr<const Study> retrained_; ///< never run: it lends its record, its model and their training
    std::shared_ptr<const Law> method_;      ///< null for a baseline, which learns nothing
};

} // namespace dl
