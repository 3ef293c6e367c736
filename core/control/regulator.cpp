#include "core/control/regulator.h"

namespace dl {

Shaped referenceFor(const Shaper& shaper, const ReferenceOptions& options, Norm norm, const State& state,
                    double target) {
    if (!options.shaping) {
        return {shaper.steadyState(target), 0, false};
    }
    Shaped shaped = shaper.shape(state, target);
    if (const double size = length(shaped.reference, norm); options.bound && size > *options.bound) {
        for (double& value : shaped.reference) {
            value *= *options.bound / size;
        }
        shaped.clipped = true;
    }
    return shaped;
}

Regulator::Regulator(Controller controller, std::shared_ptr<const Shaper> shaper, const PidGains& pidGains)
    : controller_(std::move(controller)), shaper_(std::move(shaper)), pid_(pidGains) {}

StepRecord Regulator::track(const State& state, double target, const RegulatorOptions& options) {
    const Scaling& scaling = calibration().scaling;
    const std::size_t tracked = shaper_->tracked();
    const State scaled = scaling.scaled(state);
    const double scaledTarget = scaling.states[tracked].scaled(target);

    if (options.reference.integral == 0 || options.kind == ControllerKind::Pid) {
        targetShift_ = 0;
    } else if (integrating_) {
        // An unreachable target must not wind the shift up for ever.
        const double most = controller_.design().stateRanges()[tracked].width() / 2;
        targetShift_ = Interval{-most, most}.clamp(targetShift_ + options.reference.integral *
                                                                      (lastTarget_ - scaled[tracked]));
    }
    const Shaped shaped =
        referenceFor(*shaper_, options.reference, calibration().norm, scaled, scaledTarget + targetShift_);
    lastTarget_ = scaledTarget;
    integrating_ = !shaped.clipped;

    StepRecord record = act(scaled, shaped.reference, scaledTarget + targetShift_, options);
    record.state = state;
    record.reference = scaling.physical(shaped.reference);
    record.target = target;
    if (!options.reference.shaping && targetShift_ == 0) {
        record.reference[tracked] = target; // exactly, not through the scaling and back
    }
    return record;
}

StepRecord Regulator::follow(const State& state, const State& reference, const RegulatorOptions& options) {
    const Scaling& scaling = calibration().scaling;
    const State scaledReference = scaling.scaled(reference);
    integrating_ = false;
    StepRecord record =
        act(scaling.scaled(state), scaledReference, scaledReference[shaper_->tracked()], options);
    record.state = state;
    record.reference = reference;
    record.target = reference[shaper_->tracked()];
    return record;
}

void Regulator::breakRecord() {
    controller_.breakRecord();
    integrating_ = false;
}

Decision Regulator::decide(const State& state, const State& reference, double target,
                           const RegulatorOptions& options) {
    if (options.kind == ControllerKind::Kernel) {
        return controller_.step(state, reference, options.tuning);
    }
    Decision decision = controller_.boundsAt(state, reference, options.tuning);
    decision.input =
        options.kind == ControllerKind::Midpoint ? decision.envelope.middle()
        : options.kind == ControllerKind::LocalLinear
            ? shaper_->shape(state, target).input
            : pid_.step(state[shaper_->tracked()], target, controller_.design().scaledInputLimits());
    return decision;
}

StepRecord Regulator::act(const State& state, const State& reference, double target,
                          const RegulatorOptions& options) {
    const Decision decision = decide(state, reference, target, options);
    const AxisScale& input = calibration().scaling.input;
    const OnlineEstimates& estimates = controller_.estimates();
    return {.step = steps_++,
            .input = calibration().inputLimits.clamp(input.physical(decision.input)),
            .envelope = input.physical(decision.envelope),
            .strip = input.physical(decision.strip),
            .action = decision.action,
            .dictionary = options.kind == ControllerKind::Kernel ? controller_.function().size() : 0,
            .delta = estimates.delta(),
            .gammaStar = estimates.gammaStar(),
            .gammaG = estimates.gammaG(),
            .gammaDelta = decision.gammaDelta};
}

void Regulator::transfer(Archive& archive) {
    controller_.transfer(archive);
    pid_.transfer(archive);
    archive.count(steps_, kMaxCounter);
    archive.number(targetShift_);
    archive.number(lastTarget_);
    archive.flag(integrating_);
}

} // namespace dl
