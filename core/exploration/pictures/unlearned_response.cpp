#include "core/exploration/pictures/unlearned_response.h"

#include "core/design/run_options.h"

namespace dl {

Trace responseWithoutLearning(const Study& study, std::size_t steps, const Progress& progress) {
    RunOptions run = runOptionsOf(study, study.settings);
    run.regulator.tuning.learning.mode = LearningMode::Frozen;
    run.regulator.tuning.strip = {.sigma = INFINITY};
    const ClosedLoop loop = closedLoopOf(study);
    Trace trace;
    StepRecord record{.state = {loop.output()}, .reference = {NAN}};
    runTrial(loop, {run.target, steps, run.regulator, run.plant, survivableRange(study, study.tracked)},
             progress, [&](const TrialStep& done) {
                 trace.append(record);
                 record.state = {done.output};
             });
    return trace;
}

} // namespace dl
