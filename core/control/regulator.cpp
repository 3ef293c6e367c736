#include "core/control/regulator.h"

namespace dl {

Shaped referenceFor(const Shaper& shaper, const ReferenceOptions& options, Norm norm, const State& state,
                    Goal goal) {
    if (!options.shaping) {
        return {shaper.steadyState(goal.target), 0, false};
    }
    Shaped shaped = shaper.shape(state, goal);
    if (const double size = length(shaped.reference, norm); options.bound && size > *options.bound) {
        for (double& value : shaped.reference) {
            value *= *options.bound / size;
        }
        shaped.clipped = true;
    }
    return shaped;
}

Regulator::Regulator(Controller controller, std::shared_ptr<const Shaper> shaper,
                     std::shared_ptr<const ObserverModel> sensing, const PidGains& pidGains)
    : controller_(std::move(controller)), shaper_(std::move(shaper)), sensing_(std::move(sensing)),
      pid_(pidGains) {
    if (sensing_) {
        observer_.emplace(sensing_->observer());
    }
}

State Regulator::stateFor(const State& measured) const {
    if (!observer_) {
        return calibration().scaling.scaled(measured);
    }
    Observer observer = *observer_;
    observer.correct(sensing_->scaling().scaled(measured));
    return calibration().scaling.scaled(sensing_->controllerState(observer.prediction()));
}

State Regulator::observe(const State& measured, Prediction prediction) {
    // The observer starts with a plant at rest, which is its own prediction.
    const bool atRest = !observer_->isStarted();
    observer_->correct(sensing_->scaling().scaled(measured));
    if (!rolling_ && prediction == Prediction::Rolling &&
        observer_->delay() > RollingPredictor::kInputsAStep) {
        rolling_.emplace(atRest ? observer_->state() : observer_->prediction(), observer_->load());
    }
    return sensing_->controllerState(rolling_ ? rolling_->renew(*observer_) : observer_->prediction());
}

void Regulator::integrate(double tracked, const RegulatorOptions& options) {
    if (options.reference.integral == 0 || options.kind == ControllerKind::Pid) {
        targetShift_ = 0;
    } else if (integrating_) {
        // An unreachable target must not wind the shift up for ever.
        const double most = controller_.design().stateRanges()[shaper_->tracked()].width() / 2;
        targetShift_ =
            Interval{-most, most}.clamp(targetShift_ + options.reference.integral * (lastTarget_ - tracked));
    }
}

StepRecord Regulator::track(const State& measured, double target, const RegulatorOptions& options) {
    const Scaling& scaling = calibration().scaling;
    const std::size_t tracked = shaper_->tracked();
    const std::size_t sensor = sensing_ ? sensing_->tracked() : tracked;
    const State state = scaling.scaled(observer_ ? observe(measured, options.prediction) : measured);
    const double scaledTarget = scaling.states[tracked].scaled(target);

    integrate(state[tracked], options);
    const Goal goal{scaledTarget + targetShift_, observer_ ? observer_->load() : 0};
    const Shaped shaped = referenceFor(*shaper_, options.reference, calibration().norm, state, goal);
    const double issued = steps_ > 0 ? scaling.states[tracked].physical(lastTarget_) : target;
    lastTarget_ = scaledTarget;
    integrating_ = !shaped.clipped;

    StepRecord record =
        act({state, shaped.reference, goal, scaling.states[tracked].scaled(measured[sensor])}, options);
    record.state = measured;
    record.reference = scaling.physical(shaped.reference);
    record.target = target;
    record.error = measured[sensor] - issued;
    if (observer_) {
        finishObserving(record);
    }
    if (!options.reference.shaping && targetShift_ == 0) {
        record.reference[sensor] = target; // exactly, not through the scaling and back
    }
    return record;
}

void Regulator::finishObserving(StepRecord& record) {
    const Scaling& units = sensing_->scaling();
    record.reference = units.physical(observer_->readingsAt(sensing_->modelState(record.reference)));
    record.estimate = units.physical(observer_->estimates());
    record.hidden.append(std::span(observer_->state()).first(calibration().states()));
    record.hidden.push_back(observer_->load());
    observer_->advance(units.input.scaled(record.input));
    if (rolling_) {
        rolling_->advance(*observer_);
    }
}

StepRecord Regulator::follow(const State& state, const State& reference, const RegulatorOptions& options) {
    if (sensing_) {
        return track(state, reference[sensing_->tracked()], options);
    }
    const Scaling& scaling = calibration().scaling;
    const State scaled = scaling.scaled(state);
    const State scaledReference = scaling.scaled(reference);
    integrating_ = false;
    const double wanted = scaledReference[shaper_->tracked()];
    const double issued = steps_ > 0 ? lastTarget_ : wanted;
    lastTarget_ = wanted;
    StepRecord record = act({scaled, scaledReference, {wanted}, scaled[shaper_->tracked()]}, options);
    record.state = state;
    record.reference = reference;
    record.target = reference[shaper_->tracked()];
    record.error = (scaled[shaper_->tracked()] - issued) * scaling.states[shaper_->tracked()].halfRange;
    return record;
}

void Regulator::breakRecord() {
    controller_.breakRecord();
    integrating_ = false;
    rolling_.reset();
    if (observer_) {
        observer_->restart();
    }
}

void Regulator::passOver(const WatchedStep& step) {
    controller_.breakRecord();
    rolling_.reset();
    if (observer_) {
        observer_->correct(sensing_->scaling().scaled(step.measured));
        observer_->advance(sensing_->scaling().input.scaled(step.input));
    }
}

void Regulator::startBumpless(std::span<const WatchedStep> past, const RegulatorOptions& options) {
    constexpr std::size_t kLatest = 20;
    breakRecord();
    std::vector<Sample> latest;
    for (std::size_t index = 0; index < past.size(); ++index) {
        const WatchedStep& step = past[index];
        if (index + kLatest >= past.size()) {
            const State state = stateFor(step.measured);
            if (!latest.empty()) {
                latest.back().next = state;
            }
            latest.push_back({.state = state, .input = calibration().scaling.input.scaled(step.input)});
        }
        passOver(step);
    }
    if (latest.empty()) {
        return;
    }
    pid_.startBumpless(latest.back().input);
    latest.pop_back();
    controller_.alignWith(latest, options.tuning.learning);
    if (options.kind == ControllerKind::Midpoint || options.kind == ControllerKind::LocalLinear) {
        double miss = 0;
        for (const Sample& step : latest) {
            const Goal stay{step.next[shaper_->tracked()], observer_ ? observer_->load() : 0};
            miss += step.input - decide({step.state, step.next, stay}, options).input;
        }
        bias_ += miss / static_cast<double>(std::max<std::size_t>(latest.size(), 1));
    }
}

Decision Regulator::decide(const Order& order, const RegulatorOptions& options) {
    if (options.kind == ControllerKind::Kernel) {
        return controller_.step(order.state, order.reference, options.tuning);
    }
    Decision decision = controller_.boundsAt(order.state, order.reference, options.tuning);
    decision.input =
        options.kind == ControllerKind::Midpoint ? decision.envelope.middle() + bias_
        : options.kind == ControllerKind::LocalLinear
            ? shaper_->shape(order.state, order.goal).input + bias_
            : pid_.step(order.reading, order.goal.target, controller_.design().scaledInputLimits());
    return decision;
}

StepRecord Regulator::act(const Order& order, const RegulatorOptions& options) {
    const Decision decision = decide(order, options);
    constexpr double kMemory = 20;
    lastState_ = order.state;
    squaredMiss_ += (decision.miss * decision.miss - squaredMiss_) /
                    std::clamp(static_cast<double>(steps_), 1.0, kMemory);
    const AxisScale& input = calibration().scaling.input;
    const OnlineEstimates& estimates = controller_.estimates();
    return {.step = steps_++,
            .input = calibration().inputLimits.clamp(input.physical(decision.input)),
            .envelope = input.physical(decision.envelope),
            .strip = input.physical(decision.strip),
            .action = decision.action,
            .dictionary = options.kind == ControllerKind::Kernel ? controller_.function().size() : 0,
            .delta = estimates.delta(),
            .gammaStar = estimates.gammaStar(),
            .gammaG = estimates.gammaG(),
            .gammaDelta = decision.gammaDelta,
            .inverseError = input.halfRange * std::sqrt(squaredMiss_)};
}

void Regulator::transfer(Archive& archive) {
    controller_.transfer(archive);
    pid_.transfer(archive);
    archive.count(steps_, kMaxCounter);
    archive.number(targetShift_);
    archive.number(lastTarget_);
    archive.flag(integrating_);
    if (archive.format() > 1) {
        archive.rawNumbers({&squaredMiss_, 1});
    }
    if (observer_) {
        observer_->transfer(archive);
        if (archive.format() > 2 && archive.present(rolling_.has_value())) {
            (rolling_ ? *rolling_ : rolling_.emplace()).transfer(archive, observer_->delay());
        }
    }
}

} // namespace dl
