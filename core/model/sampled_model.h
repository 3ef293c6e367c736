// A model from step to step. The nonlinear terms are held over each step, as the input is.
#pragma once

#include "core/model/linear_part.h"
#include "core/model/static_nonlinearity.h"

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
    const StaticNonlinearity& inputCurve() const { return inputCurve_; }
    const StaticNonlinearity& outputCurve() const { return outputCurve_; }
    std::span<const SampledPath> paths() const { return paths_; }
    double rowsPerStep() const { return rowsPerStep_; }
    /// The dead time, rounded to whole steps.
    std::size_t delay() const { return delay_; }

    Drive drive(const ModelState& state) const {
        return model_.structure.effects.any() ? nonlinearDrive(state) : Drive{1, model_.offset};
    }
    ModelState next(const ModelState& state, double curvedInput, double load = 0) const {
        return linear_.next(state, drive(state).force(curvedInput) + load);
    }
    double linearOutput(const ModelState& state) const { return dot(linear_.output, state); }
    double output(const ModelState& state) const { return outputCurve_(linearOutput(state)); }

    /// How far v is off when the tracked sensor reads so. A flat H must not magnify the noise without bound.
    double innovation(const ModelState& state, double reading) const {
        constexpr double kLeastSlope = 0.3;
        const double linear = linearOutput(state);
        return (reading - outputCurve_(linear)) / std::max(outputCurve_.slope(linear), kLeastSlope);
    }

    ModelState steadyStateAt(double output) const { return {outputCurve_.inverse(output)}; }
    /// The w that keeps a steady state where it is, and the G(u) that gives it beside a load.
    double steadyForce(const ModelState& steady) const { return model_.denominator[0] * steady[0]; }
    double steadyInput(const ModelState& steady, double load = 0) const {
        return drive(steady).curvedInputFor(steadyForce(steady) - load);
    }

    /// The v at which friction turns round, and how sharply each kind of it does.
    double standstill() const { return standstill_; }
    double frictionSharpness() const { return frictionSharpness_; }
    double rateFrictionSharpness() const { return rateFrictionSharpness_; }

private:
    Drive nonlinearDrive(const ModelState& state) const;

    Model model_;
    double rowsPerStep_;
    LinearPart linear_;
    StaticNonlinearity inputCurve_;
    StaticNonlinearity outputCurve_;
    std::size_t delay_;
    ModelState perExtent_{};
    double standstill_;
    double frictionSharpness_;
    double rateFrictionSharpness_;
    std::vector<SampledPath> paths_;
};

} // namespace dl
