// The exported C in closed loop against the program's own controller, and as firmware in emulators.
#include "core/base/text.h"
#include "core/settings/scenario.h"
#include "plants/registry.h"
#include "tests/rig/emulators.h"
#include "tests/support/rigs.h"
#include "tests/support/scenarios.h"

namespace dl::test {
namespace {

using ControlLaw = std::function<double(const Readings&)>;

/// The mean |error| on the study's own plant and toward its own targets, with the same noise for every law.
double meanErrorUnder(const Simulation& simulation, const ControlLaw& law) {
    const Study& study = simulation.study();
    const RunOptions& options = simulation.options();
    RunningPlant plant(*study.plant, study.wiring, startOf(*study.plant, study.settings));
    Random noise(1, RandomStream::RunNoise);
    const std::size_t steps = runLengthOf(study, study.settings);
    double total = 0;
    for (std::size_t step = 0; step < steps; ++step) {
        plant.advance(law({plant.measure(options.plant, noise), plant.disturbances(options.plant)}),
                      options.plant, noise);
        total += std::abs(plant.trueSignals()[study.tracked] - options.target.at(step));
    }
    return total / static_cast<double>(steps);
}

class FirmwareTest : public QObject {
    Q_OBJECT

    static BudgetChoice halfAnUno() { return {.ram = 1024, .flash = 16'384}; }

    /// `errorUnder` closes the loop with the export.
    static void judge(const Simulation& simulation, const BudgetChoice& choice, double ownError,
                      const std::function<double(CompiledController&)>& errorUnder) {
        CompiledController compiled(simulation, choice);
        const double error = errorUnder(compiled);
        const FirmwarePlan& plan = compiled.plan();
        const BoardFigures board = runOnItsBoard(compiled);
        qInfo("%s on %s: error %+.1f%%, RAM %.0f of %.0f, flash %.0f of %.0f, %s %.0f of %.0f, band %.3g for "
              "%.3g, "
              "%s",
              plan.study().lawKind->name.data(), plan.budget.board->name.data(), 100 * (error / ownError - 1),
              board.taken.ram, plan.footprint.ram, board.taken.flash, plan.footprint.flash,
              plan.budget.board->processor->workUnit.data(), board.taken.work, plan.footprint.work,
              plan.exported.band.value_or(NAN), plan.program.band.value_or(NAN),
              nameOf(plan.report.verdict).data());
        QVERIFY(std::isfinite(ownError));
        QVERIFY(error <= 1.1 * ownError);
        DL_VERIFY_NEAR(board.differenceFromHost, 0, 0.01);
        QVERIFY(board.isWithin(plan.footprint));
        QVERIFY(plan.footprint.fitsIn(plan.budget.room));
        QVERIFY2(10 * board.taken.work > plan.footprint.work,
                 "The replay is too light to show the work of a step.");
        if (plan.cut.shape.sensors == 1 && choice.board == nullptr) {
            QVERIFY(board.taken.fitsIn(choice.ram ? Footprint{1024, 16'384, 0.020 * 16e6}
                                                  : Footprint{16 * 1024, 96 * 1024, 20'000}));
        }
    }

    static void judgeOnOwnPlant(const Simulation& simulation, const BudgetChoice& choice) {
        OutsideLoop own(simulation);
        const double ownError = meanErrorUnder(simulation, [&](const Readings& read) {
            own.measure(read.disturbances);
            return own.trackOwnTargets(read.values).input;
        });
        judge(simulation, choice, ownError, [&](CompiledController& compiled) {
            return meanErrorUnder(simulation, [&](const Readings& read) {
                const std::size_t sensors = simulation.study().wiring.sensors.size();
                return compiled.stepOwn(joined(std::span(read.values).first(sensors), read.disturbances));
            });
        });
    }

private slots:
    void controlsEachExampleAsTheProgramDoes_data() {
        QTest::addColumn<QString>("file");
        for (const auto& entry : std::filesystem::directory_iterator(sourcePath("resources/examples"))) {
            QTest::newRow(entry.path().stem().c_str()) << QString(entry.path().c_str());
        }
        // The other lessons start from the controller of an example.
        for (const std::string lesson :
             {"2-sigma", "4-coherence", "5-little-data", "7-dead-time", "9-memory"}) {
            QTest::newRow(lesson.c_str())
                << QString(sourcePath("resources/lessons/lesson-" + lesson + ".json").c_str());
        }
    }
    void controlsEachExampleAsTheProgramDoes() {
        QFETCH(QString, file);
        const Simulation simulation(studyOf(loadScenario(file.toStdString())));
        judgeOnOwnPlant(simulation, {});
        // Like the lessons, first-run is made to teach: it learns with hundreds of kernels, which no Uno
        // holds.
        if (simulation.study().wiring.sensors.size() == 1 && file.contains("resources/examples/") &&
            !file.contains("first-run")) {
            judgeOnOwnPlant(simulation, halfAnUno());
        }
    }

    void controlsEachTrialRigAsTheProgramDoes_data() {
        QTest::addColumn<QString>("name");
        for (const Rig& rig : commonRigs()) {
            QTest::newRow(rig.name.c_str()) << QString::fromStdString(rig.name);
        }
    }
    void controlsEachTrialRigAsTheProgramDoes() {
        QFETCH(QString, name);
        const Rig& rig = rigNamed(name.toStdString());
        const auto study = studyOf(rig, recordOf(rig, 1));
        const double ownError = tryOnRig(rig, study, 1).error;
        for (const BudgetChoice& choice : {BudgetChoice(), halfAnUno()}) {
            judge(Simulation(study), choice, ownError, [&](CompiledController& compiled) {
                const auto control = [&](double reading, double target) {
                    return compiled.step({&reading, 1}, target);
                };
                return tryOnRig(rig, control, 1).error;
            });
        }
    }

    void fitsEachBoardAndExportsTheBaselines() {
        const auto heater = studyOf(loadScenario(sourcePath("resources/examples/heater.json")));
        for (const auto& [controller, boardNames] : {std::pair{"kernel", "cortex-m0+ mega"},
                                                     {"pid", "cortex-m4 cortex-m0+ uno"},
                                                     {"local-linear", "cortex-m4 uno"}}) {
            Progress progress;
            const Simulation simulation(
                buildStudy(heater->settings.with(Key::ControllerKind, std::string(controller)), makePlant,
                           progress, heater->cache));
            for (const std::string& name : split(boardNames, " ")) {
                judgeOnOwnPlant(simulation, {&boardNamed(name)});
            }
        }
    }

    void followsTheSettings_data() {
        QTest::addColumn<QString>("settings");
        QTest::addColumn<QString>("boardNames");
        for (const auto& [settings, boardNames] :
             {std::pair{"plant.name=tank learning.mode=frozen", "cortex-m4 uno"},
              {"plant.name=tank data.samples=12000", "cortex-m4"},
              {"plant.name=sine preset=paper", "cortex-m4"},
              {"plant.name=duffing reference.integral=0.05", "cortex-m4 cortex-m0+ uno"},
              {"plant.name=two-tank observer=on", "cortex-m4 mega"}}) {
            QTest::newRow(settings) << QString(settings) << QString(boardNames);
        }
    }
    void followsTheSettings() {
        QFETCH(QString, settings);
        QFETCH(QString, boardNames);
        const Simulation simulation(studyOf(split(settings.toStdString(), " ")));
        for (const std::string& name : split(boardNames.toStdString(), " ")) {
            judgeOnOwnPlant(simulation, {&boardNamed(name)});
        }
    }
};

DL_TEST_SUITE(FirmwareTest)

} // namespace
} // namespace dl::test

#include "firmware_test.moc"
