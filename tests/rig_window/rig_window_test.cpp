// The Rig tab of the real window, against a heater on a pseudo-terminal.
#include "app/window/rig/rig_page.h"
#include "core/base/text.h"
#include "core/rig/demo_device.h"
#include "core/rig/wire_text.h"
#include "tests/app/user.h"
#include "tests/support/pseudo_terminal.h"
#include "tests/support/slow_tclab.h"
#include "widgets/plots/trace_plot.h"

namespace dl::test {
namespace {

/// It waits a while for each answer, so that a slow machine gives the same record.
class PatientHeater {
public:
    std::atomic<double> temperature = 0;
    std::atomic<double> power = NAN;
    std::atomic<std::size_t> answers = 0;
    std::atomic<double> falseReading = 0; ///< sent in place of the true one, unless 0

    QString port() const { return terminal_.path().c_str(); }

private:
    void serve(const std::stop_token& stop) {
        DemoHeater heater;
        LineSplitter splitter;
        while (!stop.stop_requested()) {
            temperature = heater.read();
            terminal_.write((falseReading != 0 ? exactText(falseReading) : exactText(temperature)) + "\n");
            for (const std::string& line : splitter.take(terminal_.read(answers > 0 ? 1 : 0.01))) {
                power = parseNumber(line).value_or(NAN);
                ++answers;
            }
            heater.advance(answers > 0 ? power.load() : 0);
            std::this_thread::sleep_for(std::chrono::milliseconds(4));
        }
    }

    PseudoTerminal terminal_;
    std::jthread thread_{[this](const std::stop_token& stop) { serve(stop); }};
};

class RigWindowTest : public QObject {
    Q_OBJECT

    /// A busy machine may change the sample rate of the heater, which is then asked about.
    static void runAtAnyRate(User& user) {
        user.click("Run on the rig");
        User::waitFor(
            [&] {
                return QApplication::activeModalWidget() != nullptr ||
                       user.window.findChild<QLabel*>("rig state")->text().contains("running");
            },
            "the run");
        if (const auto* question = qobject_cast<QMessageBox*>(QApplication::activeModalWidget())) {
            DL_VERIFY_CONTAINS(question->text(), "sample rate differs");
            user.willAnswer("Run anyway");
        }
        user.waitForText("rig state", "running");
    }

    static void connectTo(User& user, const PatientHeater& heater) {
        user.pickFromMenu("Rig tab");
        user.type("Port", heater.port());
        user.click("Connect");
        user.waitForText("rig state", "nothing sent");
        User::waitFor(
            [&] { return user.find("rig state").width() >= user.find("rig state").sizeHint().width(); },
            "room for the state");
    }

    static void armAndHeat(User& user, const PatientHeater& heater) {
        user.click("Arm");
        user.type("rig input", "40");
        User::waitFor([&] { return heater.power == 40; }, "the input by hand");
    }

    static void giveLimits(User& user) {
        user.type("rig input.min", "0");
        user.type("rig input.max", "100");
    }

    static void expectSafe(User& user, const PatientHeater& heater, const QString& reason) {
        user.waitForText("rig message", reason);
        user.waitForText("rig state", "not armed");
        User::waitFor([&] { return heater.power == 0; }, "the safe input");
    }

    static void connectTo(User& user, const SlowTclab& board) {
        user.pickFromMenu("Rig tab");
        user.type("Port", board.port().c_str());
        user.choose("Protocol", "tclab");
        user.click("Connect");
        user.waitForText("rig state", "nothing sent");
    }

    static void armAndHeat(User& user, const SlowTclab& board) {
        user.click("Arm");
        user.type("rig input", "40");
        User::waitFor([&] { return board.heater1 == 40; }, "the input by hand");
    }

private slots:
    void aRelayRigGetsOnlyItsTwoValuesAndRefusesAControllerWithoutACycle() {
        const PatientHeater heater;
        User user({.example = "heater", .overrides = {"data.samples=600"}});
        connectTo(user, heater);
        giveLimits(user);
        user.click("Actuator and second signals");
        user.type("rig input.cycle", "10");
        user.click("Arm");
        user.type("rig input", "40");
        for (const double power : {100, 0, 100, 0, 100, 0}) {
            User::waitFor([&] { return heater.power == power; }, "a pulse");
        }
        user.click("Run on the rig");
        // The heater keeps another sample rate than the example.
        User::waitFor([] { return QApplication::activeModalWidget() != nullptr; }, "the question");
        user.willAnswer("Run anyway");
        User::waitFor(
            [&] {
                return std::ranges::any_of(user.window.findChildren<QLabel*>(), [](const QLabel* label) {
                    return label->isVisible() && label->text().contains("relay cycle of 10");
                });
            },
            "the refusal");
    }

