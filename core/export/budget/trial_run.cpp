#include "core/export/budget/trial_run.h"

#include "core/run/simulation.h"

namespace dl {

double TrialErrors::ratioTo(const TrialErrors& other) const {
    const auto ratio = [](double own, double others) { return own == others ? 1 : own / others; };
    return std::max(ratio(percent, other.percent), ratio(wholeRun, other.wholeRun));
}

TrialRun trialRunOf(const Study& study, const Progress& progress) {
    constexpr std::size_t kMostSteps = 12'000;
    Simulation run(std::make_shared<const Study>(study));
    const Calibration& calibration = study.calibration();
    const std::size_t steps = std::min(kMostSteps, runLengthOf(study, study.settings));
    TrialRun trial;
    double total = 0;
    while (run.steps() < steps && !run.diverged()) {
        progress.throwIfCancelled();
        const double issued = run.step().target;
        total += std::abs(run.trueSignals()[study.tracked] - issued);
        const double target = study.trackedScale().scaled(issued);
        const State& state = run.regulator().lastState();
        const Shaped shaped =
            referenceFor(*study.shaper, run.options().regulator.reference, calibration.norm, state, {target});
        if (study.trainingSet().covers(state)) {
            trial.path.push_back(joined(calibration.coordinates.omega(state, shaped.reference)));
        }
    }
    if (const double percent = run.metrics().meanErrorPercent; std::isfinite(percent)) {
        trial.errors = {percent, total / static_cast<double>(steps)};
    }
    return trial;
}

} // namespace dl
