#include "core/control/regulator.h"
#include "core/method/3_5_algorithm_1.h"
#include "core/model/step_envelope.h"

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

RegulatorUnits unitsOf(const TrainingSet& trainingSet, std::size_t tracked) {
    const Calibration& calibration = trainingSet.calibration();
    return {calibration.scaling, calibration.inputLimits, tracked, trainingSet.stateRanges()[tracked].width(),
            calibration.norm};
}

Regulator::Regulator(RegulatorUnits units, const Estimator& estimator, std::shared_ptr<const Shaper> shaper,
                     const Law& law)
    : units_(std::make_shared<const RegulatorUnits>(std::move(units))), estimator_(estimator),
      shaper_(std::move(shaper)), law_(law), hysteresis_(estimator.hysteresis()),
      stepsHeld_(units_->disturbanceRanges.size()) {
    for (const Interval range : units_->disturbanceRanges) {
        disturbances_.push_back(range.middle());
    }
}

const Disturbances& Regulator::hold(const Disturbances& given) {
    // Beyond this a value is a sensor's error code, or no model could say what it does.
    constexpr double kMostWidths = 5;
    for (std::size_t index = 0; index < disturbances_.size(); ++index) {
        const Interval range = units_->disturbanceRanges[index];
        const bool usable =
            index < given.size() &&
            Interval{range.at(-kMostWidths), range.at(1 + kMostWidths)}.contains(given[index]);
        disturbances_[index] = usable ? given[index] : disturbances_[index];
        stepsHeld_[index] = usable ? 0 : stepsHeld_[index] + 1;
    }
    return disturbances_;
}

double Regulator::delivered(double input) {
    actuator_.noteApplied(input);
    return hysteresis_.isNone() ? input : valve_.move(hysteresis_, input);
}

void Regulator::integrate(double tracked, const RegulatorOptions& options) {
    constexpr double kClearlyOff = 0.01;
    const double error =
        lastTarget_ + governor_.heldBack() / units_->scaling.states[units_->tracked].halfRange - tracked;
    const double gain = options.reference.integral;
    const bool unwinds = options.antiWindup == AntiWindup::Unwinds && error * (error + targetShift_) < 0 &&
                         std::abs(error) > kClearlyOff * units_->trackedRange;
    if (gain == 0 || law_->integrates()) {
        targetShift_ = 0;
    } else if (integrating_ || unwinds) {
        // An unreachable target must not wind the shift up for ever.
        const double most = units_->trackedRange / 2;
        targetShift_ = Interval{-most, most}.clamp(targetShift_ + gain * error);
    }
}

Actuation Regulator::track(const Readings& readings, Setpoint setpoint, const RegulatorOptions& options,
                           StepRecord* record) {
    const Actuation actuation = propose(readings, setpoint, options, record);
    estimator_->predict(delivered(actuation.input) + actuation.correction);
    return actuation;
}

std::optional<double> Regulator::noteApplied(const Actuation& proposed, double applied,
                                             const Actuator& actuator) {
    // Less may be the rounding of an output stage with ten steps, which integral action must be free to work
    // against.
    constexpr double kLeastOverride = 0.051;
    const AxisScale& scale = units_->scaling.input;
    meanApplied_ = std::lerp(meanApplied_.value_or(proposed.demand), applied,
                             1 / static_cast<double>(std::max<std::size_t>(actuator.cycle, 1)));
    if (applied != proposed.input) {
        law_->noteApplied(scale.scaled(applied));
        filter_.noteApplied(applied);
    }
    const bool overridden = std::abs(applied - proposed.input) > kLeastOverride * units_->inputLimits.width();
    if (overridden) {
        law_->followManual(scale.scaled(*meanApplied_));
        filter_.standAside();
        integrating_ = false;
        bumplessOffset_ = 0;
        actuator_.restart(actuator.isIdeal() ? std::nullopt : meanApplied_);
    }
    estimator_->predict(delivered(applied) + proposed.correction);
    return overridden ? meanApplied_ : std::nullopt;
}

Actuation Regulator::propose(const Readings& readings, Setpoint setpoint, const RegulatorOptions& options,
                             StepRecord* record) {
    const double target = options.governor.resting().clamp(setpoint.target);
    const AxisScale& scale = units_->scaling.states[units_->tracked];
    LawInput input{estimator_->correct({readings.values, hold(readings.disturbances)})};
    integrate(input.estimate.state[units_->tracked] + input.estimate.targetOffset, options);
    const double issued = steps_ > 0 ? scale.physical(lastTarget_) : target;
    input.targetMoved = steps_ > 0 && scale.scaled(target) != lastTarget_;
    lastTarget_ = scale.scaled(target);
    if (options.governor.hasLimits()) {
        setpoint = governor_.govern({target, setpoint.previewed},
                                    readings.values[estimator_->trackedSensor()], options.governor);
    }
    input.target = scale.scaled(setpoint.previewed) + targetShift_;
    if (law_->needsReference()) {
        const Shaped shaped =
            referenceFor(*shaper_, options.reference, units_->norm, input.estimate.state, input.goal());
        input.reference = shaped.reference;
        input.shaperInput = options.reference.shaping ? std::optional(shaped.input) : std::nullopt;
        integrating_ = !shaped.clipped;
    }
    const Actuation actuation = act(input, readings.values, options, record);
    if (record != nullptr) {
        const std::size_t sensor = estimator_->trackedSensor();
        record->state = readings.values;
        record->reference = units_->scaling.physical(input.reference);
        record->target = target;
        record->error = readings.values[sensor] - issued;
        estimator_->describe(*record);
        if (!options.reference.shaping && input.target == lastTarget_) {
            record->reference[sensor] = target; // exactly, not through the scaling and back
        }
    }
    return actuation;
}