    void connectRecordTrainRunTripAndStop() {
        PatientHeater heater;
        // On a busy machine a run with an end could be over before its target is edited.
        User user({.overrides = {"rig.timeout=60", "run.endless=true"}});
        connectTo(user, heater);
        user.click("Arm");
        QVERIFY(user.find("Arm").isEnabled());
        giveLimits(user);
        QCOMPARE(heater.answers.load(), 0U);
        armAndHeat(user, heater);

        user.type("rig data.samples", "700");
        user.click("Record and train");
        user.waitForText("rig state", "left");
        expectSafe(user, heater, "The record is complete");
        user.settle();
        QVERIFY(user.session().settings.usesDataFile());
        QVERIFY(user.session().simulation.study().data->wholeRecord().rows() >= 701);

        user.type("reference.levels", "40,50");
        user.settle();
        armAndHeat(user, heater);
        DL_VERIFY_CONTAINS(user.read("subject of the checks"), "not of the rig");
        runAtAnyRate(user);
        user.waitForText("rig verdict", "Verdict on the rig");
        QCOMPARE(user.read("subject of the checks"), "Of the run on the rig");
        DL_VERIFY_CONTAINS(user.read("rig verdict"), user.read("verdict"));
        user.type("reference.levels", "56");
        std::size_t offTargetAt = heater.answers;
        User::waitFor(
            [&] {
                offTargetAt = std::abs(heater.temperature - 56) < 0.7 ? offTargetAt : heater.answers.load();
                return heater.answers > offTargetAt + 100;
            },
            "the edited target to be held");

        user.type("rig.max", "50");
        expectSafe(user, heater, "Tripped");
        user.type("rig.max", "");
        armAndHeat(user, heater);
        runAtAnyRate(user);
        // A run that is stopped before its first step has learned nothing.
        const std::size_t startedAt = heater.answers;
        User::waitFor([&] { return heater.answers > startedAt + 20; }, "the run's first steps");
        user.click("Stop the rig");
        expectSafe(user, heater, "Stopped by you");
        User::waitFor([&] { return user.session().learnedOnRig.has_value(); }, "what the rig has learned");
    }

    void whatARigHasLearnedIsKeptWhenTheSliderTakesOver() {
        PatientHeater heater;
        User user({.overrides = {"plant.name=heater", "data.samples=600", "reference.levels=45",
                                 "run.endless=true", "rig.timeout=60"}});
        connectTo(user, heater);
        giveLimits(user);
        armAndHeat(user, heater);
        runAtAnyRate(user);
        User::waitFor([&] { return user.session().rigRun.has_value(); }, "the run's first steps");
        QVERIFY(!user.session().learnedOnRig);
        user.type("rig input", "20");
        User::waitFor([&] { return heater.power == 20; }, "the input by hand");
        QVERIFY(user.session().learnedOnRig.has_value());
    }

    void aRigsRunIsMeasuredPinnedOverlaidAndSaved() {
        PatientHeater heater;
        User user({.overrides = {"plant.name=heater", "data.samples=600", "reference.levels=45",
                                 "run.endless=true", "rig.timeout=60"}});
        const auto rigSteps = [&] { return user.session().rigRun ? user.session().rigRun->trace.end() : 0; };
        user.press(Qt::Key_F10);
        User::waitFor([&] { return !user.session().trace.empty(); }, "a step of the simulation");
        user.press(Qt::CTRL | Qt::Key_P);
        connectTo(user, heater);
        giveLimits(user);
        armAndHeat(user, heater);
        runAtAnyRate(user);
        User::waitFor([&] { return rigSteps() > 20; }, "the run's first steps");
        DL_VERIFY_CONTAINS(user.read("rig measures"), "On the rig: mean error");
        DL_VERIFY_CONTAINS(user.read("rig measures"), "Forecast: mean error");
        const int besideControls = user.find<TracePlot>("Rig").width();
        user.click("Rig controls");
        User::waitFor([&] { return user.find<TracePlot>("Rig").width() > besideControls + 100; },
                      "the plots to widen");
        user.click("Rig controls");
        user.click("Whole run");
        QVERIFY(user.find<TracePlot>("Rig").view().framing == Framing::Whole);

        user.press(Qt::CTRL | Qt::Key_1);
        user.find<TracePlot>("Run").setFocus();
        for (const char* button : {"Run", "Step", "Reset"}) {
            QVERIFY(!user.find<QToolButton>(button).isEnabled());
        }
        user.press(Qt::Key_Space);
        user.press(Qt::Key_F10);
        user.waitForText("run status", "controls are off");
        QCOMPARE(user.session().simulation.steps(), 1U);
        user.type("reference.levels", "38");
        User::waitFor([&] { return user.session().rigRun->trace.record(rigSteps() - 1).target == 38; },
                      "the edited target");
        user.click("Pin this run");
        QCOMPARE(user.session().pinned.at(1).name, "rig 1");

        // Disconnecting ends the loop's thread, and the run must still be kept to its last step.
        user.press(Qt::CTRL | Qt::Key_7);
        user.click("Connect");
        user.settle();
        const PinnedRun run = user.session().rigRun.value();
        const Trace& forecast = run.forecast.value().trace;
        QCOMPARE(run.trace.end(), user.window.findChild<RigPage*>()->runShown()->trace.end());
        QCOMPARE(forecast.end(), run.trace.end());
        DL_VERIFY_NEAR(forecast.record(0).state[0], run.trace.record(0).state[0], 0.5);
        for (std::size_t step = 0; step < forecast.end(); ++step) {
            QCOMPARE(forecast.record(step).target, run.trace.record(step).target);
        }
        const QString measures = user.read("rig measures");
        user.willName(user.path("rig.dls"));
        user.press(Qt::CTRL | Qt::Key_S);
        user.settle();

        User later({.file = user.path("rig.dls").toStdString()});
        QCOMPARE(later.read("rig measures"), measures);
        QCOMPARE(csvOf(later.session().rigRun.value().trace), csvOf(run.trace));
        QCOMPARE(later.find<TracePlot>("Rig").axisRectCount(), 2);
        later.press(Qt::CTRL | Qt::Key_5);
        DL_VERIFY_CONTAINS(later.read("remarks"), "rig 1: Measured on a rig. Its forecast");
        const auto* legend =
            dynamic_cast<LaneHeader*>(later.find<TracePlot>("Comparison").plotLayout()->element(0, 0));
        QStringList curves;
        for (std::size_t entry = 0; entry < legend->size(); ++entry) {
            curves << legend->entry(entry).label;
        }
        curves.sort();
        QCOMPARE(curves, (QStringList{"rig 1", "rig 1, forecast", "run 1", "target"}));
        QVERIFY(later.find<QToolButton>("Run").isEnabled());
    }

