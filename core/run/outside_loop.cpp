#include "core/run/outside_loop.h"

#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/base/text.h"

namespace dl {
namespace {

void requireUsable(double value, const AxisScale& scale, std::string_view what) {
    // Far enough below the largest magnitude that increment coordinates cannot overflow either.
    if (!(std::abs(scale.scaled(value)) <= std::sqrt(kLargestMagnitude))) {
        throw InputError("the " + std::string(what) + " holds " + exactText(value) +
                         ", which is not finite or far too large.");
    }
}

} // namespace

NoResponseAction noResponseActionOf(const Settings& settings, const TuningStage& stage) {
    const std::optional<double> given = settings.chosen<double>(Key::RigSafeInput);
    return {settings.choice<NoResponseChoice>(Key::RigNoResponse) == NoResponseChoice::Stop,
            given || !stage.calibration().inputLimits.contains(0) ? given : 0.0};
}

OutsideLoop::OutsideLoop(const Simulation& simulation, NoResponseAction action)
    : retrainer_(simulation.retrainer()), settings_(simulation.settings()),
      regulator_(simulation.regulator()), options_(simulation.options()), shape_(simulation.traceShape()),
      supervisor_(simulation.supervisor() ? simulation.supervisor()->restarted()
                                          : Supervisor(simulation.firstStudy())),
      action_(action) {
    retrainer_.handOver();
    regulator_.breakRecord();
    regulator_.forgetState();
}

State OutsideLoop::checked(std::span<const double> values, std::string_view what) const {
    if (values.size() != states()) {
        throw InputError("the " + std::string(what) + " has " + std::to_string(values.size()) +
                         " values, but needs " + std::to_string(states()) + ".");
    }
    for (std::size_t axis = 0; axis < values.size(); ++axis) {
        requireUsable(values[axis], regulator_.estimator().sensorScaling().states[axis], what);
    }
    return {values.begin(), values.end()};
}

void OutsideLoop::measure(std::span<const double> disturbances) {
    if (disturbances.size() != shape_.disturbances) {
        throw InputError(std::to_string(disturbances.size()) +
                         " disturbances are given, but the controller has " +
                         std::to_string(shape_.disturbances) + ".");
    }
    disturbances_.assign(disturbances.begin(), disturbances.end());
}

StepRecord OutsideLoop::trackSetpoint(std::span<const double> state, Setpoint setpoint) {
    const Estimator& estimator = regulator_.estimator();
    for (const double target : {setpoint.target, setpoint.previewed}) {
        requireUsable(target, estimator.sensorScaling().states[estimator.trackedSensor()], "target");
    }
    const State given = checked(state, "state");
    completeStep();
    const Readings readings{supervisor_.condition(given, regulator_, options_.regulator.tuning.learning),
                            std::exchange(disturbances_, {})};
    if (const std::optional<double> before = std::exchange(inputBefore_, std::nullopt)) {
        regulator_.startBumpless(std::array{WatchedStep{readings.values, *before, readings.disturbances}},
                                 options_.regulator);
        supervisor_.startFrom(*before);
    }
    StepRecord record;
    const Actuation proposed = regulator_.propose(readings, supervisor_.conditioner().shortWayTo(setpoint),
                                                  options_.regulator, &record);
    open_ = {proposed, {record.state, record.input, record.disturbances}, record.target};
    ++steps_;
    return stoppedIfUnanswered(record);
}

StepRecord OutsideLoop::stoppedIfUnanswered(StepRecord record) {
    supervisor_.watch(record, regulator_, manualInput_);
    if (action_.stops && stopReason_.empty()) {
        stopReason_ = supervisor_.noResponse();
    }
    if (!stopReason_.empty()) {
        record.input = action_.safeInput.value_or(NAN);
        std::ranges::fill(record.demand, record.input);
        std::ranges::copy(std::span<const double>(sidesOf(record.input)).first(record.sides.size()),
                          record.sides.begin());
        open_.reset();
        regulator_.interruptLearning();
    }
    return record;
}

void OutsideLoop::noteApplied(double input) {
    requireUsable(input, regulator_.units().scaling.input, "applied input");
    if (open_) {
        completeStep(input);
    } else if (steps_ == 0 && !options_.regulator.actuator.isRelay()) {
        // One step of a relay would not tell its duty.
        inputBefore_ = input;
    }
}

void OutsideLoop::completeStep(std::optional<double> applied) {
    if (std::optional<OpenStep> step = std::exchange(open_, std::nullopt)) {
        step->watched.input = applied.value_or(step->proposed.input);
        manualInput_ =
            regulator_.noteApplied(step->proposed, step->watched.input, options_.regulator.actuator);
        retrainer_.observe(step->watched, step->target);
    }
}

Texts OutsideLoop::warnings() const {
    Texts sentences = supervisor_.warningsOnHeldSignals(regulator_);
    if (!stopReason_.empty() || supervisor_.hasJustLostResponse()) {
        sentences.push_back(stopReason_.empty() ? supervisor_.noResponse() : stopReason_);
    }
    return sentences;
}

StepRecord OutsideLoop::trackOwnTargets(std::span<const double> state) {
    supervisor_.conditioner().noteTargets(options_.target.range());
    return trackSetpoint(state, options_.target.setpointAt(steps_));
}

StepRecord OutsideLoop::trackAhead(std::span<const double> state,
                                   const std::function<double(std::size_t)>& targetAfter) {
    const double target = targetAfter(0);
    const auto nearTargetAfter = [&](std::size_t steps) {
        return supervisor_.conditioner().nearTo(targetAfter(steps), target);
    };
    return trackSetpoint(state,
                         {target, retrainer_.inControl()->preview->previewed(target, nearTargetAfter)});
}

bool OutsideLoop::retrainIfDue() {
    constexpr std::size_t kTimedSteps = 100;
    constexpr double kFarFaster = 10;
    completeStep();
    if (steps_ % kTimedSteps == 0) {
        const auto now = std::chrono::steady_clock::now();
        const std::chrono::duration<double> taken = now - std::exchange(paceFrom_, now);
        waiting_ = kFarFaster * taken.count() < kTimedSteps * retrainer_.first()->data->sampleTime
                       ? Waiting::UntilDone
                       : Waiting::Never;
    }
    if (!retrainer_.advance(steps_, settings_, waiting_)) {
        return false;
    }
    const Study& study = *retrainer_.inControl();
    options_ = runOptionsOf(study, settings_);
    options_.regulator.tuning.strip =
        chooseStrip(*study.analysis, {options_.guesses, 0, settings_.number(Key::TuningLoad) / 100},
                    settings_.chosen<double>(Key::Sigma), settings_.chosen<double>(Key::GammaDelta));
    regulator_ = retrainer_.successorOf(regulator_, options_.regulator);
    return true;
}

StepRecord OutsideLoop::follow(std::span<const double> state, std::span<const double> reference) {
    const State given = checked(state, "state");
    State next = checked(reference, "reference");
    const std::size_t tracked = regulator_.estimator().trackedSensor();
    // Of a reference for the sensors, a controller on hidden states can use only the tracked signal.
    if (shape_.hidden > 0) {
        return track(state, next[tracked]);
    }
    completeStep();
    inputBefore_.reset();
    const Readings readings{supervisor_.condition(given, regulator_, options_.regulator.tuning.learning),
                            disturbances_};
    next[tracked] = supervisor_.conditioner().shortWayTo({next[tracked]}).target;
    const StepRecord record = regulator_.follow(readings, next, options_.regulator);
    open_ = {{record.input, record.action, 0, record.demand.empty() ? record.input : record.demand.back()},
             {record.state, record.input, record.disturbances},
             record.target};
    return stoppedIfUnanswered(record);
}

} // namespace dl
