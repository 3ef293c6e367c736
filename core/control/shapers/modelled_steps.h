// A record rarely shows what a strong input does at a given state, and a closed-loop record never does. An
// inverse fitted to it alone can even have the wrong slope, which learning on line cannot mend. So with the
// observer the first weights are fitted to the model's steps.
#pragma once

#include "core/control/estimators/observer_model.h"
#include "core/control/shapers/model_law.h"

namespace dl {

/// Steps with inputs from all over their range: at the states of `estimated`, and at those that the law
/// passes on its way between targets. Each step is a segment of its own.
TrainingData modelledSteps(const ObserverModel& observerModel, const ModelLaw& law,
                           const TrainingData& estimated, Interval targets, std::size_t hold);

} // namespace dl
