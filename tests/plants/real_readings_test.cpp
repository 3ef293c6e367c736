// Readings as they really come: wild, wrapped round, lost, and under another's control.
#include "core/session/session_file.h"
#include "plants/registry.h"
#include "tests/support/running_rig.h"
#include "tests/support/scenarios.h"
#include "tests/support/sensor_faults.h"

#include <QTemporaryDir>

namespace dl::test {

class RealReadingsTest : public QObject {
    Q_OBJECT

    std::shared_ptr<const Study> oven_;

    Simulation ovenUnder(const Texts& settings) const {
        Progress progress;
        const Settings wanted = settingsOf(settings, oven_->settings);
        // Earlier defaults import a file in another way, and this record has none.
        return Simulation(
            buildStudy(wanted, makePlant, progress,
                       wanted.isGiven(Key::Defaults) ? cacheOf({wanted, oven_->data}) : oven_->cache));
    }
    static Rig ovenAtRestUnder(double input) {
        Rig rig = slowOven();
        rig.start = {22 + 2.5 * input, 22 + 2.5 * input};
        rig.delay = 0;
        return rig;
    }
    /// The whole way that the turret goes.
    static double travelTo(OutsideLoop& loop, RunningRig& plant, double target) {
        double travel = 0;
        for (int step = 0; step < 150; ++step) {
            const double before = plant.output();
            plant.apply(loop.track(std::array{headingOf(plant.read())}, target).input, 0);
            travel += std::abs(plant.output() - before);
        }
        return travel;
    }

private slots:
    void initTestCase() {
        oven_ = studyOf(slowOven(), recordOf(slowOven(), 5), {"model.order=2", "model.delay=2"});
    }

    void aSensorThatComesOffStopsTheOven_data() {
        QTest::addColumn<QString>("controller");
        QTest::addColumn<double>("fallsTo");
        QTest::newRow("to the room") << "kernel" << 25.0;
        QTest::newRow("onto the housing") << "kernel" << 75.0;
        QTest::newRow("under a PID") << "pid" << 25.0;
    }
    void aSensorThatComesOffStopsTheOven() {
        QFETCH(QString, controller);
        QFETCH(double, fallsTo);
        const Simulation start = ovenUnder({"controller=" + controller.toStdString()});
        OutsideLoop stopping(start, {.stops = true, .safeInput = 3});
        OutsideLoop warning(start);
        RunningRig plant(slowOven(), 1, RandomStream::RunNoise);
        double onOven = 1;
        Texts warnings;
        for (int step = 0; step < 420; ++step) {
            QVERIFY(step > 300 || stopping.stopReason().empty());
            onOven *= step < 300 ? 1 : 0.8;
            const double reading = plant.read() + (1 - onOven) * (fallsTo - plant.output());
            plant.apply(stopping.track({&reading, 1}, 150).input, 0);
            warning.track({&reading, 1}, 150);
            std::ranges::copy(warning.warnings(), std::back_inserter(warnings));
        }
        DL_VERIFY_CONTAINS(QString::fromStdString(stopping.stopReason()), "has been at its limit of 100");
        QCOMPARE(stopping.track(std::array{150.0}, 200).input, 3.0);
        QCOMPARE(warnings, Texts{stopping.stopReason()});
        QCOMPARE(warning.track(std::array{fallsTo}, 150).input, 100.0);
    }

    void aFrozenSensorStopsARigAndLoadsDoNot_data() {
        QTest::addColumn<QString>("name");
        for (const char* name : {"dead-time", "motor", "servo", "lower-tank"}) {
            QTest::newRow(name) << name;
        }
    }
    void aFrozenSensorStopsARigAndLoadsDoNot() {
        QFETCH(QString, name);
        Rig rig = rigNamed(name.toStdString());
        rig.rows = 1000;
        const Simulation start =
            Simulation(studyOf(rig, recordOf(rig, 3), {"controller=local-linear"})).handedOver();
        for (const SensorFault fault :
             {SensorFault::Frozen, SensorFault::FrozenNoisy, SensorFault::FrozenInMove}) {
            QCOMPARE_LE(stopAfter(fault, rig, start, 1).value_or(SIZE_MAX), rig.hold);
        }
        for (std::uint64_t seed = 1; seed <= 25; ++seed) {
            QCOMPARE(stopUnderLoads(rig, start, seed).value_or(0), 0U);
        }
    }

