// What stands between the sensors and the paper's controller when the observer is on. The controller's state
// is the prediction x̂, written as the tracked signal in physical units followed by the hidden rates z₂ … zₙ.
#pragma once

#include "core/base/progress.h"
#include "core/control/estimators/observer.h"
#include "core/model/identification.h"

namespace dl {

class ObserverModel {
public:
    ObserverModel(const Identification& identification, FilterNoise noise, double rowsPerStep = 1);

    /// The observer's units.
    const Scaling& scaling() const { return scaling_; }
    const std::shared_ptr<const ObserverDesign>& observer() const { return observer_; }
    const SampledModel& model() const { return observer_->model; }
    std::size_t tracked() const { return observer_->tracked; }
    /// In physical units.
    Hysteresis hysteresis() const { return model().model().hysteresis.times(scaling_.input.halfRange); }

    State controllerState(const ModelState& hidden) const;
    ModelState modelState(const State& controllerState) const;

    /// The rows of the whole record that estimatedRecord keeps.
    std::vector<std::size_t> keptRows(const TrainingData& measured, std::size_t mostSamples) const;
    /// The observer run over the record: up to `mostSamples` samples (x̂_t, u_t, x̂_{t+1}), evenly spread.
    TrainingData estimatedRecord(const TrainingData& measured, std::size_t mostSamples,
                                 const Progress& progress) const;

private:
    Scaling scaling_;
    Judging judging_;
    std::shared_ptr<const ObserverDesign> observer_;
};

} // namespace dl
