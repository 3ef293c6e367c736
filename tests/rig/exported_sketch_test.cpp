// The exported sketch with Arduino's own core, on an emulated board that drives a simulated heater.
#include "core/firmware/sketch_export.h"
#include "core/rig/wire_text.h"
#include "tests/rig/heater_sketch.h"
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

    Workshop workshop_;
    std::shared_ptr<const Study> study_;
    FirmwarePlan plan_;

    /// `emulator` is from buildHeaterSketch.
    SketchRun runSketch(const QString& emulator, int seconds, const QString& lines = {}) const {
        return SketchRun(
            workshop_.shell(emulator + QString(" %1 %2 ").arg(seconds).arg(kHeaterSpeed) + lines));
    }

private slots:
    void initTestCase() {
        study_ = fastHeaterStudy();
        plan_ = planFor(Simulation(study_), {&boardNamed("uno")});
    }

    void holdsAHeaterAtItsTargets_data() {
        QTest::addColumn<QString>("board");
        QTest::newRow("uno") << "uno";
        QTest::newRow("mega") << "mega";
    }
    void holdsAHeaterAtItsTargets() {
        QFETCH(QString, board);
        const FirmwarePlan plan = planFor(Simulation(study_), {&boardNamed(board.toStdString())});
        const SketchRun run =
            runSketch(buildHeaterSketch(workshop_, plan), 29, "20:'target 48' 21:'target 99'");
        DL_VERIFY_NEAR(run.temperatureAt(9), 45, 0.3);
        DL_VERIFY_NEAR(run.temperatureAt(19), 55, 0.3);
        DL_VERIFY_NEAR(run.temperatureAt(29), 48, 0.3);
        DL_VERIFY_CONTAINS(run.remarks, "between the trip limits");
        QVERIFY2(!run.remarks.contains("Stopped"), qPrintable(run.remarks));

        // One report a period, in the form that the Rig tab plots.
        DL_VERIFY_NEAR(static_cast<double>(run.reports.size()), 29 * kHeaterSpeed, 1.5);
        const State& last = run.reports.back().values;
        QCOMPARE(last.size(), 3U);
        DL_VERIFY_NEAR(last[0], run.temperatureAt(29), 0.3);
        QCOMPARE(last[1], 48.0);
        DL_VERIFY_NEAR(last[2], run.powerAt(29), 0.5);
    }

    void staysStoppedAfterATripUntilToldToRun() {
        FirmwarePlan plan = plan_;
        plan.safety.trip.upper = 30;
        const SketchRun run = runSketch(buildHeaterSketch(workshop_, plan), 7, "5:reset 6.5:run");
        DL_VERIFY_CONTAINS(run.remarks, "beyond a trip limit");
        QVERIFY(run.temperatureAt(6) < 30);
        QCOMPARE(run.powerAt(6), 0.0);
        QVERIFY(run.powerAt(7) > 50);
    }

    void stopsAndConfirmsForTheRigTab() {
        // The first line is its own report, as an echo would bring it.
        const SketchRun run = runSketch(buildHeaterSketch(workshop_, plan_), 2, "'0.5: 21.0 ' 1.2:0 '1.5:?'");
        QVERIFY(run.powerAt(1) > 50);
        QCOMPARE(run.powerAt(2), 0.0);
        DL_VERIFY_CONTAINS(run.remarks, kOfferToConfirm.data());
        DL_VERIFY_CONTAINS(run.remarks, QString(kInputReport.data()) + "0.000000");
    }

    void aResetRestartsItButNeverUndoesAStop() {
        // The first reset falls between two steps.
        const SketchRun run =
            runSketch(buildHeaterSketch(workshop_, plan_), 4, "0.524:reset 1.2:stop 2.2:reset 3.5:run");
        QCOMPARE(run.remarks.count(kEndOfBoardGreeting.data()), 3);
        QVERIFY(run.powerAt(1) > 50);
        QCOMPARE(run.powerAt(2), 0.0);
        QCOMPARE(run.powerAt(3), 0.0);
        QVERIFY(run.powerAt(4) > 50);
        const QString afterSecondReset = run.remarks.section(kEndOfBoardGreeting.data(), -1);
        DL_VERIFY_CONTAINS(afterSecondReset.section(kBoardRuns.data(), 0, 0), kBoardStopped.data());
        DL_VERIFY_CONTAINS(afterSecondReset, "Stopped from the computer");
        DL_VERIFY_CONTAINS(afterSecondReset, kBoardRuns.data());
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
            runSketch(buildHeaterSketch(workshop_, plan_,
                                        "if (millis() > 1100) { " + fault + " }\n    return 20 * volts;"),
                      seconds);
        QVERIFY(run.powerAt(1) > 50);
        QCOMPARE(run.powerAt(seconds), 0.0);
        DL_VERIFY_CONTAINS(run.remarks, remark);
    }

    void keepsTheUsersWiring() {
        const Workshop workshop;
        const SketchExport exported = exportAsSketch(plan_, "kiln");
        const SketchFiles first = writeSketch(exported, workshop.path());
        QVERIFY(!first.keptWiring);
        const std::string mine = "// Mine.\n" + exported.wiring;
        writeText(first.wiring, mine);
        QVERIFY(writeSketch(exported, workshop.path()).keptWiring);
        QCOMPARE(readText(first.wiring), mine);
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
