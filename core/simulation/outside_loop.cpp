#include "core/simulation/outside_loop.h"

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

OutsideLoop::OutsideLoop(const Simulation& simulation)
    : retrainer_(simulation.retrainer()), settings_(simulation.settings()),
      regulator_(simulation.regulator()), options_(simulation.options()), shape_(simulation.traceShape()) {
    retrainer_.handOver();
    regulator_.breakRecord();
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
    StepRecord record;
    regulator_.track({checked(state, "state"), disturbances_}, setpoint, options_.regulator, &record);
    disturbances_ = {};
    retrainer_.observe({record.state, record.input, record.disturbances}, record.target);
    ++steps_;
    return record;
}

StepRecord OutsideLoop::trackOwnTargets(std::span<const double> state) {
    return trackSetpoint(state, options_.target.setpointAt(steps_));
}

StepRecord OutsideLoop::trackAhead(std::span<const double> state,
                                   const std::function<double(std::size_t)>& targetAfter) {
    const double target = targetAfter(0);
    return trackSetpoint(state, {target, retrainer_.inControl()->preview->previewed(target, targetAfter)});
}

bool OutsideLoop::retrainIfDue() {
    constexpr std::size_t kTimedSteps = 100;
    constexpr double kFarFaster = 10;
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
    const Readings readings{checked(state, "state"), disturbances_};
    const State next = checked(reference, "reference");
    // Of a reference for the sensors, a controller on hidden states can use only the tracked signal.
    return shape_.hidden > 0 ? track(state, next[regulator_.estimator().trackedSensor()])
                             : regulator_.follow(readings, next, options_.regulator);
}

} // namespace dl
