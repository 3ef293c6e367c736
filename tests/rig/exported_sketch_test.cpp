// The exported sketch with Arduino's own core, on an emulated board that drives a simulated heater.
#include "core/export/firmware_plan.h"
#include "core/export/sketch_export.h"
#include "core/rig/wire_text.h"
#include "tests/rig/emulators.h"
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
    std::shared_ptr<const Study> limitedPid_;
    FirmwarePlan plan_;

    /// `emulator` is from buildHeaterSketch.
    SketchRun runSketch(const QString& emulator, int seconds, const QString& lines = {}) const {
        return SketchRun(
            workshop_.shell(emulator + QString(" %1 %2 ").arg(seconds).arg(kHeaterSpeed) + lines));
    }

private slots:
    void initTestCase() {
        study_ = fastHeaterStudy();
        limitedPid_ = heaterStudyWith(1 / kHeaterSpeed, {"controller=pid", "pid.gain=20", "input.max=50"});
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
        // At power-on, only a Mega waits in its bootloader.
        const double start = run.reports.front().time;
        DL_VERIFY_NEAR(start, board == "mega" ? 0.85 : 0, 0.1);
        DL_VERIFY_NEAR(run.temperatureAt(9), 45, 0.3);
        DL_VERIFY_NEAR(run.temperatureAt(19), 55, 0.3);
        DL_VERIFY_NEAR(run.temperatureAt(29), 48, 0.3);
        DL_VERIFY_CONTAINS(run.remarks, "between the trip limits");
        QVERIFY2(!run.remarks.contains("Stopped"), qPrintable(run.remarks));

        // One report a period, in the form that the Rig tab plots.
        DL_VERIFY_NEAR(static_cast<double>(run.reports.size()), (29 - start) * kHeaterSpeed, 1.5);
        const State& last = run.reports.back().values;
        QCOMPARE(last.size(), 3U);
        DL_VERIFY_NEAR(last[0], run.temperatureAt(29), 0.3);
        QCOMPARE(last[1], 48.0);
        DL_VERIFY_NEAR(last[2], run.powerAt(29), 0.5);
    }

    void staysStoppedAfterATripUntilToldToRun() {
        FirmwarePlan plan = plan_;
        plan.safety.trip.upper = 30;
        const SketchRun run = runSketch(buildHeaterSketch(workshop_, plan), 7, "4:reset 6.5:run");
        DL_VERIFY_CONTAINS(run.remarks, "beyond a trip limit");
        QVERIFY(run.temperatureAt(6) < 30);
        QCOMPARE(run.powerAt(6), 0.0);
        QVERIFY(run.powerAt(7) > 50);
    }

    void stopsWhenItsSensorDoesNotAnswer() {
        const SketchRun run = runSketch(buildHeaterSketch(workshop_, plan_, "return 21 + 0 * volts;"), 8);
        QVERIFY(run.powerAt(2) > 99);
        DL_VERIFY_CONTAINS(run.remarks, "Stopped: no response");
        QCOMPARE(run.powerAt(8), 0.0);
    }

    void stopsAndConfirmsForTheRigTab() {
        // The first line is its own report, as an echo would bring it.
        const SketchRun run = runSketch(buildHeaterSketch(workshop_, plan_), 2, "'0.5: 21.0 ' 1.2:0 '1.5:?'");
        QVERIFY(run.powerAt(1) > 50);
        QCOMPARE(run.powerAt(2), 0.0);
        DL_VERIFY_CONTAINS(run.remarks, kOfferToConfirm.data());
        DL_VERIFY_CONTAINS(run.remarks, QString(kInputReport.data()) + "0.000000");
    }

    void aResetRestartsItButNeverUndoesAStop_data() { holdsAHeaterAtItsTargets_data(); }
    void aResetRestartsItButNeverUndoesAStop() {
        QFETCH(QString, board);
        FirmwarePlan plan = plan_;
        plan.budget.board = &boardNamed(board.toStdString());
        const QString emulator = buildHeaterSketch(workshop_, plan);
        // The first reset falls between two steps, when a report has just been sent.
        const double pause = runSketch(emulator, 1).reports.back().time + 0.001;
        const SketchRun run =
            runSketch(emulator, 7, QString("%1:reset 3.2:stop 4.2:reset 6.5:run").arg(pause));
        QCOMPARE(run.remarks.count(kEndOfBoardGreeting.data()), 3);
        QVERIFY(run.powerAt(3) > 50);
        QCOMPARE(run.powerAt(4), 0.0);
        QCOMPARE(run.powerAt(6), 0.0);
        QVERIFY(run.powerAt(7) > 50);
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

    void waitsForASlowStartOfTheWiringAndSaysSo() {
        const SketchRun run = runSketch(buildHeaterSketch(workshop_, plan_, "return 20 * volts;",
                                                          "while (millis() < 2500) { sleep_mode(); }"),
                                        3);
        QCOMPARE(run.remarks.count("Waiting for startWiring()"), 1);
        QCOMPARE(run.powerAt(2), 0.0);
        QVERIFY(run.powerAt(3) > 50);
    }

    void aPowerLimitStaysOne() {
        const Simulation limited(limitedPid_);
        const SketchRun run =
            runSketch(buildHeaterSketch(workshop_, planFor(limited, {&boardNamed("uno")})), 1);
        QCOMPARE(run.reports.back().values[2], 50.0);
        DL_VERIFY_NEAR(run.powerAt(1), 50, 0.3);
    }

    void keepsEveryPeriodThatItAccepts() {
        const auto planAt = [&](double period) {
            auto data = std::make_shared<TrainingData>(*limitedPid_->data);
            data->sampleTime = period;
            auto study = std::make_shared<Study>(*limitedPid_);
            study->data = data;
            return planFor(Simulation(study), {.board = &boardNamed("uno"), .forSketch = true});
        };
        FirmwarePlan plan = planAt(0.002);
        DL_VERIFY_CONTAINS(refusal([&] { exportAsSketch(plan, "oven"); }), "cannot keep the period of 2 ms");
        // Up to the shortest that it accepts. A longer period has more reports to each step.
        for (int round = 0; round < 5 && !obstacleToSketch(plan).empty(); ++round) {
            plan = planAt(1.001 *
                          (*plan.budget.secondsFor(plan.footprint.work) + secondsBesideStep(plan.study())));
        }
        const SketchRun run = runSketch(buildHeaterSketch(workshop_, plan), 2);
        QVERIFY2(!run.remarks.contains("longer than the period"), qPrintable(run.remarks));
        QVERIFY(run.reports.size() > 50);
    }

    void theRecorderLetsALeonardoResetForAnUpload() {
        // Its core does just this when the uploader has opened the port at 1200 baud and closed it.
        workshop_.shell("mkdir upload\n"
                        "sed 's/^void loop() {/& if (millis() > 300 \\&\\& (WDTCSR \\& _BV(WDP2))) { "
                        "wdt_enable(WDTO_120MS); }/' "
                        "\"$TOP/resources/arduino/directloop_line/directloop_line.ino\" >upload/upload.ino");
        const SketchRun run(
            workshop_.shell(buildSketchForEmulator(workshop_, "upload", boardNamed("uno")) + " 2.5 1"));
        QCOMPARE(run.remarks.count("DirectLoop line device"), 2);
    }

    void advisesOnTheScaleOfANewWiring() {
        const auto scaleFor = [&](Interval limits, bool twoSided) {
            FirmwarePlan plan = plan_;
            plan.safety.inputLimits = limits;
            plan.safety.actuator.twoSided = twoSided;
            return outputScaleOf(plan);
        };
        for (const auto& [limits, twoSided, inputs, isGuess] :
             {std::tuple{Interval{20, 50}, false, Interval{0, 100}, false},
              {{-30, 50}, true, {-100, 100}, false},
              {{0, 128}, false, {0, 255}, true},
              {{10, 2000}, false, {0, 2000}, true},
              {{-100, 100}, false, {-100, 100}, true}}) {
            const OutputScale scale = scaleFor(limits, twoSided);
            QVERIFY(scale.inputs == inputs);
            QCOMPARE(adviceOnNewWiring(scale, "kiln_wiring.h").isWarning, isGuess);
        }
    }

    void warnsOfAKeptWiringWithAnotherScale_data() {
        QTest::addColumn<QString>("from");
        QTest::addColumn<QString>("to");
        QTest::addColumn<QString>("warning");
        QTest::newRow("limits") << "(kGreatestInput - kLeastInput)"
                                << "(kiln_INPUT_MAX - kiln_INPUT_MIN)"
                                << "gives full power";
        QTest::newRow("own code") << "(kGreatestInput - kLeastInput)"
                                  << "kiln_INPUT_MAX"
                                  << "gives full power";
        QTest::newRow("too narrow") << "= 100.0f;"
                                    << "= 1;"
                                    << "cover the inputs 0 to 1,";
        QTest::newRow("comments") << "= 100.0f;"
                                  << "= 255; /* kiln_INPUT_MAX */ // kiln_INPUT_MIN"
                                  << "";
        QTest::newRow("bounds") << "(input - k"
                                << "(constrain(input, kiln_INPUT_MIN, kiln_INPUT_MAX) - k"
                                << "";
    }
    void warnsOfAKeptWiringWithAnotherScale() {
        QFETCH(QString, from);
        QFETCH(QString, to);
        QFETCH(QString, warning);
        const Workshop workshop;
        const SketchExport exported = exportAsSketch(plan_, "kiln");
        QString wiring = exported.wiring.c_str();
        DL_VERIFY_CONTAINS(wiring, from);
        writeText(writeSketch(exported, workshop.path()).wiring, wiring.replace(from, to).toStdString());
        const WiringAdvice advice = writeSketch(exported, workshop.path()).advice;
        QCOMPARE(advice.isWarning, !warning.isEmpty());
        DL_VERIFY_CONTAINS(advice.text.c_str(), warning.isEmpty() ? "was kept" : warning);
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
