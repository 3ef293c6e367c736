// Short ways to the studies and runs that tests need.
#pragma once

#include "core/exploration/searches/trials.h"
#include "core/session/session.h"
#include "tests/support/suite.h"

namespace dl::test {

/// Each text is key=value.
Settings settingsOf(const Texts& assignments, Settings base = {});
std::shared_ptr<const Study> studyOf(const Settings& settings);
std::shared_ptr<const Study> studyOf(const Texts& assignments);
TrialSetup trialSetupOf(const Texts& assignments);

/// While one exists, a study of generated data starts from the results of the most similar earlier one, as
/// after an edit. stages_test shows that this changes nothing. It is not for tests of repeatability.
class StageReuse {
public:
    StageReuse();
    StageReuse(const StageReuse&) = delete;
    ~StageReuse();
};

/// Runs to `run.steps`.
Session finishedRun(const Settings& settings);
Report reportOf(const Simulation& simulation);
/// Fails the test when there is none of that name.
Condition conditionNamed(std::span<const Condition> conditions, std::string_view name);

/// The trace as CSV, whose numbers are exact.
std::string csvOf(const Trace& trace);

/// A column "plant" with a row for each built-in one.
void addPlantRows();
/// The same for the seven nonlinear textbook plants, whose every state is measured.
void addMeasuredPlantRows();

void writeText(const std::filesystem::path& file, std::string_view text);
std::string readText(const std::filesystem::path& file);

} // namespace dl::test
