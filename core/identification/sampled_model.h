// A model from step to step. The nonlinear terms are held over each step, as the input is.
#pragma once

#include "core/identification/linear_part.h"
#include "core/identification/rising_curve.h"

namespace dl {

/// w = gain·G(u) + bias.
struct Drive {
    double gain = 1;
    double bias = 0;

    double force(double curvedInput) const { return gain * curvedInput + bias; }
    double curvedInputFor(double force) const { return (force - bias) / gain; }
};

class SampledModel {
public:
    explicit SampledModel(const Model& model, double rowsPerStep = 1);

    const Model& model() const { return model_; }
    const LinearPart& linear() const { return linear_; }
    const RisingCurve& inputCurve() const { return inputCurve_; }
    const RisingCurve& outputCurve() const { return outputCurve_; }
    double rowsPerStep() const { return rowsPerStep_; }
    /// The dead time, rounded to whole steps.
    std::size_t delay() const { return delay_; }

    Drive drive(const Hidden& state) const {
        return model_.structure.effects.any() ? nonlinearDrive(state) : Drive{1, model_.offset};
    }
    Hidden next(const Hidden& state, double curvedInput, double load = 0) const {
        return linear_.next(state, drive(state).force(curvedInput) + load);
    }
    double linearOutput(const Hidden& state) const { return dot(linear_.output, state); }
    double output(const Hidden& state) const { return outputCurve_(linearOutput(state)); }

    /// How far v is off when the tracked sensor reads so. A flat H must not magnify the noise without bound.
    double innovation(const Hidden& state, double reading) const {
        constexpr double kLeastSlope = 0.3;
        const double linear = linearOutput(state);
        return (reading - outputCurve_(linear)) / std::max(outputCurve_.slope(linear), kLeastSlope);
    }

    Hidden restingAt(double output) const { return {outputCurve_.inverse(output)}; }
    /// The w that keeps a resting state where it is, and the G(u) that gives it.
    double restingForce(const Hidden& resting) const { return model_.denominator[0] * resting[0]; }
    double restingInput(const Hidden& resting) const {
        return drive(resting).curvedInputFor(restingForce(resting));
    }

    /// The v at which friction turns round, and how sharply each kind of it does.
    double standstill() const { return standstill_; }
    double frictionSharpness() const { return frictionSharpness_; }
    double rateFrictionSharpness() const { return rateFrictionSharpness_; }

private:
    Drive nonlinearDrive(const Hidden& state) const;

    Model model_;
    double rowsPerStep_;
    LinearPart linear_;
    RisingCurve inputCurve_;
    RisingCurve outputCurve_;
    std::size_t delay_;
    Hidden perExtent_{};
    double standstill_;
    double frictionSharpness_;
    double rateFrictionSharpness_;
};

} // namespace dl
