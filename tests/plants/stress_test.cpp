#include "tests/support/scenarios.h"
#include "tests/support/stress.h"

#include "core/base/text.h"
#include "core/session/session_file.h"
#include "plants/registry.h"

#include "core/method/3_1_kernel_sum.h"
#include <QTemporaryDir>

namespace dl::test {

/// Rigs that differ from their record, or are upset. scripts/baselines runs all of them.
class StressTest : public QObject {
    Q_OBJECT

private slots:
    void nothingIsLostAndThePeakIsAsStated_data() {
        QTest::addColumn<QString>("name");
        for (const char* name : {"dead-time", "resonant", "valve", "servo", "arm"}) {
            QTest::newRow(name) << name;
        }
    }
    void nothingIsLostAndThePeakIsAsStated() {
        QFETCH(QString, name);
        const Rig& rig = rigNamed(name.toStdString());
        const Simulation start(studyOf(rig, recordOf(rig, 7)));
        QCOMPARE(QString::fromStdString(join(lostCases(rig, start, 7), ", ")), "");
        const double measured = measuredSensitivityPeak(rig, start);
        const double stated = reportOf(start).robustness.value().margins.sensitivityPeak;
        QVERIFY2(measured <= 2.1 && stated >= 0.85 * measured && stated <= 1.25 * measured,
                 qPrintable(QString("%1 against %2").arg(stated).arg(measured)));
    }

    void itFallsBackOnTheShaperAndLearnsNothing_data() {
        QTest::addColumn<QString>("settings");
        for (const char* settings : {"plant.name=dead-time", "plant.name=dead-time defaults=3",
                                     "plant.name=tank defaults=6", "plant.name=tank defaults=1"}) {
            QTest::newRow(settings) << QString(settings);
        }
    }
    void itFallsBackOnTheShaperAndLearnsNothing() {
        QFETCH(QString, settings);
        const Settings empty = settingsOf(
            split(settings.toStdString() +
                      " stability.sigma=1e-9 stability.gamma_delta=1e-9 margin.delta=1 run.steps=500",
                  " "));
        const Session run = finishedRun(empty);
        const Session shaper = finishedRun(settingsOf({"controller=local-linear"}, empty));
        QCOMPARE(run.simulation.metrics().emptyStrips, 500U);
        for (std::size_t step = 0; step < 500; ++step) {
            QCOMPARE(run.trace.value({Series::Input}, step), shaper.trace.value({Series::Input}, step));
        }
        QVERIFY(std::ranges::equal(run.simulation.regulator().law().kernels().weights(),
                                   run.simulation.study().method->kernels().weights()));
    }

    void anOldSessionComesBackFromOutsideItsData() {
        Progress progress;
        Session session = loadSession(sourcePath("tests/sessions/format-2.dls"), makePlant, progress);
        session.simulation.change(Key::PlantLoad, 2.5);
        session.runTo(600, progress);
        QVERIFY(session.trace.extremes({Series::StripAction}, 150, 600).upper >=
                static_cast<double>(StripAction::Empty));
        session.simulation.change(Key::PlantLoad, 0.0);
        const std::size_t hold = session.simulation.options().target.hold;
        session.runTo((600 / hold + 3) * hold, progress);
        DL_VERIFY_NEAR(session.trace.value({Series::Error}, session.trace.end() - 1), 0, 0.03);
    }

    void theDroneTracksWithAnotherGain() {
        const std::filesystem::path file = measurementPath("quarter-drone.csv");
        if (!std::filesystem::exists(file)) {
            QSKIP("The public measurement file is absent.");
        }
        for (const char* defaults : {"defaults=3", "defaults=4"}) {
            const TrialSetup setup = trialSetupOf({"data.file=" + file.string(), defaults});
            for (const double gain : {0.7, 1.4}) {
                Progress progress;
                const Outcome outcome = runThrough(
                    buildStudy(setup.settings.with(Key::PlantGain, gain), makePlant, progress, setup.cache),
                    progress);
                QVERIFY2(outcome.error() < 5,
                         qPrintable(QString("%1 at %2, %3").arg(outcome.error()).arg(gain).arg(defaults)));
            }
        }
    }

    void oneControllerHoldsALightAndAHeavyLoad() {
        const auto loaded = [](double gain, double lag) {
            Rig rig = rigNamed("dead-time");
            rig.rates = [=](const State& x, double u) { return State{(gain * u - x[0]) / lag}; };
            rig.hold = 500;
            rig.rows = 1500;
            return rig;
        };
        const std::array rigs{loaded(1, 8), loaded(2.2, 4)};
        TrainingData both = recordOf(rigs[0], 1);
        const TrainingData second = recordOf(rigs[1], 2);
        both.breaks = {both.rows()};
        std::ranges::copy(second.input.values, std::back_inserter(both.input.values));
        std::ranges::copy(second.states[0].values, std::back_inserter(both.states[0].values));
        const Session session(studyOf(rigs[0], both));
        QCOMPARE(session.simulation.study().identification->others.size(), 1U);
        const Report found = reportOf(session.simulation);
        QCOMPARE(found.verdict, Verdict::OperatingRegion);
        for (const Rig& rig : rigs) {
            QVERIFY(comesToRest({"as recorded", rig}, session.simulation, 3));
            QVERIFY(measuredSensitivityPeak(rig, session.simulation) <=
                    1.1 * found.robustness->margins.sensitivityPeak);
        }
        QVERIFY(found.robustness->margins.sensitivityPeak < 1.8);

        const QTemporaryDir folder;
        const std::filesystem::path file = folder.filePath("set.dls").toStdString();
        Progress progress;
        saveSession(session, file, progress);
        QCOMPARE(reportOf(loadSession(file, makePlant, progress).simulation).conditions, found.conditions);
    }
};

DL_TEST_SUITE(StressTest)

} // namespace dl::test

#include "stress_test.moc"
