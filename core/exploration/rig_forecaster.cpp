#include "core/exploration/rig_forecaster.h"

namespace dl {

void RigForecaster::catchUp(const Simulation& run, const Trace& measured, const Progress& progress) {
    if (model_.steps() == 0) {
        const StepRecord first = measured.record(measured.begin());
        const State readings(first.state.begin(), first.state.begin() + model_.study().wiring.sensors.size());
        model_.startBumpless(std::array{WatchedStep{readings, inputBefore_, first.disturbances}});
    }
    const std::span<const Event> edits = run.edits();
    auto edit = std::ranges::lower_bound(edits, model_.steps(), {}, &Event::step);
    while (model_.steps() < run.steps() && !model_.diverged()) {
        progress.throwIfCancelled();
        for (; edit != edits.end() && edit->step <= model_.steps(); ++edit) {
            model_.apply(edit->change);
        }
        model_.awaitRetraining(progress);
        trace_.append(model_.step());
    }
}

PinnedRun RigForecaster::rigRunOf(const Simulation& run, Trace measured, Verdict verdict) const {
    PinnedRun kept = pinnedRunOf("rig", run, std::move(measured), verdict);
    kept.source = PlantSource::Real;
    if (!trace_.empty()) {
        kept.forecast = {trace_, model_.metrics()};
    }
    return kept;
}

} // namespace dl
