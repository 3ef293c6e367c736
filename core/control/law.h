// The last part of the regulator: from the estimate and the reference to the input. All in scaled units.
#pragma once

#include "core/control/estimator.h"
#include "core/control/laws/pid.h"
#include "core/control/monitors/learning_pause.h"
#include "core/control/shaper.h"
#include "core/method/3_2_envelope.h"
#include "core/method/3_5_parameters.h"

namespace dl {

/// What a law acts on.
struct LawInput {
    Estimate estimate;
    double target = 0;
    State reference;                   ///< r
    std::optional<double> shaperInput; ///< v, where the reference is shaped

    bool targetMoved = false;
    double givenTarget = 0;              ///< without preview or integral action
    Interval reach{-INFINITY, INFINITY}; ///< of the input in this step, under a limit on its rate

    Goal goal() const { return {target - estimate.targetOffset, estimate.load}; }
};

/// The last steps of a plant under another's control.
struct Handover {
    std::span<const Sample> steps;
    double input; ///< the one after those
    double load;
};

struct ErrorDynamics;

/// What applies where the strip is empty or the state is outside the data.
enum class Fallback { Shaper, None };

/// What laws are made of. Each takes what it needs.
struct LawParts {
    std::shared_ptr<const KernelInverse> trained; ///< null while tuning, before there is one
    std::shared_ptr<const Shaper> shaper;
    Interval inputLimits;
    Pid pid;
    Fallback fallback = Fallback::Shaper;
    LearningScheme scheme = LearningScheme::WholeInput;
    std::shared_ptr<const ErrorDynamics> observerErrors; ///< for the residual scheme
};

/// What a law tells the window, the verdict and the export about itself. A baseline has none of these.
struct LawTraits {
    bool learns = false;
    bool keepsStrip = false;       ///< so that σ, γ_Δ and the proofs concern it
    bool fallsBack = false;        ///< on the shaper's input, where the strip is empty
    bool learnsCorrection = false; ///< in place of the whole input
};

class Law {
public:
    virtual ~Law() = default;
    virtual std::unique_ptr<Law> clone() const = 0;

    /// The input is taken to be applied, as far as the limits allow.
    virtual Decision decide(const LawInput& input, const Tuning& tuning) = 0;
    /// Right after that, where the actuator applied another input.
    virtual void noteApplied(double /*input*/) {}
    /// After that, where someone else has set the input, as in manual mode. It is the mean over a relay's
    /// cycle.
    virtual void followManual(double /*input*/) {}
    /// The next state will not be the outcome of the last input.
    virtual void interrupt() {}
    /// For another plant. It keeps what it has learned, and nothing else.
    virtual void restart() { interrupt(); }
    virtual void startBumpless(const Handover& handover, const Tuning& tuning) = 0;
    /// Takes now the memory that steps would else ask for as they go.
    virtual void makeRoom(const Learning& /*learning*/) {}

    virtual LawTraits traits() const { return {}; }
    /// False where the shaper's work would go unused.
    virtual bool needsReference() const { return true; }
    /// Whether it has integral action of its own, in place of the shaper's.
    virtual bool integrates() const { return false; }
    /// The paper's controller: its own, or the trained one that a baseline is shown against.
    virtual const KernelInverse& inverse() const = 0;
    virtual const KernelSum& kernels() const;
    /// How many of those are its own.
    virtual std::size_t dictionarySize() const;
    /// What it is without all that it has learned since it was `trained`.
    virtual std::unique_ptr<Law> afterForgetting(const Law& trained) const { return trained.clone(); }
    /// For pictures: the bounds and the inverse's own value at any point, without a load.
    virtual Decision inverseAt(const State& state, const State& reference, const Tuning& tuning) const;
    virtual std::optional<PidGains> pidGains() const { return std::nullopt; }
    virtual std::optional<LearningPause> learningPause() const { return std::nullopt; }

    /// For small signals, where the strip does not act.
    virtual LinearLaw linearise(const LinearShaper& shaper, const Learning& learning) const = 0;
    virtual void serialize(Archive& /*archive*/) {}
    virtual void emitC(CProgram& out, const ExportPlan& plan) const = 0;
};

} // namespace dl
