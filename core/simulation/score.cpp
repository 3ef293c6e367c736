#include "core/simulation/score.h"

namespace dl {

void Metrics::transfer(Archive& archive) {
    for (double* value : {&rmsError, &settledErrorPercent, &overshootPercent, &settlingSteps, &inputEffort}) {
        archive.rawNumbers({value, 1});
    }
    archive.count(dictionary, kMaxCounter);
    archive.count(emptyStrips, kMaxCounter);
}

void Score::add(const ScoredStep& step, const Target& signal) {
    constexpr double kSettledBand = 0.05;
    const double error = step.outcome - step.target;
    const bool stepped = signal.kind == TargetKind::Steps || signal.kind == TargetKind::Manual;
    if (squaredError_.count > 0) {
        squaredInputChange_.add(std::pow(step.input - lastInput_, 2));
        if (step.target != lastTarget_) {
            closeResponse();
            response_.size = stepped ? step.target - lastTarget_ : 0;
        }
    }
    squaredError_.add(error * error);
    lastTarget_ = step.target;
    lastInput_ = step.input;

    const double held =
        signal.kind == TargetKind::Steps ? static_cast<double>(step.step % signal.hold) : response_.age;
    if (!stepped || held >= std::floor(static_cast<double>(signal.hold) / 2)) {
        (step.step < signal.cycle() ? firstPass_ : laterPasses_).add(std::pow(error / step.span, 2));
    }
    ++response_.age;
    if (response_.size != 0) {
        response_.overshoot = std::max(response_.overshoot, error / response_.size);
        if (std::abs(error / response_.size) > kSettledBand) {
            response_.settledAfter = response_.age;
        }
    }
}

void Score::closeResponse() {
    if (response_.size != 0) {
        overshoot_.add(response_.overshoot);
        settling_.add(response_.settledAfter);
    }
    response_ = {};
}

Metrics Score::metrics() const {
    Score closed = *this;
    closed.closeResponse();
    return {std::sqrt(squaredError_.value()),
            100 * std::sqrt((laterPasses_.count > 0 ? laterPasses_ : firstPass_).value()),
            100 * closed.overshoot_.value(), closed.settling_.value(),
            std::sqrt(squaredInputChange_.value())};
}

void Score::transfer(Archive& archive) {
    // The last step of a diverged run leaves infinities and NaN here.
    for (Mean* mean :
         {&squaredError_, &firstPass_, &laterPasses_, &squaredInputChange_, &overshoot_, &settling_}) {
        archive.rawNumbers({&mean->sum, 1});
        archive.number(mean->count);
    }
    for (double* value : {&response_.size, &response_.age, &response_.overshoot, &response_.settledAfter,
                          &lastTarget_, &lastInput_}) {
        archive.rawNumbers({value, 1});
    }
}

} // namespace dl
