#include "core/run/score.h"
#include <utility>

namespace dl {

void Metrics::serialize(Archive& archive) {
    for (double* value : {&rmsError, &settledErrorPercent, &overshootPercent, &settlingSteps, &inputEffort}) {
        archive.rawNumbers({value, 1});
    }
    if (archive.format() > 1) {
        archive.rawNumbers({&meanErrorPercent, 1});
        archive.rawNumbers({&jitterPercent, 1});
    }
    archive.count(dictionary, kMaxCounter);
    archive.count(emptyStrips, kMaxCounter);
}

void Score::add(const ScoredStep& step, const Target& signal) {
    constexpr double kSettledBand = 0.05;
    constexpr double kSteady = 0.85;
    const double error = step.outcome - step.target;
    const bool stepped = signal.isStepped();
    const bool started = squaredError_.count > 0;
    const double inputChange = step.input - lastInput_;
    if (started) {
        squaredInputChange_.add(inputChange * inputChange);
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
    const bool firstPass = step.step < signal.cycle();
    absoluteError_.add(firstPass, std::abs(error / step.span));
    pass_.add(std::abs(error / step.span));
    if ((step.step + 1) % signal.cycle() == 0) {
        passErrors_[passes_++ % passErrors_.size()] = std::exchange(pass_, {}).value();
    }
    if (!stepped || held >= std::floor(static_cast<double>(signal.hold) / 2)) {
        settled_.add(firstPass, std::pow(error / step.span, 2));
    }
    if (started && (!stepped || held >= kSteady * static_cast<double>(signal.hold))) {
        steadyChange_.add(firstPass, measure_ == JitterMeasure::RmsChange
                                         ? std::pow(inputChange / step.inputSpan, 2)
                                     : inputChange != 0 ? 1
                                                        : 0);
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
    const double change = steadyChange_.value();
    Metrics metrics{100 * absoluteError_.value(),
                    100 * (measure_ == JitterMeasure::RmsChange ? std::sqrt(change) : change),
                    std::sqrt(squaredError_.value()),
                    100 * std::sqrt(settled_.value()),
                    100 * closed.overshoot_.value(),
                    closed.settling_.value(),
                    std::sqrt(squaredInputChange_.value())};
    metrics.firstPass = passes_ - std::min(passes_, passErrors_.size());
    for (std::size_t pass = metrics.firstPass; pass < passes_; ++pass) {
        metrics.passErrorsPercent.push_back(100 * passErrors_[pass % passErrors_.size()]);
    }
    return metrics;
}

void Score::serialize(Archive& archive) {
    // The last step of a diverged run leaves infinities and NaN here.
    const auto serializeMean = [&](Mean* mean) {
        archive.rawNumbers({&mean->sum, 1});
        archive.number(mean->count);
    };
    std::ranges::for_each(std::array{&squaredError_, &settled_.first, &settled_.later, &squaredInputChange_,
                                     &overshoot_, &settling_},
                          serializeMean);
    for (ByPass* measure : {&absoluteError_, &steadyChange_}) {
        if (archive.format() > 1) {
            serializeMean(&measure->first);
            serializeMean(&measure->later);
        } else if (squaredError_.count > 0) {
            // The steps so far are missing from the sum, and a part of the run must not pass for the whole.
            measure->first.sum = NAN;
            measure->later.sum = settled_.later.count > 0 ? NAN : 0;
        }
    }
    if (archive.format() > 3) {
        serializeMean(&pass_);
        archive.count(passes_, kMaxCounter);
        archive.rawNumbers(passErrors_);
    }
    for (double* value : {&response_.size, &response_.age, &response_.overshoot, &response_.settledAfter,
                          &lastTarget_, &lastInput_}) {
        archive.rawNumbers({value, 1});
    }
}

} // namespace dl
