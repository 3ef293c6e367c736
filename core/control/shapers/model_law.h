// State feedback on a model, in its scaled units. With z_s the steady state at the target and K the gain of
// a linear-quadratic regulator,
//
//   w = w_s − K (z − z_s),  held to what the input limits allow under the estimated load.
#pragma once

#include "core/control/shaper.h"
#include "core/model/sampled_model.h"

namespace dl {

/// A kernel inverse rounds off toward the ends of what it has seen, and would never quite reach a limit. So
/// it is taught, and asked for, a little more than the actuator can give.
inline Interval beyondLimits(Interval limits) {
    return {limits.at(-0.1), limits.at(1.1)};
}

class ModelLaw {
public:
    struct Move {
        double force; ///< w, the load included
        bool clipped;
    };

    ModelLaw(SampledModel model, LqrWeights costs, Interval inputLimits)
        : model_(std::move(model)), gain_(regulatorGain(model_.linear(), costs.input, costs.rate)),
          limits_(inputLimits),
          curvedLimits_{model_.inputCurve()(inputLimits.lower), model_.inputCurve()(inputLimits.upper)} {}

    const SampledModel& model() const { return model_; }
    Interval inputLimits() const { return limits_; }
    /// Without a stabilising gain, the law only applies the steady force.
    bool stabilises() const { return gain_.has_value(); }
    ModelState gain() const { return gain_.value_or(ModelState()); }
    /// G at the input limits.
    Interval curvedLimits() const { return curvedLimits_; }

    Move move(const ModelState& state, double target, double load) const {
        const ModelState steady = model_.steadyStateAt(target);
        const ModelState feedback = gain();
        const double wanted = model_.steadyForce(steady) + feedback[0] * steady[0] - dot(feedback, state);
        const Drive drive = model_.drive(state);
        const double force =
            Interval{drive.force(curvedLimits_.lower) + load, drive.force(curvedLimits_.upper) + load}.clamp(
                wanted);
        return {force, force != wanted};
    }

    /// The input that gives this w in this state when there is no load.
    double inputFor(const ModelState& state, double force) const {
        return limits_.clamp(model_.inputCurve().inverse(model_.drive(state).curvedInputFor(force)));
    }

private:
    SampledModel model_;
    std::optional<ModelState> gain_;
    Interval limits_;
    Interval curvedLimits_;
};

} // namespace dl
