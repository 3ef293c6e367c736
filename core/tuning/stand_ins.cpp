#include "core/tuning/stand_ins.h"

#include "core/base/delay_line.h"
#include "core/identification/sensor_noise.h"

namespace dl {
namespace {

struct TrackedSensor {
    std::size_t index;
    double noise;
    double resolution;
};

class ModelStandIn final : public StandIn {
public:
    ModelStandIn(SampledModel model, TrackedSensor sensor, std::size_t extraDelay, double level)
        : model_(std::move(model)), sensor_(sensor), state_(model_.steadyStateAt(level)),

          delayBuffer_(model_.delay() + extraDelay, model_.inputCurve().inverse(model_.steadyInput(state_))),
          signals_(model_.model().sides.size() + 1, level) {
        for (const SideSensor& side : model_.model().sides) {
            signals_[side.signal] = side.forcing(state_, model_.linearOutput(state_)) / (1 - side.keep);
        }
    }

    State read(Random& random) override {
        State readings = signals_;
        readings[sensor_.index] = reading(signals_[sensor_.index], sensor_.noise, sensor_.resolution, random);
        for (const SideSensor& side : model_.model().sides) {
            readings[side.signal] +=
                std::sqrt(3 / model_.rowsPerStep()) * random.uniform(-side.miss, side.miss);
        }
        return readings;
    }

    double advance(double input, Random& /*random*/) override {
        state_ = model_.next(state_, model_.inputCurve()(delayBuffer_.exchange(input)));
        for (const SideSensor& side : model_.model().sides) {
            signals_[side.signal] =
                side.keep * signals_[side.signal] + side.forcing(state_, model_.linearOutput(state_));
        }
        return signals_[sensor_.index] = model_.output(state_);
    }

private:
    SampledModel model_;
    TrackedSensor sensor_;
    ModelState state_;

    DelayLine delayBuffer_;
    State signals_;
};

class LocalStandIn final : public StandIn {
public:
    LocalStandIn(const Shaper& shaper, const State& disturbance, double level)
        : shaper_(shaper), disturbance_(disturbance), state_(shaper.steadyState(level)) {}

    State read(Random& /*random*/) override { return state_; }

    double advance(double input, Random& random) override {
        state_ = shaper_.reachFrom(state_).next(input);
        for (std::size_t axis = 0; axis < state_.size(); ++axis) {
            state_[axis] += random.uniform(-disturbance_[axis], disturbance_[axis]);
        }
        return state_[shaper_.tracked()];
    }

private:
    const Shaper& shaper_;
    State disturbance_;
    State state_;
};

} // namespace

Cast modelCast(const Identification& found, Interval inputLimits, double rowsPerStep) {
    // Even a perfect sensor must not tempt the tuning to trust the model without limit.
    constexpr double kLeastNoise = 5e-4;
    const double halfRange = found.scaling.states[found.tracked].halfRange;
    // Over a step of several rows, noise and rounding average out alike.
    const TrackedSensor sensor =
        rowsPerStep > 1
            ? TrackedSensor{found.tracked,
                            std::max(std::sqrt(3.0) * found.sensorError(), kLeastNoise) /
                                std::sqrt(rowsPerStep),
                            0}
            : TrackedSensor{found.tracked, std::max(found.noise[found.tracked] / halfRange, kLeastNoise),
                            found.resolution[found.tracked] / halfRange};
    const SampledModel model(found.model, rowsPerStep);
    const SampledModel validation(found.validation, rowsPerStep);
    const std::size_t later = std::max<std::size_t>(
        1, std::lround((0.08 * found.model.delay + 0.03 * found.model.timeScale) / rowsPerStep));
    return {[=](Strain strain, double level) {
                return std::make_unique<ModelStandIn>(strain == Strain::None ? validation : model, sensor,
                                                      strain == Strain::Later ? later : 0, level);
            },
            {Strain::None, Strain::Stronger, Strain::Later},
            found.scaling.input.scaled(inputLimits),
            found.tracked,
            rowsPerStep};
}

Cast localCast(const Design& design, const Shaper& shaper) {
    // Data whose next state shows the input leave no doubt about the dead time.
    return {[&shaper, disturbance = typicalDisturbance(design, shaper)](Strain /*strain*/, double level) {
                return std::make_unique<LocalStandIn>(shaper, disturbance, level);
            },
            {Strain::None, Strain::Stronger},
            design.scaledInputLimits(),
            shaper.tracked(),
            1,
            0.3,
            3};
}

State typicalDisturbance(const Design& design, const Shaper& shaper) {
    return typicalMiss(design.samples(), [&](const Sample& sample) {
        return shaper.reachFrom(sample.state).next(sample.input);
    });
}

} // namespace dl
