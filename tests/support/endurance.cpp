#include "tests/support/endurance.h"

#include "core/run/timed_csv.h"
#include "plants/registry.h"
#include "tests/support/learning_trials.h"
#include "tests/support/scenarios.h"

#include <QTemporaryDir>
#include <numeric>
#include <sstream>

namespace dl::test {
namespace {

double meanOfLastPasses(std::span<const double> errors) {
    const std::span<const double> last = errors.last(std::min<std::size_t>(8, errors.size()));
    return std::accumulate(last.begin(), last.end(), 0.0) / static_cast<double>(last.size());
}

Simulation frozenRunOf(const std::shared_ptr<const Study>& study) {
    Simulation run(study);
    run.change(Key::LearningMode, std::string("frozen"));
    return run;
}

Endurance enduranceOf(std::span<const double> learning, std::span<const double> frozen, const Law& law) {
    return {meanOfLastPasses(learning), meanOfLastPasses(frozen), std::ranges::max(learning.subspan(1)),
            law.learningPause().has_value()};
}

std::vector<double> passErrorsOf(Simulation& run, std::size_t passes) {
    std::vector<double> errors;
    while (errors.size() < passes) {
        run.runTo((errors.size() + 1) * run.options().target.cycle(), Progress());
        errors.push_back(run.diverged() ? INFINITY : run.metrics().passErrorsPercent.back());
    }
    return errors;
}

} // namespace

std::size_t passesWithin(std::size_t passes, std::size_t cycle) {
    constexpr std::size_t kMostSteps = 1'000'000;
    return std::min(passes, (kMostSteps + cycle - 1) / cycle);
}

Endurance endure(const std::shared_ptr<const Study>& study, std::size_t passes) {
    Simulation learning(study);
    Simulation frozen = frozenRunOf(study);
    passes = passesWithin(passes, learning.options().target.cycle());
    const std::vector<double> errors = passErrorsOf(learning, passes);
    return enduranceOf(errors, passErrorsOf(frozen, passes), learning.regulator().law());
}

Endurance endureOn(const Rig& rig, const std::shared_ptr<const Study>& study, std::size_t passes,
                   double loadShare) {
    const Simulation start(study);
    const std::size_t cycle = start.options().target.cycle();
    const auto errorsOf = [&](OutsideLoop& loop) {
        return passErrorsOn(rig, loop, cycle, passesWithin(passes, cycle), 1, [&](std::size_t step) {
            return step / (cycle * 10 / 7) % 2 == 1 ? -loadShare * rig.limits.width() : 0;
        });
    };
    OutsideLoop learning(start);
    OutsideLoop frozen(frozenRunOf(study));
    const std::vector<double> errors = errorsOf(learning);
    return enduranceOf(errors, errorsOf(frozen), learning.regulator().law());
}

std::shared_ptr<const Study> mismatchedStudy(const std::string& recorded, const std::string& actual,
                                             const Texts& more) {
    const QTemporaryDir folder;
    const std::string file = folder.filePath("record.csv").toStdString();
    std::ostringstream csv;
    Progress progress;
    writeTimedCsv(*buildRecordStage(settingsOf({"plant.transfer=" + recorded}), makePlant, progress, {}).data,
                  csv);
    writeText(file, csv.str());
    return studyOf(
        settingsOf(more, settingsOf({"data.file=" + file, "plant.transfer=" + actual, "reference.kind=sine",
                                     "reference.period=400", "reference.levels=-0.42,0.42"})));
}

} // namespace dl::test
