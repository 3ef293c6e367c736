// The first part of the regulator: from the readings to the state on which the next input will act.
#pragma once

#include "core/base/archive.h"
#include "core/control/linearisation.h"
#include "core/control/step_record.h"
#include "core/model/hysteresis.h"
#include "core/numeric/scaling.h"

#include <optional>

namespace dl {

class CProgram;
struct ExportPlan;

/// In the controller's scaled units.
struct Estimate {
    State state;
    double load = 0;         ///< in the model's units; 0 where nothing estimates it
    double reading = 0;      ///< of the tracked signal
    State present;           ///< the state now, where `state` is predicted across a dead time
    double knownLoad = 0;    ///< the part of the load that measured disturbances account for
    double targetOffset = 0; ///< what those will add to the tracked signal, which the state leaves out
};

class Estimator {
public:
    virtual ~Estimator() = default;
    virtual std::unique_ptr<Estimator> clone() const = 0;

    /// A step is one correction and then one prediction, with the physical input.
    virtual Estimate correct(const Readings& readings) = 0;
    virtual void predict(double /*input*/) {}
    /// Both, for a step on which nothing is decided.
    virtual void passOver(const WatchedStep& /*step*/) {}
    /// The next readings will not follow from the last input.
    virtual void restart() {}

    /// The estimate if these were the next readings.
    virtual Estimate peek(const Readings& readings) const = 0;
    /// Between correction and prediction: adds its estimates, and restates the reference for the sensors.
    virtual void describe(StepRecord& /*record*/) const {}

    /// The tracked signal's place among the readings.
    virtual std::size_t trackedSensor() const = 0;
    /// The scale of each reading.
    virtual const Scaling& sensorScaling() const = 0;
    /// How many numbers describe() adds to StepRecord::hidden. With none, the state is the readings.
    virtual std::size_t hiddenValues() const { return 0; }
    bool estimatesState() const { return hiddenValues() > 0; }
    /// What a physical input does to the plant, up to a factor and an offset.
    virtual double effectOf(double input) const { return input; }
    /// After a correction: the physical input that would keep the plant where it is, if that is known.
    virtual std::optional<double> restingInput() const { return std::nullopt; }
    /// Of the actuator, in physical units. Every input that it is given has passed that already.
    virtual Hysteresis hysteresis() const { return {}; }
    /// The steps that it predicts across.
    virtual std::size_t delay() const { return 0; }

    /// For a small processor: the same, with a predictor that runs through no more inputs than these in a
    /// step.
    virtual std::unique_ptr<Estimator> cutTo(std::size_t /*inputsAStep*/) const { return clone(); }

    /// About a physical level of the tracked signal.
    virtual LinearEstimator linearise(double level) const = 0;
    virtual void serialize(Archive& /*archive*/) {}
    virtual void emitC(CProgram& out, const ExportPlan& plan) const = 0;
};

} // namespace dl
