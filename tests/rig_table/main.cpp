// Prints the rig tables of docs/results.md: all, or those named by arguments (common, odd, stress,
// sensitivity, requirements, records, learning, unchanged, nonlinear, logged).
#include "tests/support/stress.h"

#include "core/base/parallel.h"
#include "core/base/text.h"
#include "core/design/loop_checks.h"
#include "tests/support/learning_trials.h"
#include "tests/support/plain_records.h"
#include "tests/support/scenarios.h"
#include "tests/support/step_trials.h"

#include <iostream>
#include <map>
#include <numeric>

namespace dl::test {
namespace {

constexpr std::size_t kRigsTriedOnSteps = 5;
constexpr double kStronger = 1.4;

/// For each column, a value for each seed.
using Findings = std::map<std::string, std::vector<double>>;

struct Row {
    Findings findings;
    std::string objection;
};

/// Empty unless the verdict is `violated`.
std::string objectionTo(const std::shared_ptr<const Study>& study) {
    const Report report = reportOf(Simulation(study));
    return report.verdict == Verdict::Violated ? report.summary : "";
}

Row measure(const Rig& rig, std::uint64_t seeds, bool onStepsToo) {
    Row row;
    const RigScore pid = bestPidOn(rig);
    for (std::uint64_t seed = 1; seed <= seeds; ++seed) {
        const TrainingData record = recordOf(rig, seed);
        const auto study = studyOf(rig, record);
        row.objection = objectionTo(study);
        if (!row.objection.empty()) {
            return row;
        }
        const auto ratioWith = [&](const char* change) {
            return tryOnRig(rig, studyOf(rig, record, {change}, *study), seed).error / pid.error;
        };
        const RigScore score = tryOnRig(rig, study, seed);
        const auto note = [&](const char* column, double value) { row.findings[column].push_back(value); };
        note("Best PID, %", pid.error);
        note("Method", score.error / pid.error);
        note("Frozen", ratioWith("learning.mode=frozen"));
        note("Shaper alone", ratioWith("controller=local-linear"));
        note("Tuned PID", ratioWith("controller=pid"));
        note("Gain 1.4", tryOnRig(rig, study, seed, kStronger).error / pid.error);
        note("Jitter, %", score.jitter);
        note("Forecast", forecastOf(rig, study) / score.error);
        if (onStepsToo) {
            note("Four steps",
                 tryOnRig(rig, studyOf(rig, recordOf(rig, seed, Experiment::FourSteps)), seed).error /
                     pid.error);
        }
    }
    return row;
}

std::string geometricMean(std::span<const double> values) {
    const double logarithms = std::transform_reduce(values.begin(), values.end(), 0.0, std::plus(),
                                                    [](double value) { return std::log(value); });
    const double mean = std::exp(logarithms / static_cast<double>(values.size()));
    return values.empty() ? "" : std::isfinite(mean) ? roundedText(mean, mean < 1 ? 2 : 3) : "lost";
}

void printRows(std::span<const Rig> rigs, std::vector<Row> rows, const Texts& columns) {
    const auto printRow = [&](const std::string& name, const auto& cell) {
        std::cout << "| " << name << " |";
        for (const std::string& column : columns) {
            std::cout << ' ' << cell(column) << " |";
        }
        std::cout << '\n';
    };
    printRow("Rig", std::identity());
    printRow("---", [](const std::string& /*column*/) { return "---"; });
    Findings all;
    std::string refused;
    for (std::size_t index = 0; index < rigs.size(); ++index) {
        if (!rows[index].objection.empty()) {
            refused += "- `" + rigs[index].name + "`: " + rows[index].objection + "\n";
            continue;
        }
        printRow("`" + rigs[index].name + "`", [&](const std::string& column) {
            std::ranges::copy(rows[index].findings[column], std::back_inserter(all[column]));
            return geometricMean(rows[index].findings[column]);
        });
    }
    printRow("**Geometric mean**", [&](const std::string& column) { return geometricMean(all[column]); });
    printRow("Largest of any run", [&](const std::string& column) {
        return geometricMean(std::array{std::ranges::max(all[column])});
    });
    std::cout << '\n' << refused << std::endl;
}

void printTable(std::span<const Rig> rigs, const Texts& columns, std::uint64_t seeds) {
    const bool onSteps = std::ranges::count(columns, "Four steps") > 0;
    std::vector<Row> rows(rigs.size());
    Progress progress;
    forEachInParallel(rigs.size(), availableCores(), progress,
                      [&](std::size_t index, std::size_t /*worker*/, Progress& /*own*/) {
                          rows[index] = measure(rigs[index], seeds, onSteps && index < kRigsTriedOnSteps);
                      });
    printRows(rigs, std::move(rows), columns);
}

std::string stressRow(const Rig& rig) {
    const TrainingData record = recordOf(rig, 1);
    const auto study = studyOf(rig, record);
    if (!objectionTo(study).empty()) {
        return {};
    }
    const Simulation method(study);
    const Simulation pid(studyOf(rig, record, {"controller=pid"}, *study));
    const auto stated = [](const Simulation& run) {
        const std::optional<Robustness> found = robustnessUnder(run.study(), run.options());
        return found ? roundedText(found->margins.sensitivityPeak) : "";
    };
    return "| " +
           join(Texts{"`" + rig.name + "`", stated(method), roundedText(measuredSensitivityPeak(rig, method)),
                      stated(pid), join(lostCases(rig, method, 1), ", "), join(lostCases(rig, pid, 1), ", ")},
                " | ") +
           " |\n";
}

void printStress() {
    std::vector<Rig> rigs(commonRigs().begin(), commonRigs().end());
    rigs.insert(rigs.end(), oddRigs().begin(), oddRigs().end());
    Texts rows(rigs.size());
    Progress progress;
    forEachInParallel(rigs.size(), availableCores(), progress,
                      [&](std::size_t index, std::size_t /*worker*/, Progress& /*own*/) {
                          rows[index] = stressRow(rigs[index]);
                      });
    std::cout << "| Rig | Ms, stated | Ms, measured | PID's Ms, stated | Lost by the method | Lost by the "
                 "PID |\n|---|---|---|---|---|---|\n"
              << join(rows, "") << std::endl;
}

/// Each rig that has several sensors stands twice: with the tracked one alone, and with all.
void printHardRigs(std::span<const Rig> kinds) {
    constexpr std::uint64_t kSeeds = 3;
    std::vector<Rig> rigs;
    for (const Rig& rig : kinds) {
        rigs.push_back(withOneSensor(rig));
        if (!rig.otherNoise.empty()) {
            rigs.push_back(rig);
            rigs.back().name += "`, `all sensors";
        }
    }
    std::vector<Row> rows(rigs.size());
    Progress progress;
    forEachInParallel(
        rigs.size(), availableCores(), progress,
        [&](std::size_t index, std::size_t /*worker*/, Progress& /*own*/) {
            const Rig& rig = rigs[index];
            const double best = bestPidOn(withOneSensor(rig)).error;
            Findings& findings = rows[index].findings;
            for (std::uint64_t seed = 1; seed <= kSeeds; ++seed) {
                const TrainingData record = recordOf(rig, seed);
                const auto study = studyOf(rig, record);
                const RigScore score = tryOnRig(rig, study, seed);
                findings["Best PID, %"].push_back(best);
                findings["Method"].push_back(score.error / best);
                findings["Jitter, %"].push_back(score.jitter);
                for (const auto& [column, change] : {std::pair("Frozen", "learning.mode=frozen"),
                                                     {"Shaper alone", "controller=local-linear"}}) {
                    findings[column].push_back(
                        tryOnRig(rig, studyOf(rig, record, {change}, *study), seed).error / best);
                }
            }
        });
    printRows(rigs, std::move(rows), {"Best PID, %", "Method", "Frozen", "Shaper alone", "Jitter, %"});
}

void printSensitivities() {
    const Texts peaks{"1.2", "1.4", "1.7", "2.5"};
    Findings ratios;
    for (const Rig& rig : commonRigs()) {
        const TrainingData record = recordOf(rig, 1);
        const double best = bestPidOn(rig).error;
        std::shared_ptr<const Study> study = studyOf(rig, record);
        for (const std::string& peak : peaks) {
            for (const std::string law : {"kernel", "pid"}) {
                study = studyOf(rig, record, {"tuning.sensitivity=" + peak, "controller=" + law}, *study);
                ratios[peak + law].push_back(tryOnRig(rig, study, 1).error / best);
            }
        }
    }
    std::cout << "| Ms | Method | Its worst | Tuned PID | Its worst |\n|---|---|---|---|---|\n";
    for (const std::string& peak : peaks) {
        std::cout << "| " << peak;
        for (const char* law : {"kernel", "pid"}) {
            const std::vector<double>& values = ratios[peak + law];
            std::cout << " | " << geometricMean(values) << " | "
                      << geometricMean(std::array{std::ranges::max(values)});
        }
        std::cout << " |\n";
    }
    std::cout << std::endl;
}

/// In percent of the levels' span. The limit lies 5% of that below the highest level.
void printRequirements() {
    std::cout
        << "| Rig | Overshoot | At Ms 1.3 | With 1% asked | Peak, less the limit | Rest, less the limit "
           "|\n|---|---|---|---|---|---|\n";
    for (const Rig& rig : commonRigs()) {
        const TrainingData record = recordOf(rig, 1);
        const auto study = studyOf(rig, record);
        const auto passWith = [&](const Texts& more) {
            return secondPassOn(rig, studyOf(rig, record, more, *study));
        };
        Numbers shares;
        for (const Texts& more : {Texts{}, {"tuning.sensitivity=1.3"}, {"tuning.overshoot=1"}}) {
            shares.push_back(overshootIn(rig, passWith(more)));
        }
        const Interval levels = rangeOf(rig.levels);
        const double limit = levels.at(0.95);
        const Numbers highest = std::ranges::max(passWith({"output.max=" + exactText(limit)}), {},
                                                 [](const Numbers& outputs) { return outputs.back(); });
        for (const double output : {rangeOf(highest).upper, highest.back()}) {
            shares.push_back((output - limit) / levels.width());
        }
        std::cout << "| `" << rig.name << "` |";
        for (const double share : shares) {
            std::cout << ' ' << roundedText(std::round(1000 * share) / 10) << " |";
        }
        std::cout << '\n';
    }
    std::cout << std::endl;
}

void printPlainRecords() {
    constexpr std::uint64_t kSeeds = 3;
    std::vector<Rig> rigs(commonRigs().begin(), commonRigs().end());
    std::erase_if(rigs, [](const Rig& rig) { return rig.feedback.has_value(); });
    std::vector<Row> rows(rigs.size());
    Progress progress;
    forEachInParallel(rigs.size(), availableCores(), progress,
                      [&](std::size_t index, std::size_t /*worker*/, Progress& /*own*/) {
                          const Rig& rig = rigs[index];
                          const double best = bestPidOn(rig).error;
                          for (const auto& [kind, name] : kPlainRecords) {
                              for (std::uint64_t seed = 1; seed <= kSeeds; ++seed) {
                                  rows[index].findings[name].push_back(
                                      tryOnRig(rig, studyOf(rig, recordOf(rig, seed, kind)), seed).error /
                                      best);
                              }
                          }
                      });
    Texts columns;
    std::ranges::transform(kPlainRecords, std::back_inserter(columns), &NamedRecord::name);
    printRows(rigs, std::move(rows), columns);
}

constexpr std::uint64_t kLearningSeeds = 3;

/// The worst of each column over the seeds.
void printWorst(const std::string& name, const std::function<Numbers(std::uint64_t seed)>& measure) {
    Numbers worst = measure(1);
    for (std::uint64_t seed = 2; seed <= kLearningSeeds; ++seed) {
        std::ranges::transform(worst, measure(seed), worst.begin(),
                               [](double held, double found) { return std::max(held, found); });
    }
    std::cout << "| `" << name << "` |";
    for (const double value : worst) {
        std::cout << ' ' << roundedText(value, value < 1 ? 2 : 3) << " |";
    }
    std::cout << std::endl;
}

Texts withMore(Texts settings, const Texts& more) {
    settings.insert(settings.end(), more.begin(), more.end());
    return settings;
}

void printLearning() {
    std::cout
        << "| Rig | Method | Without preview | Tuned PID | PID without preview |\n|---|---|---|---|---|\n";
    for (const char* name : {"heater", "dead-time", "four-lags", "servo"}) {
        printWorst(name, [&rig = rigNamed(name)](std::uint64_t seed) {
            const TrainingData record = recordOf(rig, seed);
            std::shared_ptr<const Study> study = studyOf(rig, record);
            Numbers errors;
            for (const Texts& more : {Texts{},
                                      {"reference.preview=off"},
                                      {"controller=pid"},
                                      {"controller=pid", "reference.preview=off"}}) {
                study = studyOf(rig, record, withMore(rampsFor(rig), more), *study);
                errors.push_back(errorOnRamps(rig, study, seed));
            }
            return errors;
        });
    }
    std::cout << "\n| Force | Pass 2 | Pass 4 | Pass 12 | Frozen | Tuned PID |\n|---|---|---|---|---|---|\n";
    for (const RepeatedForce& force : repeatedForces()) {
        printWorst(force.name, [&, &servo = rigNamed("servo")](std::uint64_t seed) {
            const TrainingData record = recordOf(servo, seed);
            const auto study = studyOf(servo, record, force.settings());
            const auto errorsWith = [&](const Texts& more) {
                OutsideLoop loop{
                    Simulation(studyOf(servo, record, withMore(force.settings(), more), *study))};
                return passErrorsOn(force.rig, loop, force.period, 12, seed);
            };
            const Numbers learning = errorsWith({});
            return Numbers{learning[1], learning[3], learning[11], errorsWith({"learning.mode=frozen"})[11],
                           errorsWith({"controller=pid"})[11]};
        });
    }
    std::cout << "\n| Changed rig | As it is | With retraining | From a fresh record |\n|---|---|---|---|\n";
    for (const Rig& rig : changedRigs()) {
        printWorst(rig.name, [&, &recorded = rigNamed(rig.name)](std::uint64_t seed) {
            const auto study = studyOf(recorded, recordOf(recorded, seed), {"learning.retrain=auto"});
            return Numbers{tryOnRig(rig, study, seed).error, tryWithRetraining(rig, study, seed).error,
                           tryOnRig(rig, studyOf(rig, recordOf(rig, seed)), seed).error};
        });
    }
    std::cout << std::endl;
}

void printUnchanged() {
    constexpr std::uint64_t kSeeds = 10;
    std::size_t retrained = 0;
    for (const Rig& rig : commonRigs()) {
        for (std::uint64_t seed = 1; seed <= kSeeds; ++seed) {
            const auto study = studyOf(rig, recordOf(rig, seed), {"learning.retrain=auto"});
            if (const RetrainedScore score = tryWithRetraining(rig, study, seed); score.retrainings > 0) {
                ++retrained;
                std::cout << "- `" << rig.name << "`, seed " << seed << ": the error changed by a factor of "
                          << roundedText(score.error / tryOnRig(rig, study, seed).error) << std::endl;
            }
        }
    }
    std::cout << retrained << " of " << kSeeds * commonRigs().size()
              << " runs on unchanged rigs were retrained.\n"
              << std::endl;
}

} // namespace
} // namespace dl::test

int main(int count, char** arguments) {
    using namespace dl::test;
    const auto wanted = [&](std::string_view table) {
        return count == 1 || std::count(arguments + 1, arguments + count, table) > 0;
    };
    if (wanted("common")) {
        printTable(commonRigs(),
                   {"Best PID, %", "Method", "Frozen", "Shaper alone", "Tuned PID", "Gain 1.4", "Four steps",
                    "Jitter, %", "Forecast"},
                   5);
    }
    if (wanted("odd")) {
        printTable(oddRigs(), {"Best PID, %", "Method", "Tuned PID", "Gain 1.4", "Jitter, %", "Forecast"}, 1);
    }
    if (wanted("nonlinear")) {
        printHardRigs(nonlinearRigs());
    }
    if (wanted("logged")) {
        printHardRigs(loggedRigs());
    }
    if (wanted("records")) {
        printPlainRecords();
    }
    if (wanted("learning")) {
        printLearning();
    }
    if (wanted("unchanged")) {
        printUnchanged();
    }
    if (wanted("stress")) {
        printStress();
    }
    if (wanted("sensitivity")) {
        printSensitivities();
    }
    if (wanted("requirements")) {
        printRequirements();
    }
}
