// The exported sketch with Arduino's own core, on an emulated Uno that drives a simulated heater.
#include "core/firmware/sketch_export.h"
#include "core/rig/wire_text.h"
#include "tests/rig/emulators.h"
#include "tests/support/rigs.h"
#include "tests/support/scenarios.h"

namespace dl::test {
namespace {

/// What the emulator has printed.
struct SketchRun {
    struct Line {
        double time;
        State values;
    };

    std::vector<Line> reports; ///< the reading, the target and the input
    std::vector<Line> heater;  ///< its temperature and its power
    QString remarks;

    explicit SketchRun(const QString& printed) {
        for (const QString& line : printed.split('\n')) {
            const double time = line.section(' ', 0, 0).toDouble();
            const QString source = line.section(' ', 1, 1);
            QString text = line.section(' ', 2);
            if (source == "heater") {
                heater.push_back({time, *readingsIn(text.replace(' ', ',').toStdString())});
            } else if (const std::optional<State> values = readingsIn(text.toStdString())) {
                reports.push_back({time, *values});
            } else if (source == "board") {
                remarks += text + "\n";
            }
        }
    }

    double temperatureAt(std::size_t second) const { return heater.at(second - 1).values[0]; }
    double powerAt(std::size_t second) const { return heater.at(second - 1).values[1]; }
};

class ExportedSketchTest : public QObject {
    Q_OBJECT

    /// The heater and the sketch's period are both so much faster than life, which shortens the emulation.
    static constexpr double kSpeed = 40;

    Workshop workshop_;
    std::shared_ptr<const Study> study_;
    FirmwarePlan plan_;

    /// `reading` replaces the last line of readSensor.
    SketchRun runSketch(const FirmwarePlan& plan, const QString& reading, int seconds,
                        const QString& lines = {}) {
        SketchExport exported = exportAsSketch(plan, "oven");
        exported.wiring =
            QString::fromStdString(exported.wiring).replace("return volts;", reading).toStdString();
        std::filesystem::remove_all(workshop_.path("oven"));
        writeSketch(exported, workshop_.path());
        return SketchRun(workshop_.shell(
            "sh -e \"$TOP/tests/rig/boards/build_sketch.sh\" oven atmega328p standard\n" + avrEmulator() +
            QString(" atmega328p sketch.elf %1 %2 ").arg(seconds).arg(kSpeed) + lines));
    }

private slots:
    void initTestCase() {
        Rig rig = rigNamed("heater");
        rig.levels = {45, 55};
        rig.hold = 400;
        TrainingData record = recordOf(rig, 1);
        record.sampleTime /= kSpeed;
        study_ = studyOf(rig, record, {"rig.max=70", "rig.safe_input=0"});
        plan_ = planFor(Simulation(study_), {&boardNamed("uno")});
    }

    void holdsAHeaterAtItsTargets() {
        const SketchRun run = runSketch(plan_, "return 20 * volts;", 29, "20:'target 48' 21:'target 99'");
        DL_VERIFY_NEAR(run.temperatureAt(9), 45, 0.3);
        DL_VERIFY_NEAR(run.temperatureAt(19), 55, 0.3);
        DL_VERIFY_NEAR(run.temperatureAt(29), 48, 0.3);
        DL_VERIFY_CONTAINS(run.remarks, "between the trip limits");
        QVERIFY2(!run.remarks.contains("Stopped"), qPrintable(run.remarks));

        // One report a period, in the form that the Rig tab plots.
        DL_VERIFY_NEAR(static_cast<double>(run.reports.size()), 29 * kSpeed, 1.5);
        const State& last = run.reports.back().values;
        QCOMPARE(last.size(), 3U);
        DL_VERIFY_NEAR(last[0], run.temperatureAt(29), 0.3);
        QCOMPARE(last[1], 48.0);
        DL_VERIFY_NEAR(last[2], run.powerAt(29), 0.5);
    }

    void staysStoppedAfterATripUntilToldToRun() {
        FirmwarePlan plan = plan_;
        plan.safety.trip.upper = 30;
        const SketchRun run = runSketch(plan, "return 20 * volts;", 7, "6.5:run");
        DL_VERIFY_CONTAINS(run.remarks, "beyond a trip limit");
        QVERIFY(run.temperatureAt(6) < 30);
        QCOMPARE(run.powerAt(6), 0.0);
        QVERIFY(run.powerAt(7) > 50);
    }

    void stopsAndConfirmsForTheRigTab() {
        // The first line is its own report, as an echo would bring it.
        const SketchRun run = runSketch(plan_, "return 20 * volts;", 2, "'0.5: 21.0 ' 1.2:0 '1.5:?'");
        QVERIFY(run.powerAt(1) > 50);
        QCOMPARE(run.powerAt(2), 0.0);
        DL_VERIFY_CONTAINS(run.remarks, kOfferToConfirm.data());
        DL_VERIFY_CONTAINS(run.remarks, QString(kInputReport.data()) + "0.000000");
    }

    void goesSafeOnAFault_data() {
        QTest::addColumn<QString>("fault");
        QTest::addColumn<QString>("remark");
        QTest::addColumn<int>("seconds");
        QTest::newRow("failed sensor") << "return NAN;"
                                       << "not finite" << 2;
        QTest::newRow("slow sensor") << "delay(60);"
                                     << "longer than the period" << 2;
        QTest::newRow("hang") << "while (millis() > 0) { sleep_mode(); }"
                              << "a step hung" << 4;
    }
    void goesSafeOnAFault() {
        QFETCH(QString, fault);
        QFETCH(QString, remark);
        QFETCH(int, seconds);
        const SketchRun run =
            runSketch(plan_, "if (millis() > 1100) { " + fault + " }\n    return 20 * volts;", seconds);
        QVERIFY(run.powerAt(1) > 50);
        QCOMPARE(run.powerAt(seconds), 0.0);
        DL_VERIFY_CONTAINS(run.remarks, remark);
    }

    void keepsTheUsersWiringAndBuildsForAMega() {
        const Workshop workshop;
        const SketchExport exported =
            exportAsSketch(planFor(Simulation(study_), {&boardNamed("mega")}), "kiln");
        const SketchFiles first = writeSketch(exported, workshop.path());
        QVERIFY(!first.keptWiring);
        const std::string mine = "// Mine.\n" + exported.wiring;
        writeText(first.wiring, mine);
        QVERIFY(writeSketch(exported, workshop.path()).keptWiring);
        QCOMPARE(readText(first.wiring), mine);
        workshop.shell("sh -e \"$TOP/tests/rig/boards/build_sketch.sh\" kiln atmega2560 mega");
    }

    void needsAPeriodAndAWatchdog() {
        QCOMPARE(obstacleToSketch(boardNamed("mega"), 1), "");
        DL_VERIFY_CONTAINS(obstacleToSketch(boardNamed("uno"), 0).c_str(), "period");
        DL_VERIFY_CONTAINS(obstacleToSketch(boardNamed("uno"), 3600).c_str(), "1,000 s");
        DL_VERIFY_CONTAINS(obstacleToSketch(boardNamed("esp32"), 1).c_str(), "watchdog");
    }
};

DL_TEST_SUITE(ExportedSketchTest)

} // namespace
} // namespace dl::test

#include "exported_sketch_test.moc"
