// What enters and leaves the regulator, in physical units.
#pragma once

#include "core/base/state.h"
#include "core/method/3_2_strip.h"

namespace dl {

/// The measured signals of one step. A bare State inside the regulator is always scaled.
struct Readings {
    State values;
    Disturbances disturbances;
};

struct Setpoint {
    double target = 0;         ///< for the tracked signal at the next step
    double previewed = target; ///< what the loop is steered by: see PreviewFilter
};

/// A step that something else controlled.
struct WatchedStep {
    State measured;
    double input = 0;
    Disturbances disturbances;
};

/// One row of the trace. Signals are physical, estimates scaled and without margins.
struct StepRecord {
    std::size_t step = 0;
    State state;
    State reference; ///< r_{t+1}
    double target = 0;
    double input = 0;
    Interval envelope;
    Interval strip;
    StripAction action = StripAction::Idle;
    std::size_t dictionary = 0;
    double delta = 0;
    double gammaStar = 0;
    double gammaG = 0;
    double gammaDelta = 0;
    double error = 0;          ///< the tracked reading less the target that was issued for it
    double inverseError = 0;   ///< the RMS of Decision::miss over about the last twenty steps
    State estimate;            ///< of each measured signal; empty without the observer
    State hidden;              ///< the model's state z, then the load on w; empty without the observer
    Disturbances disturbances; ///< as they were used, so with the last value in place of a missing one
    SmallVector<2> sides;      ///< what each of two opposing actuators gets; empty with one
    SmallVector<1> demand;     ///< the input before a rate limit or a relay; empty without those
};

} // namespace dl
