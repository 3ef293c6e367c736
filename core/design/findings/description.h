// What identification found, and the PID's gains, in words and physical units.
#pragma once

#include "core/control/laws/pid.h"
#include "core/design/design_stage.h"
#include "core/model/small_signal.h"

namespace dl {

struct DesignDescription {
    std::string headline; ///< which design runs, and on what
    Texts model;          ///< empty where none was fitted
};

DesignDescription describeDesign(const ModelStage& stage);

/// One short sentence each for the gain, the dynamics, the dead time, the sensor and the nonlinearities.
Texts describeModel(const Identification& found, const TrainingData& data);

/// "backlash of 0.08 V in “u”", or nothing where the model has no hysteresis.
std::string describeHysteresis(const Identification& found, const TrainingData& data);

/// What differs most between two models of one plant, in a few words.
std::string describeChange(const Identification& before, const Identification& after,
                           const TrainingData& data);

/// About a physical level of the tracked signal.
TransferFunction transferFunctionAt(double level, const Identification& found, const TrainingData& data);

/// The level about which a model of the study's record is shown: the middle target, if the model is of the
/// tracked signal.
double shownLevelOf(const Identification& found, const ModelStage& stage, Interval targets);

/// As transferFunctionAt, in the form of a textbook: a pole that is too slow for the record to show is an
/// integrator, and the denominator's highest power is positive.
TransferFunction shownTransferFunction(double level, const Identification& found, const TrainingData& data);

/// In physical units, with times in seconds, or in steps where the period is unknown.
StandardPid physicalPid(const PidGains& gains, const DesignStage& stage);

/// The same as text: Kp, Ti and Td, and Kp, Ki and Kd. Terms that are off are left out.
std::string describePid(const PidGains& gains, const DesignStage& stage);
std::string describeParallelPid(const PidGains& gains, const DesignStage& stage);

} // namespace dl
