#include "tests/support/rigs.h"
#include "tests/support/scenarios.h"

namespace dl::test {

/// The controller on plants that it was not built from. scripts/baselines runs all of the rigs.
class RigsTest : public QObject {
    Q_OBJECT

private slots:
    void matchesTheBestPidAndForecastsItself_data() {
        QTest::addColumn<QString>("name");
        for (const char* name : {"four-lags", "arm", "cooler", "conveyor", "cone-tank", "ball-and-beam",
                                 "furnace", "greenhouse"}) {
            QTest::newRow(name) << name;
        }
    }
    void matchesTheBestPidAndForecastsItself() {
        QFETCH(QString, name);
        const Rig& rig = rigNamed(name.toStdString());
        const auto study = studyOf(rig, recordOf(rig, 7));
        const RigScore score = tryOnRig(rig, study, 7);
        const double ratio = score.error / bestPidOn(rig).error;
        const double forecast = forecastOf(rig, study) / score.error;
        QVERIFY2(ratio <= 1.2 && score.jitter <= 2.5 && std::abs(std::log(forecast)) <= std::log(1.35),
                 qPrintable(
                     QString("ratio %1, jitter %2, forecast %3").arg(ratio).arg(score.jitter).arg(forecast)));
        QVERIFY(tryOnRig(rig, study, 7, 1.4).error < 1.5 * score.error);
        QCOMPARE(reportOf(Simulation(study)).verdict, Verdict::OperatingRegion);
    }

    void aRollingPredictorControlsAsWellAsAWholeOne() {
        const Rig rig = withDeadTime(rigNamed("cone-tank"), 450);
        const TrainingData record = recordOf(rig, 7);
        const auto study = studyOf(rig, record, {"defaults=3"});
        QVERIFY(study->observerModel->model().delay() > 2 * RollingPredictor::kInputsAStep);
        const RigScore rolling = tryOnRig(rig, study, 7);
        const RigScore whole = tryOnRig(rig, studyOf(rig, record, {"defaults=2"}, *study), 7);
        QVERIFY(rolling.error != whole.error);
        QVERIFY2(
            rolling.error < 1.03 * whole.error && rolling.jitter <= 2.5,
            qPrintable(
                QString("%1 against %2, jitter %3").arg(rolling.error).arg(whole.error).arg(rolling.jitter)));
    }

    void fourStepsAreEnough() {
        const Rig& rig = rigNamed("dead-time");
        QVERIFY(tryOnRig(rig, studyOf(rig, recordOf(rig, 7, Experiment::FourSteps)), 7).error <=
                1.25 * bestPidOn(rig).error);
    }

    void saysWhyARigCannotBeControlled() {
        for (const auto& [name, cause] :
             {std::pair{"folded", "No inverse exists"}, {"unplugged", "The input has no effect"}}) {
            const Report found = reportOf(Simulation(studyOf(rigNamed(name), recordOf(rigNamed(name), 7))));
            QCOMPARE(found.verdict, Verdict::Violated);
            DL_VERIFY_CONTAINS(QString::fromStdString(found.summary), cause);
        }
    }
};

DL_TEST_SUITE(RigsTest)

} // namespace dl::test

#include "rigs_test.moc"
