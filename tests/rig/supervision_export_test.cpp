// The exported C treats wild, wrapped and lost readings as the program does.
#include "tests/rig/workshop.h"
#include "tests/support/running_rig.h"
#include "tests/support/scenarios.h"
#include "tests/support/sensor_faults.h"

namespace dl::test {

class SupervisionExportTest : public QObject {
    Q_OBJECT

private slots:
    void aHotOvenWithWildReadingsAndThenALostSensor_data() {
        QTest::addColumn<QString>("settings");
        QTest::addColumn<bool>("freezes");
        QTest::newRow("kernel") << "controller=kernel" << false;
        QTest::newRow("pid") << "controller=pid" << true;
        QTest::newRow("without the observer") << "observer=off" << false;
    }
    void aHotOvenWithWildReadingsAndThenALostSensor() {
        QFETCH(QString, settings);
        QFETCH(bool, freezes);
        const Simulation simulation(
            studyOf(slowOven(), recordOf(slowOven(), 5),
                    {settings.toStdString(), "model.order=2", "model.delay=2", "learning.mode=frozen",
                     "rig.no_response=stop", "rig.safe_input=3"}));
        CompiledController compiled(simulation, uncut());
        OutsideLoop own(simulation, {.stops = true, .safeInput = 3});
        Rig hot = slowOven();
        hot.start = {200, 200};
        RunningRig plant(hot, 1, RandomStream::RunNoise);
        double reading = 0;
        for (int step = 0; step < 500; ++step) {
            const bool wild = step == 0 || step == 60 || (step >= 100 && step < 105);
            reading = wild ? -127 : step < 300 ? plant.read() : freezes ? reading : 25 + 0.9 * (reading - 25);
            const double target = step < 310 ? 190 : 220;
            const double input = own.track({&reading, 1}, target).input;
            DL_VERIFY_NEAR(compiled.step({&reading, 1}, target), input, 0.2);
            QCOMPARE(compiled.findsNoResponse(), !own.stopReason().empty());
            plant.apply(input, 0);
        }
        // Without the observer, this oven's controller stays well within its limits.
        QCOMPARE(compiled.findsNoResponse(), simulation.study().usesObserver);
    }

    void plainCOnlyReportsALostSensorUnlessToldToStop() {
        CompiledController compiled{Simulation(studyOf({"plant.name=heater", "data.samples=600"}))};
        double input = 0;
        for (int step = 0; step < 1000; ++step) {
            input = compiled.step(std::array{23.0}, 45);
        }
        QVERIFY(compiled.findsNoResponse());
        QCOMPARE(input, compiled.plan().safety.inputLimits.upper);
    }

    void anAngleTakesTheShortWay() {
        const Simulation simulation(turretStudy({"learning.mode=frozen"}));
        CompiledController compiled(simulation, uncut());
        OutsideLoop own(simulation);
        RunningRig plant(turret(), 1, RandomStream::RunNoise);
        for (const double angle : {-20, 30, 190, 350, 400}) {
            for (int step = 0; step < 150; ++step) {
                const std::array reading{headingOf(plant.read())};
                const double input = compiled.step(reading, headingOf(angle));
                DL_VERIFY_NEAR(input, own.track(reading, headingOf(angle)).input, 0.01);
                plant.apply(input, 0);
            }
            DL_VERIFY_NEAR(plant.output(), angle, 1.5);
        }
    }
};

DL_TEST_SUITE(SupervisionExportTest)

} // namespace dl::test

#include "supervision_export_test.moc"
