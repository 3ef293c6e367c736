#include "tests/support/scenarios.h"

#include "core/base/files.h"
#include "plants/registry.h"

#include <deque>
#include <fstream>
#include <sstream>

namespace dl::test {
namespace {

/// The latest first. Nothing without a StageReuse.
std::optional<std::deque<std::shared_ptr<const Study>>> earlierStudies;

/// The first stage that an edit from the one to the other would make stale.
Stage firstStaleStage(const Settings& from, const Settings& to) {
    Stage first = Stage::Nothing;
    for (const Key key : differingKeys(from, to)) {
        first = std::min(first, setting(key).stage);
    }
    return first;
}

} // namespace

StageReuse::StageReuse() {
    earlierStudies.emplace();
}

StageReuse::~StageReuse() {
    earlierStudies.reset();
}

Settings settingsOf(const Texts& assignments, Settings base) {
    for (const std::string& assignment : assignments) {
        base.assign(assignment);
    }
    return base;
}

std::shared_ptr<const Study> studyOf(const Settings& settings) {
    constexpr std::size_t kMostKept = 24;
    Progress progress;
    // A test may have written the file anew.
    if (!earlierStudies || settings.usesDataFile()) {
        return buildStudy(settings, makePlant, progress);
    }
    const auto nearest = std::ranges::max_element(*earlierStudies, {}, [&](const auto& earlier) {
        return firstStaleStage(earlier->settings, settings);
    });
    earlierStudies->push_front(buildStudy(settings, makePlant, progress,
                                          earlierStudies->empty() ? StageCache() : (*nearest)->cache));
    earlierStudies->resize(std::min(earlierStudies->size(), kMostKept));
    return earlierStudies->front();
}

std::shared_ptr<const Study> studyOf(const Texts& assignments) {
    return studyOf(settingsOf(assignments));
}

TrialSetup trialSetupOf(const Texts& assignments) {
    return trialSetupOn(studyOf(assignments), settingsOf(assignments), makePlant);
}

Session finishedRun(const Settings& settings) {
    Progress progress;
    Session session(studyOf(settings));
    session.runTo(session.runLength(), progress);
    return session;
}

Report reportOf(const Simulation& simulation) {
    return reportOn(simulation, Progress());
}

Condition conditionNamed(std::span<const Condition> conditions, std::string_view name) {
    const auto found = std::ranges::find(conditions, name, &Condition::name);
    if (found == conditions.end()) {
        throw std::logic_error("There is no condition named " + std::string(name));
    }
    return *found;
}

std::string csvOf(const Trace& trace) {
    Progress progress;
    std::ostringstream out;
    writeCsv(trace, out, progress);
    return out.str();
}

void addPlantRows() {
    QTest::addColumn<QString>("plant");
    for (const Plant& plant : builtInPlants()) {
        QTest::newRow(plant.name.c_str()) << QString::fromStdString(plant.name);
    }
}

void addMeasuredPlantRows() {
    QTest::addColumn<QString>("plant");
    for (const char* plant :
         {"sine", "tank", "two-tank", "three-tank", "duffing", "inverted-pendulum", "reactor"}) {
        QTest::newRow(plant) << plant;
    }
}

void writeText(const std::filesystem::path& file, std::string_view text) {
    if (!(std::ofstream(file, std::ios::binary) << text << std::flush)) {
        throw std::runtime_error("The test cannot write " + file.string());
    }
}

std::string readText(const std::filesystem::path& file) {
    return readFile(file, std::size_t{1} << 30U);
}

} // namespace dl::test
