// What identification found, and the PID's gains, in words and physical units.
#pragma once

#include "core/control/pid.h"
#include "core/identification/small_signal.h"
#include "core/study/study.h"

namespace dl {

/// One short sentence each for the gain, the dynamics, the dead time, the sensor and the nonlinearities.
Texts describeModel(const Identification& found, const TrainingData& data);

/// What differs most between two models of one plant, in a few words.
std::string describeChange(const Identification& before, const Identification& after,
                           const TrainingData& data);

/// About a physical level of the tracked signal.
TransferFunction transferFunctionAt(double level, const Identification& found, const TrainingData& data);

/// u = gain · (weight·r − y + ∫(r − y)/integralTime − derivativeTime · s/(1 + filterTime·s) · y)
struct PhysicalPid {
    double gain;
    double integralTime; ///< all three in seconds, or in steps where the period is unknown
    double derivativeTime;
    double filterTime;
    double weight;
};

PhysicalPid physicalPid(const PidGains& gains, const Study& study);
std::string describePid(const PidGains& gains, const Study& study);

} // namespace dl
