// The Rig tab of the real window, against an emulated Uno that runs the exported sketch.
#include "app/window/rig/rig_bar.h"
#include "app/window/rig/rig_form.h"
#include "tests/app/user.h"
#include "tests/rig/heater_sketch.h"
#include "tests/support/pseudo_terminal.h"
#include "widgets/plots/trace_plot.h"

#include <QSignalSpy>

namespace dl::test {
namespace {

/// Carries the emulator's serial port to a pseudo-terminal, while events are processed.
class EmulatedUno {
public:
    EmulatedUno() {
        const FirmwarePlan plan = planFor(Simulation(fastHeaterStudy()), {&boardNamed("uno")});
        emulator_.start("sh", {"-c", "exec " + buildHeaterSketch(workshop_, plan) + " 0 1"});
        QObject::connect(&timer_, &QTimer::timeout, [this] { carry(); });
        timer_.start(5);
    }
    ~EmulatedUno() {
        emulator_.closeWriteChannel();
        emulator_.waitForFinished();
    }

    QString port() const { return terminal_.path().c_str(); }
    /// Of the simulated heater, whose state the emulator prints every second.
    double nextPower() {
        power_ = NAN;
        User::waitFor([this] { return !std::isnan(power_); }, "the heater's state");
        return power_;
    }

private:
    void carry() {
        emulator_.write(terminal_.read(0).c_str());
        while (emulator_.canReadLine()) {
            const QString line = emulator_.readLine();
            if (line.section(' ', 1, 1) == "heater") {
                power_ = line.section(' ', -1).toDouble();
            } else {
                terminal_.write(" " + line.section(' ', 2).toStdString());
            }
        }
    }

    Workshop workshop_;
    PseudoTerminal terminal_;
    QProcess emulator_;
    QTimer timer_;
    double power_ = NAN;
};

class BoardWindowTest : public QObject {
    Q_OBJECT

    static void connectTo(User& user, const PseudoTerminal& board) {
        user.pickFromMenu("Rig tab");
        user.type("Port", board.path().c_str());
        user.click("Connect");
    }

    /// It repeats the line, as a board does, since what comes before the port is open is lost.
    static void sayUntil(User& user, const PseudoTerminal& board, const char* line, const char* shown) {
        QTimer speaker;
        connect(&speaker, &QTimer::timeout, [&] { board.write(line); });
        speaker.start(50);
        user.waitForText("rig state", shown);
    }

private slots:
    void stopsThatComeTogetherAreOne() {
        const PseudoTerminal board;
        User user;
        connectTo(user, board);
        sayUntil(user, board, " directloop board runs \n", "own controller");
        const QSignalSpy stops(user.window.findChild<RigBar*>(), &RigBar::stopWanted);
        user.press(Qt::Key_Escape);
        QCOMPARE(stops.size(), 1);
        user.press(Qt::Key_Escape);
        user.click("Stop the rig");
        QCOMPARE(stops.size(), 3);
        user.waitForText("rig message", "THE RIG MAY STILL BE ON");
        // One stop asks twice a second, for four seconds.
        QVERIFY(std::ranges::count(board.read(0), '?') <= 9);
        QCOMPARE(board.read(0.6), "");
        sayUntil(user, board, " directloop board stopped \n", "is stopped");
        user.press(Qt::Key_Escape);
        sayUntil(user, board, " directloop confirms \n", "is stopped");
        user.waitForText("rig message", "The board confirmed");
    }

    void escapeWaitsForABoardThatIsStillStarting() {
        const PseudoTerminal board;
        User user;
        connectTo(user, board);
        user.press(Qt::Key_Escape);
        user.waitForText("rig message", "has not spoken yet");
        QCOMPARE(board.read(0.3), "");
        board.write(" directloop board runs \n");
        QVERIFY(board.read(60).starts_with("0\n"));
        board.write(" directloop board stopped \n directloop confirms \n");
        user.waitForText("rig message", "The board confirmed");
    }

    void plotsStopsAndStartsABoardWithItsOwnController() {
        EmulatedUno uno;
        User user;
        user.pickFromMenu("Rig tab");
        user.type("Port", uno.port());
        user.click("Connect");
        user.waitForText("rig state", "The board runs its own controller");
        user.waitForText("rig state", "target = 45");
        QCOMPARE(user.find<TracePlot>("Rig").laneTitles().size(), 2);
        user.window.resize(1280, 660);
        user.click("Actuator and second signals");
        user.settle();
        const auto* form = user.window.findChild<RigForm*>();
        QCOMPARE(form->visibleRegion().boundingRect().width(), form->width());
        QVERIFY(!user.find("Arm").isEnabled());
        QVERIFY(!user.find("Start the board").isEnabled());
        QVERIFY(uno.nextPower() > 50);

        for (const bool byKey : {true, false}) {
            byKey ? user.press(Qt::Key_Escape) : user.click("Stop the rig");
            user.waitForText("rig state", "The board's controller is stopped");
            user.waitForText("rig message", "The board confirmed");
            QCOMPARE(uno.nextPower(), 0.0);

            user.click("Start the board");
            user.waitForText("rig state", "The board runs its own controller");
            // One report may come before its first step.
            uno.nextPower();
            QVERIFY(uno.nextPower() > 50);
        }

        user.click("Connect");
        user.waitForText("rig message", "own controller was not stopped");
        QVERIFY(uno.nextPower() > 50);
    }
};

DL_TEST_SUITE(BoardWindowTest)

} // namespace
} // namespace dl::test

#include "board_window_test.moc"
