// A simulated plant under way, with its dead time and its sensors.
#pragma once

#include "core/base/delay_line.h"
#include "core/base/random.h"
#include "core/model/disturbance_path.h"
#include "core/plant/plant_conditions.h"

namespace dl {

class RunningPlant {
public:
    /// The plant and the wiring must outlive it.
    RunningPlant(const Plant& plant, const Wiring& wiring, const State& start);

    /// The readings of this step, and the signals made from earlier ones. Call it once a step.
    State measure(const PlantConditions& conditions, Random& random);
    /// The measured ones of this step. A record that is replayed starts again at its end.
    Disturbances disturbances(const PlantConditions& conditions) const;
    void advance(double input, const PlantConditions& conditions, Random& random);
    /// In place of both, for a real plant. Its `first` readings stand for the earlier ones too.
    State takeReadings(const State& readings, bool first);

    const State& state() const { return state_; }
    /// What perfect sensors would give.
    State trueSignals() const;
    double trueSignal(std::size_t signal) const {
        return signal < wiring_->sensors.size() ? state_[wiring_->sensors[signal]] : trueSignals()[signal];
    }

    void serialize(Archive& archive);

private:
    State withHistory(State readings) const;
    State nextUnder(const Disturbances& measured, double input, const PlantConditions& conditions);

    const Plant* plant_;
    const Wiring* wiring_;
    State state_;
    HiddenState hidden_;
    Valve valve_;
    DelayLine delayBuffer_;
    State lastSignals_;
    RunningPaths paths_;
    std::vector<double> constants_; ///< with the disturbances of this step
    std::size_t steps_ = 0;
};

} // namespace dl
