#include "core/design/tasks/one_step_tasks.h"

#include "core/control/estimators/one_step_observer.h"
#include "core/control/shapers/one_step_shaper.h"
#include "core/design/tuning_stage.h"
#include "core/tuning/one_step_tuning.h"

namespace dl {
namespace {

OneStepSearch searchFor(const OneStepDemands& asked) {
    return {asked.fit, asked.given, oneStepHold(*asked.fit, asked.limits, asked.demands)};
}

} // namespace

TunedConstants OneStepObserverTask::run(Progress& progress) const {
    progress.report(0);
    const OneStepSearch search = searchFor(asked);
    const TuningTrial trial = oneStepTrial(*asked.fit, asked.limits, asked.demands, search.hold);
    return asked.rehearses ? tuneOneStepObserver(search, trial, progress) : usualConstants(search, trial);
}

TunedConstants DirectLoopTask::run(Progress& progress) const {
    if (!asked.rehearses) {
        return usualDirectConstants(asked.given, asked.fit->fitted.model.states(), integrates);
    }
    progress.report(0.7);
    const OneStepSearch search = searchFor(asked);
    return tuneDirectLoop(
        search, inverse,
        oneStepTrial(*asked.fit, asked.limits, asked.demands, search.hold, Emphasis::Settling), progress);
}

std::shared_ptr<const TrainingData> estimatedData(const std::shared_ptr<const OneStepFit>& fit,
                                                  const TrainingData& record, const Estimation& estimation) {
    return validEstimates(estimatedRecord(fit, estimation.noise, record, estimation.mostSamples));
}

Trained OneStepTrainingTask::run(Progress& progress) const {
    progress.report(0);
    const std::shared_ptr<const TrainingData> samples =
        estimation ? estimatedData(fit, *data, *estimation) : data;
    if (!estimation && (options.kernelWidth || !options.warmStart)) {
        return train(samples, options, progress);
    }
    TrainingOptions filled = options;
    filled.modelled =
        std::make_shared<const TrainingData>(modelledSteps(*fit, *samples, options.inputLimits));
    if (estimation) {
        filled.kernelWidth = correctionWidthOf(options, 2 * fit->scaling.states[fit->tracked].halfRange);
    } else {
        filled.widths = KernelWidths::ForEachAxis;
    }
    return train(samples, filled, progress);
}

} // namespace dl
