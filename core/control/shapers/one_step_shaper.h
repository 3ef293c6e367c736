// The shaper on a one-step model ĝ. The paper's optimal inverse is the input that brings the next state
// nearest to a reference, in a norm that it leaves free. Here the reference is the steady state (x_s, u_s) at
// the target, and the norm is that of the Riccati solution P at the present level:
//
//   v = argmin ‖ĝ(x, v + load) − x_s‖²_P + ρ (v + load − u_s)²,   r = ĝ(x, v + load)
//
// Near rest that is the linear-quadratic regulator of each level. Away from rest it follows the nonlinearity.
#pragma once

#include "core/control/one_step_units.h"
#include "core/control/shaper.h"

namespace dl {

/// The effort of the search for v.
struct InputSearch {
    std::size_t intervals = 0; ///< between the inputs that are compared first; with none, it starts from u_s
    std::size_t refinements = 1; ///< Gauss–Newton steps from the best
};

/// As little as the input's nonlinearity allows. A model that is cut for an export keeps that of the whole
/// one.
InputSearch inputSearchFor(const OneStepFit& fit);

class OneStepShaper final : public Shaper {
public:
    /// `scaling` is the controller's, and `inputLimits` are physical.
    OneStepShaper(std::shared_ptr<const OneStepFit> fit, const Scaling& scaling, LqrWeights costs,
                  Interval inputLimits);

    std::size_t tracked() const override { return fit_->tracked; }
    bool stabilises() const override { return stabilises_; }
    Shaped shape(const State& state, Goal goal) const override;
    /// The line through the next states at both limits.
    Reach reachFrom(const State& state) const override;
    State steadyState(double target) const override;
    double inputFor(const State& state, const State& next) const override;
    void emitC(CProgram& out) const override;

private:
    void solveRiccatiEquations();
    /// The limit that leads from that end of the steady states toward the next one.
    double inputLeadingBack(std::size_t end, std::size_t next) const;
    bool hasHiddenStates() const { return fit_->fitted.model.states() > fit_->fitted.model.sensors(); }
    /// Less in a step is no way back.
    static constexpr double kLeastReturn = 0.002;

    /// The input within `range` at which that cost is least.
    double bestInput(const OneStepModel::AtState& step, const SteadyState& aim, const StateMatrix& norm,
                     double inputWeight, Interval range) const;

    std::shared_ptr<const OneStepFit> fit_;
    Scaling units_; ///< see inModelUnits
    LqrWeights costs_;
    InputSearch search_;
    Interval limits_;                ///< in the model's units
    std::vector<StateMatrix> norms_; ///< P at each of the model's steady states
    /// Beyond the steady states, hidden states mean little and may hold the plant there. Unless the model
    /// sees it come back,
    /// these inputs apply: the first below them, and the second above.
    std::array<double, 2> leadingBack_{};
    bool stabilises_ = false;
};

/// A record rarely shows what every input does in every state, and seldom rests. These are the model's steps
/// from the states of that record and from its own steady states, with inputs from all over the physical
/// `limits`. Each step is a segment of its own.
TrainingData modelledSteps(const OneStepFit& fit, const TrainingData& record, Interval limits);

} // namespace dl
