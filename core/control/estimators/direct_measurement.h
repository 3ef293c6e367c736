// The estimator of the paper: the readings are the state.
#pragma once

#include "core/control/estimator.h"

namespace dl {

class DirectMeasurement final : public Estimator {
public:
    DirectMeasurement(Scaling scaling, std::size_t tracked)
        : scaling_(std::move(scaling)), tracked_(tracked) {}
    std::unique_ptr<Estimator> clone() const override { return std::make_unique<DirectMeasurement>(*this); }

    Estimate correct(const Readings& readings) override { return peek(readings); }
    Estimate peek(const Readings& readings) const override {
        const State state = scaling_.scaled(readings.values);
        return {state, 0, state[tracked_], state};
    }

    std::size_t trackedSensor() const override { return tracked_; }
    const Scaling& sensorScaling() const override { return scaling_; }

    LinearEstimator linearise(double /*level*/) const override {
        return [scales = scaling_.states, tracked = tracked_](const Frequency& /*frequency*/,
                                                              Complex /*input*/, const Phasors& readings) {
            EstimatePhasors estimate;
            for (std::size_t axis = 0; axis < scales.size(); ++axis) {
                estimate.state[axis] = readings[axis] / scales[axis].halfRange;
            }
            estimate.reading = estimate.state[tracked];
            return estimate;
        };
    }
    void emitC(CProgram& out, const ExportPlan& plan) const override;

private:
    Scaling scaling_;
    std::size_t tracked_;
};

} // namespace dl