    void driveSavesItsRunForTheWindow() {
        const QTemporaryDir folder;
        const QString saved = folder.filePath("driven.dls");
        PatientHeater heater;
        const Finished done =
            runDirectLoop({"drive", "--example", "heater", "--set", "data.samples=600", "--set",
                           "run.steps=40", "--set", "rig.timeout=60", "--port", heater.port(), "--save",
                           saved, "--trace", folder.filePath("trace.csv")});
        QVERIFY2(done.status == 0, qPrintable(done.err));
        QVERIFY(readText(folder.filePath("trace.csv").toStdString()).ends_with(",39\n"));
        User user({.file = saved.toStdString()});
        user.press(Qt::CTRL | Qt::Key_7);
        QCOMPARE(user.session().rigRun.value().metrics.meanErrorPercent,
                 done.json()["mean_error_percent"].toDouble());
        QCOMPARE(user.session().rigRun->forecast.value().trace.end(), 40U);
        DL_VERIFY_CONTAINS(user.read("rig measures"), "On the rig");
    }

    void aStepTestTrainsAndItsAdviceIsOneClickAway() {
        PatientHeater heater;
        User user;
        connectTo(user, heater);
        giveLimits(user);
        QVERIFY_THROWS_EXCEPTION(std::exception, user.find("Record what is missing"));
        const auto recordBy = [&](const QString& button) {
            user.click("Arm");
            user.click(button);
            expectSafe(user, heater, "The record is complete");
            user.settle();
            return excitationOf(*user.session().simulation.study().data).moves;
        };
        QCOMPARE(recordBy("Step test"), 1U);
        QCOMPARE(user.window.checks().report().value().verdict, Verdict::OperatingRegion);
        DL_VERIFY_CONTAINS(user.find("Record what is missing").toolTip(), "in turn");
        QCOMPARE(recordBy("Record what is missing"), 11U);
        QVERIFY_THROWS_EXCEPTION(std::exception, user.find("Record what is missing"));
    }

