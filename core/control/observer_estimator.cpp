#include "core/control/observer_estimator.h"

namespace dl {

ObserverEstimator::ObserverEstimator(std::shared_ptr<const ObserverModel> model, Scaling scaling,
                                     Prediction prediction)
    : model_(std::move(model)), scaling_(std::move(scaling)), prediction_(prediction),
      observer_(model_->observer()) {}

Estimate ObserverEstimator::estimateOf(const Observer& observer, const ModelState& predicted,
                                       const Readings& readings) const {
    const State state = scaling_.scaled(model_->controllerState(predicted));
    return {state, observer.load(), scaling_.states[0].scaled(readings.values[model_->tracked()]),
            observer.delay() > 0 ? scaling_.scaled(model_->controllerState(observer.state())) : state};
}

Estimate ObserverEstimator::correct(const Readings& readings) {
    // The observer starts with a plant at rest, which is its own prediction.
    const bool atRest = !observer_.isStarted();
    observer_.correct(model_->scaling().scaled(readings.values));
    if (!rolling_ && prediction_ == Prediction::Rolling && observer_.delay() > inputsAStep_) {
        rolling_.emplace(atRest ? observer_.state() : observer_.prediction(), observer_.load());
    }
    return estimateOf(observer_, rolling_ ? rolling_->renew(observer_, inputsAStep_) : observer_.prediction(),
                      readings);
}

void ObserverEstimator::predict(double input) {
    observer_.advance(model_->scaling().input.scaled(input));
    if (rolling_) {
        rolling_->advance(observer_);
    }
}

void ObserverEstimator::passOver(const WatchedStep& step) {
    rolling_.reset();
    observer_.correct(model_->scaling().scaled(step.measured));
    predict(step.input);
}

void ObserverEstimator::restart() {
    rolling_.reset();
    observer_.restart();
}

Estimate ObserverEstimator::peek(const Readings& readings) const {
    Observer observer = observer_;
    observer.correct(model_->scaling().scaled(readings.values));
    return estimateOf(observer, observer.prediction(), readings);
}

void ObserverEstimator::describe(StepRecord& record) const {
    const Scaling& units = model_->scaling();
    record.reference = units.physical(observer_.readingsAt(model_->modelState(record.reference)));
    record.estimate = units.physical(observer_.estimates());
    record.hidden.append(std::span(observer_.state()).first(scaling_.states.size()));
    record.hidden.push_back(observer_.load());
}

void ObserverEstimator::transfer(Archive& archive) {
    observer_.transfer(archive);
    if (archive.format() > 2 && archive.present(rolling_.has_value())) {
        (rolling_ ? *rolling_ : rolling_.emplace()).transfer(archive, observer_.delay());
    }
}

} // namespace dl
