// A steady-state Kalman filter on a model's hidden state and on a load, and its prediction across the dead
// time. All in the model's scaled units.
//
//   correct   (z, load) += L · (reading − H(v)) / H′(v)
//   predict   x̂ = z, run through the inputs that are still on their way
//
// x̂ is the state on which the next input will act, so from u to x̂ the plant has no dead time.
// Measured disturbances enter both steps through their paths.
#pragma once

#include "core/base/delay_line.h"
#include "core/model/disturbance_path.h"
#include "core/model/sampled_model.h"

#include <memory>

namespace dl {

struct ObserverDesign {
    /// `sensorError` is the tracked sensor's RMS error, which the others are weighed against.
    ObserverDesign(SampledModel sampled, std::size_t trackedSensor, FilterNoise noise, double sensorError);

    SampledModel model;
    std::size_t tracked;
    std::vector<FilterGain> gains; ///< the tracked sensor's, then those of the model's side sensors
    bool converges = false;        ///< else no filter exists, and the gains are 0
    double biasRate;
};

class Observer {
public:
    explicit Observer(std::shared_ptr<const ObserverDesign> design);

    /// Takes the readings of this step. The first ones are taken as those of a plant at rest. Up to three
    /// wild ones in a row are passed over.
    void correct(State readings, const Disturbances& disturbances = {});
    /// Takes the input of this step.
    void advance(double input);
    /// The next readings will not follow from the last input.
    void restart() {
        started_ = false;
        paths_.restart();
    }

    bool isStarted() const { return started_; }
    const ModelState& state() const { return state_; }
    double load() const { return load_; }
    const RunningPaths& paths() const { return paths_; }
    std::size_t delay() const { return design_->model.delay(); }
    ModelState prediction() const { return runThrough(state_, load_, 0, delay()); }
    /// The state after `count` of the inputs on their way, the `skipped` oldest left out.
    ModelState runThrough(ModelState state, double load, std::size_t skipped, std::size_t count) const;
    /// What each sensor would read in that state without noise and without what disturbances add to the
    /// output, a step after its last reading.
    State readingsAt(const ModelState& state) const;
    /// The same for the present state.
    const State& estimates() const { return estimates_; }

    void serialize(Archive& archive);

private:
    void start(const State& readings);
    bool isOutlier(double innovation);

    std::shared_ptr<const ObserverDesign> design_;
    bool started_ = false;
    ModelState state_{};
    double load_ = 0;
    DelayLine delayBuffer_; ///< G(u)
    RunningPaths paths_;
    State lastReadings_;
    State estimates_;
    /// The slow error of each side sensor. Left in, it would pull the tracked signal off its target.
    State biases_;
    double usualInnovation_ = 0;
    std::size_t outliers_ = 0; ///< in a row
};

} // namespace dl
