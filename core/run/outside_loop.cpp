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

OutsideLoop::OutsideLoop(RunningController controller, NoResponseAction action)
    : RunningController(std::move(controller)), action_(action) {
    handOver();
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
    if (disturbances.size() != traceShape().disturbances) {
        throw InputError(std::to_string(disturbances.size()) +
                         " disturbances are given, but the controller has " +
                         std::to_string(traceShape().disturbances) + ".");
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
    signals_ = conditioned(given);
    const Readings readings{signals_, std::exchange(disturbances_, {})};
    if (const std::optional<double> before = std::exchange(inputBefore_, std::nullopt)) {
        takeOverFrom(std::array{WatchedStep{readings.values, *before, readings.disturbances}});
    }
    return stoppedIfUnanswered(decide(readings, setpoint));
}

StepRecord OutsideLoop::stoppedIfUnanswered(StepRecord record) {
    if (action_.stops && stopReason_.empty()) {
        stopReason_ = supervisor_->noResponse();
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
    } else if (steps() == 0 && !options_.regulator.actuator.isRelay()) {
        // One step of a relay would not tell its duty.
        inputBefore_ = input;
    }
}

Texts OutsideLoop::warnings() const {
    Texts sentences = supervisor_->warningsOnHeldSignals(regulator_);
    if (!stopReason_.empty() || supervisor_->hasJustLostResponse()) {
        sentences.push_back(stopReason_.empty() ? supervisor_->noResponse() : stopReason_);
    }
    return sentences;
}

StepRecord OutsideLoop::trackOwnTargets(std::span<const double> state) {
    return trackSetpoint(state, ownSetpoint());
}

StepRecord OutsideLoop::trackAhead(std::span<const double> state,
                                   const std::function<double(std::size_t)>& targetAfter) {
    const double target = targetAfter(0);
    const auto nearTargetAfter = [&](std::size_t steps) {
        return supervisor_->conditioner().nearTo(targetAfter(steps), target);
    };
    return trackSetpoint(state, {target, study().preview->previewed(target, nearTargetAfter)});
}

bool OutsideLoop::retrainIfDue() {
    constexpr std::size_t kTimedSteps = 100;
    constexpr double kFarFaster = 10;
    completeStep();
    if (steps() % kTimedSteps == 0) {
        const auto now = std::chrono::steady_clock::now();
        const std::chrono::duration<double> taken = now - std::exchange(paceFrom_, now);
        waiting_ = kFarFaster * taken.count() < kTimedSteps * firstStudy().data->sampleTime
                       ? Waiting::UntilDone
                       : Waiting::Never;
    }
    return retrain(waiting_);
}

StepRecord OutsideLoop::follow(std::span<const double> state, std::span<const double> reference) {
    const State given = checked(state, "state");
    const State next = checked(reference, "reference");
    const std::size_t tracked = regulator_.estimator().trackedSensor();
    // Of a reference for the sensors, a controller on hidden states can use only the tracked signal.
    if (traceShape().hidden > 0) {
        return track(state, next[tracked]);
    }
    completeStep();
    inputBefore_.reset();
    return stoppedIfUnanswered(decideToward({conditioned(given), disturbances_}, next));
}

} // namespace dl
