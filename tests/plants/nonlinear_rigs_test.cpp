#include "core/design/loop_checks.h"
#include "core/exploration/data_report.h"
#include "core/session/session_file.h"
#include "tests/support/rigs.h"
#include "tests/support/scenarios.h"

#include <QTemporaryDir>

namespace dl::test {
namespace {

class NonlinearRigsTest : public QObject {
    Q_OBJECT

private slots:
    void aTrialChoosesTheDesignAndItMatchesTheBestPid_data() {
        QTest::addColumn<QString>("name");
        QTest::addColumn<bool>("oneSensor");
        QTest::addColumn<bool>("observer");
        QTest::addColumn<double>("ofBestPid");
        QTest::newRow("a map with a hidden state") << "sine-map" << true << true << 0.4;
        QTest::newRow("a gain that varies sixfold") << "gain-map" << true << true << 1.1;
        QTest::newRow("a limit cycle") << "neuron" << false << true << 1.0;
        QTest::newRow("the paper's own loop") << "propeller-arm" << false << false << 1.0;
    }
    void aTrialChoosesTheDesignAndItMatchesTheBestPid() {
        QFETCH(QString, name);
        QFETCH(bool, oneSensor);
        QFETCH(bool, observer);
        QFETCH(double, ofBestPid);
        const Rig& whole = rigNamed(name.toStdString());
        const Rig rig = oneSensor ? withOneSensor(whole) : whole;
        const auto study = studyOf(rig, recordOf(rig, 1));
        QVERIFY(study->oneStep && !study->findings.data);
        QCOMPARE(study->usesObserver, observer);
        const RigScore score = tryOnRig(rig, study, 1);
        QVERIFY2(score.error < ofBestPid * bestPidOn(withOneSensor(rig)).error,
                 qPrintable(QString::number(score.error)));
        QVERIFY(score.jitter < 2.5);
        DL_VERIFY_NEAR(forecastOf(rig, study) / score.error, 1, 0.25);
        QCOMPARE(forecastFor(*study, Progress()).has_value(), observer);
    }

    void aLinearPlantKeepsTheModelOfFixedStructure() {
        const auto study =
            studyOf({"plant.transfer=exp(-1*s)/(3*s+1)", "plant.period=1", "plant.measurement_noise=0.002"});
        QVERIFY(study->observesStructure());
    }

    void theStatedGainMarginIsThatOfTheSimulatedLoop() {

        const Rig rig = withOneSensor(rigNamed("sine-map"));
        const auto onMap =
            studyOf(rig, recordOf(rig, 1), {"reference.levels=0.3,0.32", "learning.mode=frozen"});
        const double margin = robustnessUnder(*onMap, runOptionsOf(*onMap, onMap->settings))->margins.gainUp;
        Rig resting = rig;
        resting.levels = {0.3, 0.32};
        resting.hold = 300;
        QVERIFY(tryOnRig(resting, onMap, 1, 0.9 * margin).jitter < 3);
        QVERIFY(tryOnRig(resting, onMap, 1, 1.1 * margin).jitter > 3);
    }

    void aSavedRunGoesOnAsIfNothingHadHappened_data() {
        QTest::addColumn<QString>("settings");
        QTest::newRow("direct") << "plant.name=population data.samples=500";
        QTest::newRow("observer") << "plant.name=population data.samples=500 plant.delay=1";
    }
    void aSavedRunGoesOnAsIfNothingHadHappened() {
        QFETCH(QString, settings);
        Session session(studyOf(split(settings.toStdString(), " ")));
        QVERIFY(session.simulation.study().oneStep);
        QCOMPARE(session.simulation.study().usesObserver, settings.contains("delay"));
        Progress progress;
        session.runTo(130, progress);
        const QTemporaryDir folder;
        const std::filesystem::path file = folder.filePath("map.dls").toStdString();
        saveSession(session, file, progress);
        Session loaded = loadSession(file, makePlant, progress);
        session.runTo(330, progress);
        loaded.runTo(330, progress);
        QVERIFY(csvOf(loaded.trace) == csvOf(session.trace));
    }

    void learningMendsAStaleRecord() {
        const auto passErrorsWith = [](const std::string& mode) {
            return finishedRun(
                       settingsOf({"plant.name=duffing", "reference.kind=sine", "run.events=0:plant.gain=0.7",
                                   "learning.mode=" + mode, "run.steps=2400"}))
                .simulation.metrics()
                .passErrorsPercent;
        };
        QVERIFY(passErrorsWith("adaptive").back() < 0.7 * passErrorsWith("frozen").back());
    }
};

DL_TEST_SUITE(NonlinearRigsTest)

} // namespace
} // namespace dl::test

#include "nonlinear_rigs_test.moc"
