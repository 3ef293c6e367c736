#include "core/control/monitors/invariance_filter.h"

namespace dl {
namespace {

/// A lasting load breaks the envelope again well within these.
constexpr std::size_t kStepsAside = 200;

} // namespace

CellInputs cellInputsOf(const Shaper& shaper, const Calibration& calibration, const State& centre,
                        Interval targets) {
    const State state = calibration.scaling.scaled(centre);
    return {rangeOf(std::array{shaper.shape(state, {targets.lower}).input,
                               shaper.shape(state, {targets.upper}).input}),
            length(state, calibration.norm)};
}

InvarianceFilter::InvarianceFilter(const LawParts& parts)
    : bounds_(parts.stepBounds), shaper_(parts.shaper), trained_(parts.trained) {}

bool InvarianceFilter::applies(const LawInput& input, Interval targets) {
    if (last_) {
        last_->next = input.readings;
    }
    const bool missed = last_ && !bounds_->envelope.admits(*last_);
    misses_ += missed ? 1 : 0;
    const bool broken = missed || !targets.contains(input.givenTarget);
    stepsAside_ = broken ? kStepsAside : stepsAside_ - std::min<std::size_t>(stepsAside_, 1);
    return stepsAside_ == 0;
}

bool InvarianceFilter::confine(Decision& decision, const LawInput& input, const Tuning& tuning) {
    if (!bounds_ || !tuning.filteredTargets || !input.shaperInput) {
        interrupt();
        return false;
    }
    const CellGrid& grid = bounds_->envelope.grid();
    const double proposed = decision.input;
    const Interval limits = trained_->trainingSet().scaledInputLimits();
    const std::optional<std::size_t> cell = grid.cellOf(input.readings);
    if (applies(input, *tuning.filteredTargets) && cell) {
        const auto [inputs, stateNorm] =
            cellInputsOf(*shaper_, calibration(), grid.centreOf(*cell), *tuning.filteredTargets);
        const double allowance = allowanceOf(tuning.strip, stateNorm);
        const Interval admitted{inputs.lower - allowance, inputs.upper + allowance};
        if (!admitted.contains(limits.clamp(proposed))) {
            decision.input = admitted.clamp(proposed);
            decision.action = decision.action == StripAction::Idle ? StripAction::Acted : decision.action;
        }
    }
    last_ = Sample{.state = input.readings};
    noteApplied(limits.clamp(decision.input));
    return decision.input != proposed;
}

void InvarianceFilter::noteApplied(double input) {
    if (last_) {
        last_->input = calibration().scaling.input.physical(input);
    }
}

void InvarianceFilter::restart() {
    interrupt();
    stepsAside_ = misses_ = 0;
}

void InvarianceFilter::serialize(Archive& archive) {
    if (archive.format() < 7) {
        return;
    }
    if (archive.present(last_.has_value())) {
        Sample& last = last_ ? *last_ : last_.emplace();
        last.state.resize(calibration().states());
        archive.rawNumbers(last.state);
        archive.number(last.input);
    }
    archive.count(stepsAside_, kStepsAside);
    archive.count(misses_, kMaxCounter);
}

} // namespace dl
