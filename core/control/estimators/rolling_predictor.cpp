#include "core/control/estimators/rolling_predictor.h"

namespace dl {

const ModelState& RollingPredictor::renew(const Observer& observer, std::size_t inputsAStep) {
    if (inputsLeft_ == 0) {
        underWay_ = {observer.state(), observer.load()};
        inputsLeft_ = observer.delay();
    }
    const std::size_t count = std::min(inputsLeft_, inputsAStep);
    underWay_.state =
        observer.runThrough(underWay_.state, underWay_.load, observer.delay() - inputsLeft_, count);
    inputsLeft_ -= count;
    if (inputsLeft_ == 0) {
        done_ = underWay_;
    }
    return done_.state;
}

void RollingPredictor::advance(const Observer& observer) {
    done_.state = observer.runThrough(done_.state, done_.load, observer.delay() - 1, 1);
    inputsLeft_ += inputsLeft_ > 0 ? 1 : 0;
}

void RollingPredictor::serialize(Archive& archive, std::size_t delay) {
    for (Pass* pass : {&done_, &underWay_}) {
        // That of an unstable model may have overflowed.
        archive.rawNumbers(pass->state);
        archive.number(pass->load);
    }
    archive.require(delay > kInputsAStep, "the prediction");
    archive.count(inputsLeft_, delay);
}

} // namespace dl
