// All that a written report says of a session, computed ahead of its layout.
#pragma once

#include "core/design/findings/model_test.h"
#include "core/exploration/pictures/loop_picture.h"
#include "core/exploration/pictures/step_picture.h"
#include "core/session/session.h"
#include "core/verdict/report.h"

namespace dl {

struct LabReport {
    Session session;
    Report verdict;                       ///< the weakest on any part of the run
    std::optional<Robustness> robustness; ///< under the settings in force at its end
    std::vector<Condition> findings;      ///< on the record
    std::optional<ModelTest> fit;
    std::optional<ModelTest> validation;
    std::optional<PidGains> pid; ///< of the PID beside the controller; nothing where that is a PID itself
    LoopPicture loop;
    StepPicture steps;
    /// The run, then the rig's and the pinned ones. With none of those, the other of the method and the PID.
    std::vector<PinnedRun> comparison;
};

/// A run that has not begun is made first. Throws InputError and Cancelled.
LabReport gatherLabReport(Session session, const PlantFactory& makePlant, Progress& progress);

} // namespace dl
