// What stands between a regulator and a real plant, on a rig and in a caller's program alike: it conditions
// the readings and the targets, and watches that the plant answers.
#pragma once

#include "core/control/monitors/response_monitor.h"
#include "core/control/monitors/signal_conditioner.h"
#include "core/control/regulator.h"
#include "core/design/study.h"

namespace dl {

class Supervisor {
public:
    explicit Supervisor(const Study& study);

    /// As it was before the first reading.
    Supervisor restarted() const { return {data_, plan_}; }

    /// The signals as the regulator is to see them. It is told where they do not follow from its last input.
    State condition(State values, Regulator& regulator, const Learning& learning);
    SignalConditioner& conditioner() { return conditioner_; }

    /// Before the first step, where the input before it is known.
    void startFrom(double input) { monitor_.startFrom(input); }
    /// After each step. `overriding` is the input that someone else has set in place of the regulator's.
    void watch(const StepRecord& record, const Regulator& regulator, std::optional<double> overriding = {});

    /// Whole sentences while the reading does not answer the input, and else an empty text.
    std::string noResponse() const;
    /// Whether that began with the latest step.
    bool hasJustLostResponse() const { return justLostResponse_; }
    /// A sentence for each reading or disturbance that the latest step was the first to hold.
    Texts warningsOnHeldSignals(const Regulator& regulator) const;

private:
    struct Plan {
        std::vector<SignalBounds> bounds;
        ExpectedResponse response;
        std::size_t tracked;
    };

    Supervisor(std::shared_ptr<const TrainingData> data, std::shared_ptr<const Plan> plan);

    std::shared_ptr<const TrainingData> data_;
    std::shared_ptr<const Plan> plan_;
    SignalConditioner conditioner_;
    ResponseMonitor monitor_;
    State given_;       ///< the latest signals as they came
    bool told_ = false; ///< of this wait at a limit
    bool justLostResponse_ = false;
};

} // namespace dl
