#include "core/control/monitors/invariance_filter.h"

#include "core/model/step_envelope.h"

namespace dl {
namespace {

constexpr double kKeptOfMisses = 0.99;
/// The held-out steps may miss once in a hundred, which stays below this. Three misses in a row do not.
constexpr double kMostMisses = 2.5;

} // namespace

Interval CellInputs::admitted(double allowance, const AxisScale& scale) const {
    return scale.physical(Interval{inputs.lower - allowance, inputs.upper + allowance});
}

CellInputs cellInputsOf(const FilterDesign& design, std::size_t cell) {
    const State state = design.scaling.scaled(design.envelope.grid().centreOf(cell));
    return {rangeOf(std::array{design.shaper.shape(state, {design.targets.lower}).input,
                               design.shaper.shape(state, {design.targets.upper}).input}),
            length(state, design.norm)};
}

std::optional<Interval> InvarianceFilter::admitted(const FilterDesign& design, const State& readings,
                                                   StripTuning strip) {
    const bool missed = last_ && !design.envelope.admits({last_->state, last_->input, readings});
    recentMisses_ = kKeptOfMisses * recentMisses_ + (missed ? 1 : 0);
    last_ = Sample{.state = readings};
    const std::optional<std::size_t> cell = design.envelope.grid().cellOf(readings);
    return cell && !standsAside()
               ? std::optional(cellInputsOf(design, *cell).admitted(strip, design.scaling.input))
               : std::nullopt;
}

void InvarianceFilter::noteApplied(double input) {
    if (last_) {
        last_->input = input;
    }
}

void InvarianceFilter::standAside() {
    recentMisses_ = std::max(recentMisses_, 4 * kMostMisses);
}

bool InvarianceFilter::standsAside() const {
    return recentMisses_ > kMostMisses;
}

void InvarianceFilter::serialize(Archive& archive, std::size_t states) {
    if (archive.present(last_.has_value())) {
        Sample& last = last_ ? *last_ : last_.emplace();
        last.state.resize(states);
        archive.rawNumbers(last.state);
        archive.number(last.input);
    }
    archive.number(recentMisses_);
    archive.require(Interval{0, 2 / (1 - kKeptOfMisses)}.contains(recentMisses_), "the filter's misses");
}

} // namespace dl
