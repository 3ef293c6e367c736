// The exported C in closed loop against the program's own controller, and on a Cortex-M4.
#include "core/base/text.h"
#include "core/settings/scenario.h"
#include "tests/rig/workshop.h"
#include "tests/support/rigs.h"
#include "tests/support/scenarios.h"

namespace dl::test {
namespace {

using ControlLaw = std::function<double(const State& signalsRead, double target)>;

/// The mean |error| on the study's own plant, with the same noise for every law.
double meanErrorUnder(const Simulation& simulation, const ControlLaw& law) {
    const Study& study = simulation.study();
    const RunOptions& options = simulation.options();
    RunningPlant plant(*study.plant, study.wiring, startOf(*study.plant, study.settings));
    Random noise(1, RandomStream::RunNoise);
    const std::size_t steps = runLengthOf(study, study.settings);
    double total = 0;
    for (std::size_t step = 0; step < steps; ++step) {
        plant.advance(law(plant.measure(options.plant, noise), options.target.at(step)), options.plant,
                      noise);
        total += std::abs(plant.trueSignals()[study.tracked()] - options.target.at(step));
    }
    return total / static_cast<double>(steps);
}

class FirmwareTest : public QObject {
    Q_OBJECT

    static void judge(const Study& study, const CompiledController& compiled, double error, double ownError) {
        const CortexFigures board = runOnCortexM4(compiled);
        const std::size_t sensors = study.wiring.sensors.size();
        qInfo("error %+.2f%%, %zu sensors, %zu centres, %zu of %zu samples, flash %d, RAM %d, instructions "
              "%d (most %d), %s",
              100 * (error / ownError - 1), sensors, compiled.exported().centres, compiled.exported().samples,
              study.design().samples().size(), board.flash, board.ram, board.meanInstructions,
              board.mostInstructions, nameOf(compiled.exported().verdict).data());
        QVERIFY(std::isfinite(ownError));
        DL_VERIFY_NEAR(error, ownError, 0.1 * ownError);
        DL_VERIFY_NEAR(board.differenceFromHost, 0, 0.01);
        QVERIFY(board.meanInstructions > 0);
        QVERIFY(board.flash <= static_cast<int>(sensors) * 96 * 1024);
        QVERIFY(board.ram <= static_cast<int>(sensors) * 16 * 1024);
    }

    static void judgeOnOwnPlant(const std::shared_ptr<const Study>& study) {
        const Simulation simulation(study);
        OutsideLoop own(simulation);
        CompiledController compiled(simulation);
        const double error = meanErrorUnder(simulation, [&](const State& read, double target) {
            return compiled.step(std::span(read).first(study->wiring.sensors.size()), target);
        });
        judge(*study, compiled, error, meanErrorUnder(simulation, [&](const State& read, double target) {
            return own.track(read, target).input;
        }));
    }

private slots:
    void controlsEachExampleAsTheProgramDoes_data() {
        QTest::addColumn<QString>("file");
        for (const char* folder : {"resources/examples", "resources/lessons"}) {
            for (const auto& entry : std::filesystem::directory_iterator(sourcePath(folder))) {
                QTest::newRow(entry.path().stem().c_str()) << QString(entry.path().c_str());
            }
        }
    }
    void controlsEachExampleAsTheProgramDoes() {
        QFETCH(QString, file);
        judgeOnOwnPlant(studyOf(loadScenario(file.toStdString())));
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
        CompiledController compiled{Simulation(study)};
        const RigScore score = tryOnRig(
            rig,
            [&](double reading, double target) {
                return compiled.step({&reading, 1}, target);
            },
            1);
        judge(*study, compiled, score.error, tryOnRig(rig, study, 1).error);
    }

    void followsTheSettings_data() {
        QTest::addColumn<QString>("settings");
        for (const char* settings :
             {"plant.name=tank learning.mode=frozen", "plant.name=tank data.samples=12000",
              "plant.name=sine preset=paper", "plant.name=duffing reference.integral=0.05",
              "plant.name=two-tank observer=on"}) {
            QTest::newRow(settings) << QString(settings);
        }
    }
    void followsTheSettings() {
        QFETCH(QString, settings);
        judgeOnOwnPlant(studyOf(split(settings.toStdString(), " ")));
    }
};

DL_TEST_SUITE(FirmwareTest)

} // namespace
} // namespace dl::test

#include "firmware_test.moc"