    void stopWorksUnderADialogAndTheLoopNeedsNoWindow() {
        PatientHeater heater;
        User user({.overrides = {"rig.timeout=60"}});
        connectTo(user, heater);
        giveLimits(user);
        for (const bool byKey : {true, false}) {
            armAndHeat(user, heater);
            QDialog dialog(&user.window);
            dialog.setModal(true);
            dialog.show();
            User::waitFor([&] { return dialog.findChild<QPushButton*>("Stop the rig") != nullptr; },
                          "the button over the dialog");
            QWindow* button = dialog.findChild<QPushButton*>("Stop the rig")->windowHandle();
            byKey ? QTest::keyClick(dialog.windowHandle(), Qt::Key_Escape)
                  : QTest::mouseClick(button, Qt::LeftButton);
            expectSafe(user, heater, "Stopped by you");
        }
        armAndHeat(user, heater);
        heater.falseReading = NAN;
        // No event is handled meanwhile.
        for (const QDeadlineTimer patience(120'000); heater.power != 0 && !patience.hasExpired();) {
            QThread::msleep(5);
        }
        QCOMPARE(heater.power.load(), 0.0);
        expectSafe(user, heater, "not finite");
    }

    void aViolatedVerdictAsksFirstAndClosingIsSafe() {
        PatientHeater heater;
        User user({.overrides = {"plant.name=heater", "data.samples=600", "stability.sigma=1e-9",
                                 "rig.timeout=60"}});
        connectTo(user, heater);
        giveLimits(user);
        armAndHeat(user, heater);
        User::waitFor([&] { return heater.answers > 50; }, "enough readings to tell the sample rate");
        user.click("Run on the rig");
        User::waitFor([] { return QApplication::activeModalWidget() != nullptr; }, "the question");
        const QString asked = qobject_cast<QMessageBox*>(QApplication::activeModalWidget())->text();
        QVERIFY2(asked.contains("violated") && asked.contains("sample rate differs"), qPrintable(asked));
        user.willAnswer("Cancel");
        User::waitFor([] { return QApplication::activeModalWidget() == nullptr; }, "the answer");
        DL_VERIFY_CONTAINS(user.read("rig state"), "by hand");
        user.willAnswer("Run anyway");
        user.click("Run on the rig");
        user.waitForText("rig verdict", "Violated");

        user.willAnswer("Discard");
        user.window.close();
        User::waitFor([&] { return heater.power == 0; }, "the safe input");
    }

    void openingASessionStopsAndAPulledCableIsTold() {
        std::optional<PatientHeater> heater(std::in_place);
        User user;
        connectTo(user, *heater);
        giveLimits(user);
        armAndHeat(user, *heater);
        user.pickFromMenu("tank");
        User::waitFor([&] { return heater->power == 0; }, "the safe input");
        user.settle();
        user.pickFromMenu("Rig tab");
        expectSafe(user, *heater, "another session");

        armAndHeat(user, *heater);
        user.click("Connect");
        user.waitForText("rig message", "closed. The safe input 0 was sent.");
        User::waitFor([&] { return heater->power == 0; }, "the safe input");

        user.click("Connect");
        armAndHeat(user, *heater);
        heater.reset();
        user.waitForText("rig message", "disconnected");
        QCOMPARE(user.find<QPushButton>("Connect").text(), "Connect");
    }

    void everyWayOutWaitsForASlowBoard() {
        SlowTclab board;
        board.heater2 = 80;
        {
            User user({.overrides = {"rig.timeout=60", "rig.period=0.2"}});
            connectTo(user, board);
            for (const std::string& command : board.commands()) {
                QVERIFY2(command == "VER" || command == "T1" || command == "T2", command.c_str());
            }
            for (const char* button : {"Stop the rig", "Connect"}) {
                armAndHeat(user, board);
                QCOMPARE(board.heater2.load(), 0.0);
                user.click(button);
                user.waitForText("rig message", "The device confirmed the safe input 0.");
                QCOMPARE(board.heater1.load(), 0.0);
            }
            user.click("Connect");
            armAndHeat(user, board);
            user.willAnswer("Discard");
            user.window.close();
            QCOMPARE(board.heater1.load(), 0.0);
            QVERIFY(!user.window.findChild<RigPage*>()->leftRigUnsafe());
        }
        {
            // As when an exception unwinds the program.
            User user({.overrides = {"rig.timeout=60"}});
            connectTo(user, board);
            armAndHeat(user, board);
        }
        QCOMPARE(board.heater1.load(), 0.0);
    }

    void aStopThatIsNotConfirmedIsToldAndHoldsUpClosing() {
        SlowTclab board;
        User user({.overrides = {"rig.timeout=60", "rig.period=0.2"}});
        connectTo(user, board);
        armAndHeat(user, board);
        board.deaf = true;
        user.click("Stop the rig");
        DL_VERIFY_CONTAINS(user.read("rig state"), "waiting for the device");
        user.waitForText("rig message", "THE RIG MAY STILL BE ON");
        user.waitForText("rig state", "may still be on");

        QString warning;
        QTimer reader;
        connect(&reader, &QTimer::timeout, this, [&] {
            auto* box = qobject_cast<QMessageBox*>(QApplication::activeModalWidget());
            if (box != nullptr && warning.isEmpty()) {
                warning = box->text();
                box->accept();
            }
        });
        reader.start(10);
        user.willAnswer("Discard");
        user.window.close();
        DL_VERIFY_CONTAINS(warning, "unplug its heater");
        QVERIFY(user.window.findChild<RigPage*>()->leftRigUnsafe());
    }
};

DL_TEST_SUITE(RigWindowTest)

} // namespace
} // namespace dl::test

#include "rig_window_test.moc"
