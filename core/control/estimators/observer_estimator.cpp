#include "core/control/estimators/observer_estimator.h"

namespace dl {

ObserverEstimator::ObserverEstimator(std::shared_ptr<const ObserverModel> model, Scaling scaling,
                                     Prediction prediction, FeedForward feedForward)
    : model_(std::move(model)), scaling_(std::move(scaling)), prediction_(prediction),
      observer_(model_->observer()), feedForward_(std::move(feedForward)) {}

Estimate ObserverEstimator::estimateOf(const Observer& observer, const ModelState& predicted,
                                       const Readings& readings) const {
    const State state = scaling_.scaled(model_->controllerState(predicted));
    const double knownLoad = observer.paths().force(observer.delay());
    return {state,
            observer.load() + knownLoad,
            scaling_.states[0].scaled(readings.values[model_->tracked()]),
            observer.delay() > 0 ? scaling_.scaled(model_->controllerState(observer.state())) : state,
            knownLoad,
            offset_ * model_->scaling().states[model_->tracked()].halfRange / scaling_.states[0].halfRange};
}

void ObserverEstimator::correctWith(const Readings& readings) {
    const bool atRest = !observer_.isStarted();
    const Scaling& units = model_->scaling();
    observer_.correct(units.scaled(readings.values), units.scaledDisturbances(readings.disturbances));
    if (observer_.paths().isStarted()) {
        offset_ = std::lerp(feedForward_.offsetFor(observer_.paths()), offset_,
                            atRest ? 0 : feedForward_.smoothing);
    }
}

Estimate ObserverEstimator::correct(const Readings& readings) {
    // The observer starts with a plant at rest, which is its own prediction.
    const bool atRest = !observer_.isStarted();
    correctWith(readings);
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
    correctWith({step.measured, step.disturbances});
    predict(step.input);
}

void ObserverEstimator::restart() {
    rolling_.reset();
    observer_.restart();
}

Estimate ObserverEstimator::peek(const Readings& readings) const {
    Observer observer = observer_;
    observer.correct(model_->scaling().scaled(readings.values),
                     model_->scaling().scaledDisturbances(readings.disturbances));
    return estimateOf(observer, observer.prediction(), readings);
}

void ObserverEstimator::describe(StepRecord& record) const {
    const Scaling& units = model_->scaling();
    record.reference = units.physical(observer_.readingsAt(model_->modelState(record.reference)));
    record.estimate = units.physical(observer_.estimates());
    if (observer_.paths().isStarted()) {
        const std::size_t tracked = model_->tracked();
        record.reference[tracked] += units.states[tracked].halfRange * offset_;
        record.estimate[tracked] += units.states[tracked].halfRange * observer_.paths().outputEffect();
    }
    record.hidden.append(std::span(observer_.state()).first(scaling_.states.size()));
    record.hidden.push_back(observer_.load());
}

double ObserverEstimator::effectOf(double input) const {
    return model_->model().inputCurve()(model_->scaling().input.scaled(input));
}

std::optional<double> ObserverEstimator::restingInput() const {
    const SampledModel& model = model_->model();
    const double load = observer_.load() + observer_.paths().force();
    return model_->scaling().input.physical(
        model.inputCurve().inverse(model.steadyInput(observer_.state(), load)));
}

void ObserverEstimator::serialize(Archive& archive) {
    observer_.serialize(archive);
    if (archive.format() > 4) {
        archive.number(offset_);
    }
    if (archive.format() > 2 && archive.present(rolling_.has_value())) {
        (rolling_ ? *rolling_ : rolling_.emplace()).serialize(archive, observer_.delay());
    }
}

} // namespace dl