StepRecord Regulator::follow(const Readings& readings, State reference, const RegulatorOptions& options) {
    assert(estimator_->hiddenValues() == 0);
    const std::size_t tracked = units_->tracked;
    if (options.governor.hasLimits()) {
        reference[tracked] = governor_
                                 .govern({options.governor.resting().clamp(reference[tracked])},
                                         readings.values[tracked], options.governor)
                                 .target;
    }
    const State scaledReference = units_->scaling.scaled(reference);
    hold(readings.disturbances);
    LawInput input{estimator_->correct(readings), scaledReference[tracked], scaledReference};
    integrating_ = false;
    const double issued = steps_ > 0 ? lastTarget_ : input.target;
    lastTarget_ = input.target;
    StepRecord record;
    act(input, readings.values, options, &record);
    record.state = readings.values;
    record.reference = reference;
    record.target = reference[tracked];
    record.error = (input.estimate.reading - issued) * units_->scaling.states[tracked].halfRange;
    return record;
}

double Regulator::filtered(double wanted, const LawInput& input, const State& readings,
                           const Tuning& tuning) {
    if (!units_->stepBounds || !tuning.filteredTargets || !law_->traits().keepsStrip) {
        filter_.interrupt();
        return wanted;
    }
    if (!input.shaperInput || !tuning.filteredTargets->contains(input.givenTarget)) {
        filter_.standAside();
    }
    const std::optional<Interval> admitted = filter_.admitted(
        {units_->stepBounds->envelope, *shaper_, units_->scaling, units_->norm, *tuning.filteredTargets},
        readings, tuning.strip);
    const double held = admitted ? admitted->clamp(wanted) : wanted;
    filter_.noteApplied(held);
    if (held != wanted) {
        law_->noteApplied(units_->scaling.input.scaled(held));
        integrating_ = false;
    }
    return held;
}

Actuation Regulator::act(LawInput& input, const State& readings, const RegulatorOptions& options,
                         StepRecord* record) {
    constexpr double kMemory = 20;
    const AxisScale& scale = units_->scaling.input;
    const Actuator& actuator = options.actuator;
    if (std::isfinite(actuator.rate)) {
        if (!actuator_.lastDemand()) {
            actuator_.restart(estimator_->restingInput());
        }
        input.reach = scale.scaled(actuator_.reach(actuator, units_->inputLimits));
    }
    input.givenTarget = lastTarget_;
    const Decision decision = law_->decide(input, options.tuning);
    const double own = units_->inputLimits.clamp(scale.physical(decision.input));
    bumplessOffset_ = inputToMatch_                                        ? *inputToMatch_ - own
                      : std::abs(bumplessOffset_) > 1e-6 * scale.halfRange ? offsetKept_ * bumplessOffset_
                                                                           : 0;
    inputToMatch_.reset();
    const double unfiltered = bumplessOffset_ == 0 ? own : units_->inputLimits.clamp(own + bumplessOffset_);
    const double wanted = filtered(unfiltered, input, readings, options.tuning);
    // A PID stays the plain one that its constants describe, and a relay crosses any band.
    const bool inverts = !hysteresis_.isNone() && !law_->integrates() && !actuator.isRelay();
    Actuation actuation{inverts ? units_->inputLimits.clamp(valve_.inputFor(hysteresis_, wanted)) : wanted,
                        wanted != unfiltered && decision.action == StripAction::Idle ? StripAction::Acted
                                                                                     : decision.action,
                        scale.halfRange * decision.correction};
    if (!actuator.isIdeal()) {
        actuate(actuation, actuator);
    }
    lastState_ = input.estimate.state;
    squaredMiss_ += (decision.miss * decision.miss - squaredMiss_) /
                    std::clamp(static_cast<double>(steps_), 1.0, kMemory);
    if (record != nullptr) {
        const OnlineEstimates& estimates = law_->inverse().estimates();
        *record = {.step = steps_,
                   .input = actuation.input,
                   .envelope = scale.physical(decision.envelope),
                   .strip = scale.physical(decision.strip),
                   .action = decision.action,
                   .dictionary = decision.dictionary,
                   .delta = estimates.delta(),
                   .gammaStar = estimates.gammaStar(),
                   .gammaG = estimates.gammaG(),
                   .gammaDelta = decision.gammaDelta,
                   .inverseError = scale.halfRange * std::sqrt(squaredMiss_),
                   .disturbances = disturbances_};
        if (actuator.twoSided) {
            record->sides.append(sidesOf(actuation.input));
        }
        if (!actuator.isIdeal()) {
            record->demand = {actuation.demand};
        }
    }
    ++steps_;
    return actuation;
}

