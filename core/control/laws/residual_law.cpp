// The paper's controller behind the observer. Three parts share the work: the shaper's input v follows the
// target, the observer's load estimate within v takes sudden loads, and the kernels learn what comes again:
//
//   u = v − g(x̂),  held inside the strip.
//
// The envelope is widened until the model's inverse is its middle, and moves with the load. So the strip is
// centred on v, and whatever is learned, |u − v| ≤ σ + γ_Δ‖x̂‖. Where it is empty, or the state is outside the
// data, u = v.
#include "core/control/laws/residual_law.h"
#include "core/control/export/inverse_export.h"
#include "core/control/laws/correction.h"
#include "core/method/3_5_algorithm_1.h"

namespace dl {
namespace {

class ResidualLaw final : public Law {
public:
    explicit ResidualLaw(const LawParts& parts)
        : inverse_(*parts.trained), shaper_(parts.shaper),
          correction_(inverse_.trainingSet(), *parts.observerErrors) {}
    std::unique_ptr<Law> clone() const override { return std::make_unique<ResidualLaw>(*this); }

    Decision decide(const LawInput& input, const Tuning& tuning) override {
        const State& state = input.estimate.state;
        const Learning& learning = tuning.learning;
        if (pending_ && learning.mode == LearningMode::Adaptive) {
            pending_->next = state;
            inverse_.refineEstimates(*pending_);
        }
        const double unloaded = shaper_->inputFor(state, input.reference);
        const double load = unloaded - *input.shaperInput;
        Decision decision = boundsAbout(state, input.reference, unloaded, load, tuning);
        decision.input = *input.shaperInput;
        const bool inControl = decision.action == StripAction::Idle;
        const double room = decision.strip.width() / 2;
        const bool learns = learning.mode != LearningMode::Frozen;
        if (learns && learning.monitored) {
            correction_.observe(input.givenTarget, input.estimate.reading);
        }
        if (learns) {
            decision.miss = correction_.learn(
                {input.estimate.present, input.estimate.knownLoad == 0 ? load : unmeasuredLoadOf(input),
                 input.targetMoved, inControl,
                 learning.slabShare * inverse_.trainingSet().calibration().trained.delta, room,
                 largestFirstMiss(learning)});
        }
        if (inControl && (!learns || correction_.monitor().appliesLearned())) {
            const double proposed =
                learns ? correction_.growAt(state, learning.coherence) : correction_.valueAt(state);

            decision.correction = std::clamp(proposed, -room, room);
            decision.input -= decision.correction;
            decision.action = decision.correction != proposed ? StripAction::Acted : StripAction::Idle;
            if (learns && correction_.monitor().learns() && decision.action == StripAction::Acted) {
                correction_.shift(decision.correction - proposed);
            }
        }
        const double applied = inverse_.trainingSet().scaledInputLimits().clamp(decision.input);
        pending_ = inControl ? std::optional(Sample{.state = state, .input = applied + load}) : std::nullopt;
        lastLoad_ = load;
        decision.dictionary = correction_.kernels().size();
        return decision;
    }

    void noteApplied(double input) override {
        if (pending_) {
            pending_->input = input + lastLoad_;
        }
    }
    void interrupt() override {
        pending_.reset();
        correction_.interrupt();
    }
    void restart() override {
        interrupt();
        correction_.restartMonitor();
    }
    /// The observer has found the load already.
    void startBumpless(const Handover& /*handover*/, const Tuning& /*tuning*/) override {}
    void makeRoom(const Learning& /*learning*/) override { correction_.makeRoom(); }

    LawTraits traits() const override {
        return {.learns = true, .keepsStrip = true, .fallsBack = true, .learnsCorrection = true};
    }
    const KernelInverse& inverse() const override { return inverse_; }
    const KernelSum& kernels() const override { return correction_.kernels(); }
    std::optional<LearningPause> learningPause() const override { return correction_.monitor().pause(); }
    Decision inverseAt(const State& state, const State& reference, const Tuning& tuning) const override {
        const double unloaded = shaper_->inputFor(state, reference);
        Decision decision = boundsAbout(state, reference, unloaded, 0, tuning);
        decision.input = unloaded - correction_.valueAt(state);
        return decision;
    }
    LinearLaw linearise(const LinearShaper& shaper, const Learning& /*learning*/) const override {
        return linearShaperLaw(shaper);
    }
    void startFrom(KernelSum kernels) { correction_.startFrom(std::move(kernels)); }

    void serialize(Archive& archive) override {
        inverse_.serialize(archive);
        correction_.serialize(archive);
        if (archive.present(pending_.has_value())) {
            Sample& last = pending_ ? *pending_ : pending_.emplace();
            last.state.resize(inverse_.trainingSet().calibration().states());
            archive.numbers(last.state);
            archive.number(last.input);
        }
    }
    void emitC(CProgram& out, const ExportPlan& plan) const override {
        const TrainingSet& trainingSet = inverse_.trainingSet();
        emitKernels(out, correction_.kernels(), trainingSet, plan);
        out.number("slab_half_width", plan.learning.slabShare * trainingSet.calibration().trained.delta);
        out.number("largest_first_miss", std::min(largestFirstMiss(plan.learning), 1e30));
        correction_.emitC(out, plan);
    }

private:
    /// In the input's units. What is measured is fed forward, and must not be learned as well.
    double unmeasuredLoadOf(const LawInput& input) const {
        const Estimate& estimate = input.estimate;
        const Shaped shaped =
            shaper_->shape(estimate.state, {input.goal().target, estimate.load - estimate.knownLoad});
        return shaper_->inputFor(estimate.state, shaped.reference) - shaped.input;
    }

    double largestFirstMiss(const Learning& learning) const {
        return learning.skipsFirstLoads ? 0.2 * inverse_.trainingSet().scaledInputLimits().width() : INFINITY;
    }

    /// Its action is Idle unless the law must fall back.
    Decision boundsAbout(const State& state, const State& reference, double unloaded, double load,
                         const Tuning& tuning) const {
        const TrainingSet& trainingSet = inverse_.trainingSet();
        Decision decision = inverse_.boundsAt(state, reference, tuning);
        // The loop's gain is computed here, so no estimate of it lowers γ_Δ.
        decision.gammaDelta = tuning.strip.gammaDelta;
        const double allowance =
            tuning.strip.sigma + decision.gammaDelta * length(state, trainingSet.calibration().norm);
        const double spread = std::isinf(allowance) ? 0 : spreadAbout(unloaded, decision.envelope);
        const double room = tuning.basis == StripBasis::Model ? allowance : allowance - spread;
        const double centre = unloaded - load;
        decision.envelope = {centre - spread, centre + spread};
        decision.strip = {centre - room, centre + room};
        decision.action = !(room >= 0)                ? StripAction::Empty
                          : trainingSet.covers(state) ? StripAction::Idle
                                                      : StripAction::Outside;
        return decision;
    }

    KernelInverse inverse_; ///< for its training set and its estimates
    std::shared_ptr<const Shaper> shaper_;
    Correction correction_;
    std::optional<Sample> pending_; ///< with the input that it would have had without a load
    double lastLoad_ = 0;
};

} // namespace

std::unique_ptr<Law> residualLaw(const LawParts& parts) {
    return std::make_unique<ResidualLaw>(parts);
}

std::unique_ptr<Law> residualLaw(const LawParts& parts, KernelSum kernels) {
    auto law = std::make_unique<ResidualLaw>(parts);
    law->startFrom(std::move(kernels));
    return law;
}

} // namespace dl
