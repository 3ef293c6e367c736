// Prints the tables of long runs in docs/results.md: all, or those named by arguments (examples, rigs,
// changed, exports). A number among the arguments replaces the 500 passes.
#include "tests/support/endurance.h"

#include "core/base/text.h"
#include "core/settings/scenario.h"
#include "tests/rig/workshop.h"
#include "tests/support/scenarios.h"
#include "tests/support/stress.h"

#include <QCoreApplication>
#include <iostream>
#include <set>

namespace dl::test {
namespace {

void printHeader(const Texts& columns) {
    std::cout << "\n| " << join(columns, " | ") << " |\n|" << join(Texts(columns.size(), "---"), "|")
              << "|\n";
}

void printRow(const std::string& name, const Texts& cells) {
    std::cout << "| `" << name << "` | " << join(cells, " | ") << " |" << std::endl;
}

std::string ratioText(const Endurance& found) {
    return roundedText(found.ratio()) + (found.paused ? ", paused" : "");
}

Settings exampleNamed(const std::string& name) {
    return loadScenario(sourcePath("resources/examples/" + name + ".json"));
}

Texts swingFor(const Rig& rig, const std::string& kind) {
    const Interval levels = rangeOf(rig.levels);
    return {"reference.kind=" + kind, "reference.period=" + std::to_string(2 * rig.hold),
            "reference.levels=" + exactText(levels.at(0.1)) + "," + exactText(levels.at(0.9))};
}

void printExamples(std::size_t passes) {
    printHeader({"Example", "With learning, %", "Frozen, %", "Ratio"});
    std::set<std::string> names;
    for (const auto& entry : std::filesystem::directory_iterator(sourcePath("resources/examples"))) {
        names.insert(entry.path().stem());
    }
    for (const std::string& name : names) {
        const Endurance found = endure(studyOf(exampleNamed(name)), passes);
        printRow(name, {roundedText(found.learning), roundedText(found.frozen), ratioText(found)});
    }
}

void printRigs(std::size_t passes) {
    constexpr double kLoad = 0.08;
    printHeader({"Rig", "Steps with loads", "Sine", "Sine with loads"});
    for (const std::span<const Rig> rigs : {commonRigs(), oddRigs()}) {
        for (const Rig& rig : rigs) {
            const TrainingData record = recordOf(rig, 1);
            if (const auto study = studyOf(rig, record); !study->findings.data) {
                const auto onSine = studyOf(rig, record, swingFor(rig, "sine"), *study);
                printRow(rig.name, {ratioText(endureOn(rig, study, passes, kLoad)),
                                    ratioText(endureOn(rig, onSine, passes)),
                                    ratioText(endureOn(rig, onSine, passes, kLoad))});
            }
        }
    }
}

void printChanged(std::size_t passes) {
    printHeader({"Rig", "Gain 1.8", "Faster", "Slower", "Later"});
    for (const Rig& rig : commonRigs()) {
        const auto study = studyOf(rig, recordOf(rig, 1), swingFor(rig, "ramp"));
        Texts cells;
        for (const StressCase& tried : stressCasesOf(rig)) {
            if (cells.size() < 4) {
                Rig changed = tried.rig;
                changed.rates = [&](const State& x, double u) {
                    return tried.rig.rates(x, u + (tried.gain - 1) * (u - rig.limits.middle()));
                };
                cells.push_back(ratioText(endureOn(changed, study, passes)));
            }
        }
        printRow(rig.name, cells);
    }
}

/// The mean error of the last eight passes of the exported C on the study's own plant.
double lateErrorOfExport(const Simulation& simulation, const BudgetChoice& choice, std::size_t steps) {
    CompiledController compiled(simulation, choice);
    const Study& study = simulation.study();
    const RunOptions& options = simulation.options();
    const std::size_t counted = 8 * options.target.cycle();
    RunningPlant plant(*study.plant, study.wiring, startOf(*study.plant, study.settings));
    Random noise(1, RandomStream::RunNoise);
    double total = 0;
    for (std::size_t step = 0; step < steps; ++step) {
        plant.advance(compiled.stepOwn(plant.measure(options.plant, noise)), options.plant, noise);
        if (step + counted >= steps) {
            total += std::abs(plant.trueSignal(study.tracked) - options.target.at(step));
        }
    }
    return 100 * total / (static_cast<double>(counted) * options.target.swing.width());
}

void printExports(std::size_t passes) {
    const std::size_t steps = 20'000 * passes;
    printHeader({"Export", "With learning, %", "Frozen, %", "Ratio"});
    const auto print = [&](const std::string& name, Simulation run, const BudgetChoice& choice) {
        const double learning = lateErrorOfExport(run, choice, steps);
        run.change(Key::LearningMode, std::string("frozen"));
        // Nothing drifts in a frozen loop, so it skips whole passes.
        const std::size_t cycle = run.options().target.cycle();
        const double frozen = lateErrorOfExport(run, choice, 40 * cycle + steps % cycle);
        printRow(name, {roundedText(learning), roundedText(frozen), roundedText(learning / frozen)});
    };
    const BudgetChoice halfAnUno{.ram = 1024, .flash = 16'384};
    print("arm", Simulation(studyOf(exampleNamed("arm"))), {});
    print("tank", Simulation(studyOf(exampleNamed("tank"))), halfAnUno);
    print("late", Simulation(mismatchedStudy("2*exp(-3*s)/((5*s+1)*(s+1))", "2*exp(-6.5*s)/((5*s+1)*(s+1))")),
          {});
}

} // namespace
} // namespace dl::test

int main(int count, char** arguments) {
    using namespace dl::test;
    const QCoreApplication application(count, arguments);
    std::size_t passes = 500;
    std::set<std::string> names;
    for (const QString& argument : QCoreApplication::arguments().mid(1)) {
        if (argument.toUInt() > 1) {
            passes = argument.toUInt();
        } else {
            names.insert(argument.toStdString());
        }
    }
    for (const auto& [name, print] : {std::pair{"examples", &printExamples},
                                      {"rigs", &printRigs},
                                      {"changed", &printChanged},
                                      {"exports", &printExports}}) {
        if (names.empty() || names.contains(name)) {
            print(passes);
        }
    }
}