void Regulator::actuate(Actuation& actuation, const Actuator& actuator) {
    // A law on the model demands an effect, which a relay must deliver on average.
    const InputEffectCurve effect = [this](double input) {
        return law_->integrates() ? input : estimator_->effectOf(input);
    };
    actuation.input = actuator_.apply(actuation.demand, actuator, units_->inputLimits, effect);
    law_->noteApplied(units_->scaling.input.scaled(actuation.input));
    integrating_ = integrating_ && actuator_.lastDemand() == actuation.demand;
}

void Regulator::breakRecord() {
    meanApplied_.reset();
    estimator_->restart();
    law_->interrupt();
    filter_.interrupt();
    integrating_ = false;
    inputToMatch_.reset();
    bumplessOffset_ = 0;
    governor_.restart();
    actuator_.restart();
    valve_ = {};
}

void Regulator::interruptLearning() {
    filter_.interrupt();
    law_->interrupt();
    integrating_ = false;
}

void Regulator::forgetState() {
    filter_ = {};
    estimator_->restart();
    law_->restart();
    governor_.restart();
    integrating_ = false;
}

void Regulator::restart() {
    breakRecord();
    law_->restart();
    filter_ = {};
    lastState_ = {};
    steps_ = 0;
    targetShift_ = lastTarget_ = squaredMiss_ = 0;
}

void Regulator::passOver(const WatchedStep& step) {
    filter_.interrupt();
    law_->interrupt();
    estimator_->passOver({step.measured, delivered(step.input), hold(step.disturbances)});
}

void Regulator::startBumpless(std::span<const WatchedStep> past, const RegulatorOptions& options) {
    constexpr std::size_t kLatest = 20;
    breakRecord();
    std::vector<Sample> latest;
    double load = 0;
    for (std::size_t index = 0; index < past.size(); ++index) {
        const WatchedStep step{past[index].measured, delivered(past[index].input),
                               hold(past[index].disturbances)};
        if (index + kLatest >= past.size()) {
            const Estimate estimate = estimator_->peek({step.measured, step.disturbances});
            if (!latest.empty()) {
                latest.back().next = estimate.state;
            }
            latest.push_back({.state = estimate.state, .input = units_->scaling.input.scaled(step.input)});
            load = estimate.load;
        }
        estimator_->passOver(step);
    }
    if (!latest.empty()) {
        const auto cycle = past.last(std::clamp<std::size_t>(options.actuator.cycle, 1, past.size()));
        double input = 0;
        for (const WatchedStep& step : cycle) {
            input += step.input / static_cast<double>(cycle.size());
        }
        actuator_.restart(options.actuator.isIdeal() ? std::nullopt : std::optional(input));
        law_->startBumpless(
            {std::span(latest).first(latest.size() - 1), units_->scaling.input.scaled(input), load},
            options.tuning);
    }
}

void Regulator::takeOverFrom(const Regulator& old, std::optional<double> lastInput, std::size_t fadingSteps) {
    steps_ = old.steps_;
    lastTarget_ = units_->scaling.states[units_->tracked].scaled(
        old.units_->scaling.states[old.units_->tracked].physical(old.lastTarget_));
    governor_ = old.governor_;
    actuator_ = old.actuator_;
    inputToMatch_ = actuator_.lastDemand() ? actuator_.lastDemand() : lastInput;
    offsetKept_ = 1 - 1 / static_cast<double>(fadingSteps + 1);
}

void Regulator::serialize(Archive& archive) {
    if (archive.format() > 3) {
        law_->serialize(archive);
        if (archive.present(inputToMatch_.has_value())) {
            archive.number(inputToMatch_ ? *inputToMatch_ : inputToMatch_.emplace());
        }
        archive.number(bumplessOffset_);
        archive.number(offsetKept_);
        archive.require(Interval{0, 1}.contains(offsetKept_), "the change of controller");
    }
    if (archive.format() > 4) {
        actuator_.serialize(archive);
        archive.numbers(disturbances_);
        archive.numbers(stepsHeld_);
    }
    if (archive.format() > 5) {
        valve_.serialize(archive);
    }
    if (archive.format() > 6) {
        governor_.serialize(archive);
        filter_.serialize(archive, units_->scaling.states.size());
    }
    archive.count(steps_, kMaxCounter);
    archive.number(targetShift_);
    archive.number(lastTarget_);
    archive.flag(integrating_);
    if (archive.format() > 1) {
        archive.rawNumbers({&squaredMiss_, 1});
    }
    estimator_->serialize(archive);
}

} // namespace dl