    void aSensorThatLiesBesideTheOvenIsFoundToo() {
        OutsideLoop loop(Simulation(oven_), {.stops = true, .safeInput = 0});
        RunningRig plant(slowOven(), 1, RandomStream::RunNoise);
        double onOven = 1;
        while (loop.stopReason().empty() && loop.steps() < 1000) {
            onOven += loop.steps() < 300 ? 0 : 0.1 * (0.25 - onOven);
            plant.apply(loop.track(std::array{22 + onOven * (plant.read() - 22)}, 150).input, 0);
        }
        QVERIFY2(loop.steps() > 300 && loop.steps() < 500, std::to_string(loop.steps()).c_str());
    }

    void aLoadThatCreepsBeyondTheHeaterIsNoLostSensor() {
        for (const int steps : {300, 1000, 3000, 12'000}) {
            OutsideLoop loop(Simulation(oven_), {.stops = true, .safeInput = 0});
            RunningRig plant(slowOven(), 2, RandomStream::RunNoise);
            double input = 0;
            for (int step = -300; step < steps + 300; ++step) {
                input = loop.track(std::array{plant.read()}, 150).input;
                plant.apply(input, -55 * Interval{0, 1}.clamp(static_cast<double>(step) / steps));
            }
            QCOMPARE(loop.stopReason(), "");
            QCOMPARE(input, 100.0);
        }
    }

    void anInputThatNeverGotToItsLimitIsNoLostSensor() {
        OutsideLoop slow(ovenUnder({"input.rate=0.1", "controller=local-linear"}),
                         {.stops = true, .safeInput = 0});
        OutsideLoop heldOff(ovenUnder({"input.cycle=10"}), {.stops = true, .safeInput = 0});
        const Rig cold = ovenAtRestUnder(0);
        RunningRig plant(cold, 2, RandomStream::RunNoise);
        for (int step = 0; step < 600; ++step) {
            plant.apply(slow.track(std::array{plant.read()}, 200).input, 0);
            heldOff.noteApplied(0);
            heldOff.track(std::array{22.0}, 200);
        }
        QCOMPARE(slow.stopReason() + heldOff.stopReason(), "");
    }

    void aCoarseOutputStageIsNoManualMode() {
        OutsideLoop loop(ovenUnder({"controller=pid"}));
        RunningRig plant(slowOven(), 2, RandomStream::RunNoise);
        for (int step = 0; step < 900; ++step) {
            const double applied = rounded(loop.track(std::array{plant.read()}, 153).input, 10);
            loop.noteApplied(applied);
            plant.apply(applied, 0);
            QVERIFY(step < 500 || std::abs(plant.output() - 153) < 1);
        }
    }

    void aCounterIsUnwrappedButHasNoShortWay() {
        SignalConditioner conditioner({{{-3000, 70'000}, 2000, 65'536}}, 0);
        State reading{65'000};
        conditioner.take(reading, Outliers::Hold);
        QCOMPARE(conditioner.shortWayTo({5000}).target, 5000.0);
        reading = {100};
        QCOMPARE(conditioner.take(reading, Outliers::Hold), Continuity::Continuous);
        QCOMPARE(reading[0], 65'636.0);
    }

    void wildReadingsLeaveNoTrace_data() {
        QTest::addColumn<QString>("controller");
        QTest::addColumn<int>("first");
        QTest::addColumn<int>("count");
        QTest::newRow("one") << "kernel" << 300 << 1;
        QTest::newRow("more than are held") << "kernel" << 300 << 12;
        QTest::newRow("the very first, for a PID") << "pid" << 0 << 1;
    }
    void wildReadingsLeaveNoTrace() {
        QFETCH(QString, controller);
        QFETCH(int, first);
        QFETCH(int, count);
        const auto study = studyOf({"plant.transfer=1/(8*s+1)", "plant.period=0.4", "data.samples=600",
                                    "observer=off", "controller=" + controller.toStdString()});
        OutsideLoop loop{Simulation(study)};
        double level = 0;
        std::size_t warnings = 0;
        for (int step = 0; step < first + 250; ++step) {
            const double reading = step >= first && step < first + count ? -127 : level;
            level += (1 - std::exp(-0.05)) * (loop.track({&reading, 1}, 0.4).input - level);
            warnings += loop.warnings().size();
        }
        DL_VERIFY_NEAR(level, 0.4, 0.005);
        QCOMPARE(warnings, first > 0 ? 1U : 0U);
    }

    void anIntegralThatHoldsTheInputAtALimitUnwinds() {
        OutsideLoop loop{Simulation(
            studyOf({"plant.transfer=1/(8*s+1)", "plant.period=0.4", "data.samples=600", "observer=off",
                     "kernel.width=2", "learning.forget_glitches=false", "reference.integral=0.02"}))};
        double level = 0;
        for (int step = 0; step < 1500; ++step) {
            const double reading = step == 300 ? -127 : level;
            level += (1 - std::exp(-0.05)) * (loop.track({&reading, 1}, 0.4).input - level);
        }
        DL_VERIFY_NEAR(level, 0.4, 0.02);
    }

    void anAngleTakesTheShortWayAlsoAfterASave() {
        const QTemporaryDir folder;
        const std::filesystem::path file = folder.filePath("turret.dls").toStdString();
        Progress progress;
        QCOMPARE(saveSession(Session(turretStudy()), file, progress), "");
        const Simulation start = loadSession(file, makePlant, progress).simulation;
        QCOMPARE(start.study().data->states[0].wrapPeriod, 360.0);

        OutsideLoop loop(start);
        RunningRig plant(turret(), 1, RandomStream::RunNoise);
        // Through the wrap and back, and then round and round.
        double angle = 0;
        for (const double move : {20, -20, -30, 60, 170, 170, 170, 170, 170, 170}) {
            angle += move;
            QCOMPARE_LE(travelTo(loop, plant, headingOf(angle)), 1.3 * std::abs(move) + 10);
            DL_VERIFY_NEAR(plant.output(), angle, 1.5);
        }

        // A target beyond one turn counts the turns.
        OutsideLoop counting(start);
        RunningRig other(turret(), 1, RandomStream::RunNoise);
        travelTo(counting, other, 400);
        DL_VERIFY_NEAR(other.output(), 400, 1.5);

        Simulation onRig = start.handedOver();
        RunningRig third(turret(), 1, RandomStream::RunNoise);
        while (onRig.steps() < 4 * onRig.options().target.hold) {
            third.apply(onRig.stepOn({headingOf(third.read())}).input, 0);
            QCOMPARE_LE(std::abs(third.output()), 35.0);
        }
    }

    void noShortWayLeadsThroughALimit() {
        OutsideLoop loop{
            Simulation(turretStudy({"output.min=-150", "output.max=150", "reference.levels=-120,120"}))};
        RunningRig plant(turret(), 1, RandomStream::RunNoise);
        for (const double target : {120, 120, -120, -120}) {
            travelTo(loop, plant, target);
        }
        DL_VERIFY_NEAR(plant.output(), -120, 3);
    }

    void aPidTakesOverAtTheSteadyInput_data() {
        QTest::addColumn<QString>("defaults");
        QTest::newRow("today's") << "defaults=7";
        QTest::newRow("an old session's") << "defaults=4";
    }
    void aPidTakesOverAtTheSteadyInput() {
        QFETCH(QString, defaults);
        Simulation simulation = ovenUnder({"controller=pid", defaults.toStdString()});
        // Where the simulation has left its integral says nothing of the real oven.
        simulation.runTo(200, Progress());
        for (const double steady : {15.0, 85.0}) {
            OutsideLoop loop(simulation);
            const std::array level{22 + 2.5 * steady};
            DL_VERIFY_NEAR(loop.track(level, level[0]).input, steady, 2);
        }
    }

    void manualModeEndsWithoutABump_data() {
        QTest::addColumn<QString>("controller");
        QTest::newRow("kernel") << "controller=kernel";
        QTest::newRow("pid") << "controller=pid";
    }
    void manualModeEndsWithoutABump() {
        QFETCH(QString, controller);
        OutsideLoop loop(ovenUnder({controller.toStdString()}));
        // By hand at 70% against a load of 30%, with a target that the controller would chase for a while.
        const Rig rig = ovenAtRestUnder(40);
        RunningRig plant(rig, 3, RandomStream::RunNoise);
        for (int step = 0; step < 400; ++step) {
            loop.noteApplied(70);
            loop.track(std::array{plant.read()}, step < 200 ? 160 : 122);
            plant.apply(70, -30);
        }
        double applied = 70;
        for (int step = 0; step < 200; ++step) {
            loop.noteApplied(applied);
            applied = loop.track(std::array{plant.read()}, 122).input;
            plant.apply(applied, -30);
            DL_VERIFY_NEAR(plant.output(), 122, 1);
        }
        DL_VERIFY_CONTAINS(refusal([&] { loop.noteApplied(INFINITY); }), "applied input");
    }
};

DL_TEST_SUITE(RealReadingsTest)

} // namespace dl::test

#include "real_readings_test.moc"
