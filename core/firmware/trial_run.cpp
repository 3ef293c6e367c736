#include "core/firmware/trial_run.h"

#include "core/simulation/simulation.h"

namespace dl {

TrialRun trialRunOf(const Study& study, const Progress& progress) {
    constexpr std::size_t kMostSteps = 12'000;
    Simulation run(std::make_shared<const Study>(study));
    const Calibration& calibration = study.design().calibration();
    const std::size_t steps = std::min(kMostSteps, runLengthOf(study, study.settings));
    TrialRun trial;
    while (run.steps() < steps && !run.diverged()) {
        progress.throwIfCancelled();
        const double target = study.trackedScale().scaled(run.step().target);
        const State& state = run.regulator().lastState();
        const Shaped shaped =
            referenceFor(*study.shaper, run.options().regulator.reference, calibration.norm, state, {target});
        if (study.design().covers(state)) {
            trial.path.push_back(joined(calibration.coordinates.omega(state, shaped.reference)));
        }
    }
    const double error = run.metrics().meanErrorPercent;
    trial.error = std::isfinite(error) ? error : INFINITY;
    return trial;
}

} // namespace dl
