// The real program on pseudo-terminals. The devices wait for each answer, so a slow machine changes nothing.
#include "core/base/text.h"
#include "core/rig/demo_device.h"
#include "core/rig/wire_text.h"
#include "tests/rig/workshop.h"
#include "tests/support/port_watch.h"
#include "tests/support/pseudo_terminal.h"
#include "tests/support/scenarios.h"

#include <QJsonDocument>
#include <QJsonObject>
#include <QProcess>

#include <csignal>
#include <deque>

namespace dl::test {
namespace {

/// The program, and the device's end of its port.
class Wire {
public:
    Wire(const Workshop& workshop, const QString& arguments) {
        program.setWorkingDirectory(workshop.path().c_str());
        program.start(DL_BINARY_DIR "/directloop", arguments.split(' ')
                                                       << "--port" << terminal->path().c_str());
        greet();
    }

    /// Empty if the program ends first.
    std::string nextLine() {
        for (bool running = true; lines_.empty() && running;) {
            running = program.state() != QProcess::NotRunning && !program.waitForFinished(0);
            std::ranges::copy(splitter_.take(terminal->read(0.02)), std::back_inserter(lines_));
        }
        std::string line;
        if (!lines_.empty()) {
            line = lines_.front();
            lines_.pop_front();
        }
        return line;
    }
    double answerTo(std::string_view bytes) {
        terminal->write(bytes);
        return parseNumber(nextLine()).value_or(NAN);
    }
    void heat(int steps) {
        for (int step = 0; step < steps; ++step) {
            heater.advance(answerTo(wireNumber(heater.read()) + "\r\n"));
        }
    }
    int status() {
        program.waitForFinished(-1);
        said += program.readAllStandardError();
        answer = QJsonDocument::fromJson(program.readAllStandardOutput()).object();
        return program.exitStatus() == QProcess::NormalExit ? program.exitCode() : -1;
    }

    std::optional<PseudoTerminal> terminal{std::in_place};
    QProcess program;
    DemoHeater heater;
    QString said;
    QJsonObject answer;

private:
    /// Qt 6.8 drops what came before the port was open, so the first reading waits until a banner was heard.
    void greet() {
        while (!said.contains("Skipped a line") && program.state() != QProcess::NotRunning) {
            const bool open = watch_.isOpen();
            if (open) {
                terminal->write("Ready\r\n");
            }
            program.waitForFinished(open ? 100 : 10);
            said += program.readAllStandardError();
        }
    }

    PortWatch watch_{*terminal};
    LineSplitter splitter_;
    std::deque<std::string> lines_;
};

class RigCommandsTest : public QObject {
    Q_OBJECT

    Workshop workshop_;
    const QString record_ = "record --set input.min=0 --set input.max=100 --set rig.timeout=60 ";
    const QString drive_ = "drive heater.dls --set rig.safe_input=3 --set rig.timeout=60 ";

    std::size_t linesOf(const char* file) const { return split(readText(workshop_.path(file)), "\n").size(); }

private slots:
    void initTestCase() {
        Wire wire(workshop_, record_ + "--set data.samples=800 --out heater.csv");
        wire.heat(801);
        QCOMPARE(wire.nextLine(), "0");
        QCOMPARE(wire.status(), 0);
        QCOMPARE(wire.answer["samples"].toInt(), 801);
        QCOMPARE(linesOf("heater.csv"), 802U);
        workshop_.shell("directloop simulate heater.csv --set input.min=0 --set input.max=100 --set "
                        "reference.levels=40,50 --save heater.dls");
    }

    void drivesThroughBannersGarbageAndBrokenLines() {
        Wire wire(workshop_, drive_ + "--set reference.levels=45 --set run.steps=1500 --trace trace.csv");
        wire.terminal->write("Heater v2 \xff\x01\r\n");
        wire.heat(20);
        const std::string reading = wireNumber(wire.heater.read());
        wire.terminal->write("1,2,3\n#$%\n" + reading.substr(0, 1));
        QTest::qWait(30);
        wire.heater.advance(wire.answerTo(reading.substr(1) + "\n"));
        wire.heater.advance(wire.answerTo(reading + "\n" + reading + "\n" + reading + "\n"));
        wire.heat(1478);
        QCOMPARE(wire.nextLine(), "3");
        QCOMPARE(wire.status(), 0);
        DL_VERIFY_NEAR(wire.heater.read(), 45, 0.5);
        QVERIFY(wire.answer["missed_periods"].toInt() >= 2);
        DL_VERIFY_CONTAINS(wire.said, "Heater v2 ??");
        DL_VERIFY_CONTAINS(wire.said, "1,2,3");
        QCOMPARE(linesOf("trace.csv"), 1501U);
    }

    void eachStopSendsTheSafeInputAndSaysWhy_data() {
        QTest::addColumn<QString>("line");
        QTest::addColumn<int>("number");
        QTest::addColumn<QString>("cause");
        QTest::addColumn<QString>("words");
        QTest::newRow("trip") << "61\n"
                              << 0 << "trip"
                              << "above rig.max";
        QTest::newRow("nan") << "nan\n"
                             << 0 << "not-finite"
                             << "not finite";
        QTest::newRow("SIGINT") << "" << SIGINT << "signal"
                                << "SIGINT";
        QTest::newRow("SIGTERM") << "" << SIGTERM << "signal"
                                 << "SIGTERM";
        QTest::newRow("SIGQUIT") << "" << SIGQUIT << "signal"
                                 << "SIGQUIT";
    }
    void eachStopSendsTheSafeInputAndSaysWhy() {
        QFETCH(QString, line);
        QFETCH(int, number);
        QFETCH(QString, cause);
        QFETCH(QString, words);
        Wire wire(workshop_, drive_ + "--set rig.max=60");
        wire.heat(5);
        QCOMPARE(::kill(static_cast<pid_t>(wire.program.processId()), number), 0);
        QCOMPARE(wire.answerTo(line.toStdString()), 3.0);
        QCOMPARE(wire.status(), 1);
        QCOMPARE(wire.answer["stop_reason"].toString(), cause);
        DL_VERIFY_CONTAINS(wire.said, words);
    }

    void aDeviceThatCannotConfirmGetsOnlyShortNumbersAndIsNotSaidToHave() {
        Wire wire(workshop_, record_ + "--set data.samples=20 --set data.hold=1 --out plain.csv");
        for (int step = 0; step < 21; ++step) {
            wire.terminal->write("21\n");
            const std::string answer = wire.nextLine();
            QVERIFY2(parseNumber(answer) && answer.size() <= 7, answer.c_str());
        }
        QCOMPARE(wire.nextLine(), "0");
        QCOMPARE(wire.nextLine(), "");
        QCOMPARE(wire.status(), 0);
        QCOMPARE(wire.answer["safe_input"].toString(), "sent");
        QVERIFY2(!wire.said.contains("confirmed"), qPrintable(wire.said));
    }

    void aDeviceThatOffersToConfirmMustDoSo() {
        for (const bool obeys : {true, false}) {
            Wire wire(workshop_, record_ + "--set data.samples=20 --out confirmed.csv");
            wire.terminal->write("directloop confirms\n");
            wire.heat(21);
            int questions = 0;
            for (std::string line; !(line = wire.nextLine()).empty();) {
                QVERIFY2(line == "0" || line == "?", line.c_str());
                if (line == "?") {
                    wire.terminal->write(++questions > 1 && obeys ? "directloop input 0.00\n"
                                                                  : "directloop input 70.00\n");
                }
            }
            QCOMPARE(wire.status(), obeys ? 0 : 1);
            QCOMPARE(wire.answer["safe_input"].toString(), obeys ? "confirmed" : "unconfirmed");
        }
    }

    void aBoardWithItsOwnControllerIsStoppedAndNotRecorded_data() {
        QTest::addColumn<QString>("sign");
        QTest::addColumn<bool>("confirms");
        QTest::newRow("state") << " directloop board runs " << true;
        QTest::newRow("greeting") << " DirectLoop controller oven prints: readings; target; input " << true;
        QTest::newRow("deaf") << " directloop board runs " << false;
    }
    void aBoardWithItsOwnControllerIsStoppedAndNotRecorded() {
        QFETCH(QString, sign);
        QFETCH(bool, confirms);
        Wire wire(workshop_, record_ + "--out board.csv");
        wire.terminal->write(sign.toStdString() + "\r\n 21,45,100 \r\n");
        for (std::string line; !(line = wire.nextLine()).empty();) {
            QVERIFY2(line == "0" || line == "?", line.c_str());
            if (confirms) {
                wire.terminal->write(" directloop confirms \r\n");
            }
        }
        QCOMPARE(wire.status(), 1);
        QCOMPARE(wire.answer["samples"].toInt(-1), 0);
        QCOMPARE(wire.answer["safe_input"].toString(), confirms ? "confirmed" : "unconfirmed");
        DL_VERIFY_CONTAINS(wire.said, "load the sketch directloop_line");
        QCOMPARE(wire.said.contains("MAY STILL BE ON"), !confirms);
    }

    void aStallEndsInTheSafeInput() {
        Wire wire(workshop_, drive_ + "--set rig.timeout=0.3");
        wire.heat(1);
        QCOMPARE(wire.nextLine(), "3");
        QCOMPARE(wire.status(), 1);
        DL_VERIFY_CONTAINS(wire.said, "Silence");
    }

    void aPulledCableOrACrashLosesNoSample() {
        for (const bool crash : {false, true}) {
            Wire wire(workshop_, record_ + "--out cut.csv");
            wire.heat(31);
            crash ? wire.program.kill() : wire.terminal.reset();
            QCOMPARE(wire.status(), crash ? -1 : 1);
            // A sample is written just after its answer, so a kill may fall between the two.
            QVERIFY(linesOf("cut.csv") >= (crash ? 31U : 32U));
            QVERIFY(crash || wire.said.contains("disconnected"));
            QVERIFY(crash || wire.answer["safe_input"] == "not-sent");
        }
    }

    void refusalsSendNothingAndKeepOldFiles_data() {
        QTest::addColumn<QString>("arguments");
        QTest::addColumn<QString>("words");
        QTest::newRow("violated") << drive_ + "--set stability.sigma=1e-9 --trace old.csv"
                                  << "--even-if-violated";
        QTest::newRow("limits") << "record --out old.csv"
                                << "input.min";
        QTest::newRow("safe input") << record_ + "--set input.min=4 --out old.csv"
                                    << "rig.safe_input";
        QTest::newRow("folder") << record_ + "--out none/new.csv"
                                << "Cannot write";
        QTest::newRow("protocol") << record_ + "--out old.csv --protocol profinet"
                                  << "one of line, tclab";
        QTest::newRow("baud") << record_ + "--out old.csv --baud fast"
                              << "baud rate";
    }
    void refusalsSendNothingAndKeepOldFiles() {
        QFETCH(QString, arguments);
        QFETCH(QString, words);
        writeText(workshop_.path("old.csv"), "old");
        Wire wire(workshop_, arguments);
        wire.terminal->write("21\n21\n");
        QCOMPARE(wire.status(), 2);
        DL_VERIFY_CONTAINS(wire.said, words);
        QCOMPARE(wire.nextLine(), "");
        QCOMPARE(readText(workshop_.path("old.csv")), "old");
    }

    void aPortThatIsNoneIsNamed() {
        const QString command = "directloop " + record_ + "--out kept.csv --port ";
        writeText(workshop_.path("kept.csv"), "old");
        DL_VERIFY_CONTAINS(workshop_.shell(command + "./none || true"), "none of that name");
        DL_VERIFY_CONTAINS(workshop_.shell(command + "heater.csv || true"), "not a serial device");
        QCOMPARE(readText(workshop_.path("kept.csv")), "old");
    }

    void recordsATclabThatLosesAReply() {
        Wire wire(workshop_, "record --protocol tclab --set rig.period=0.01 --set rig.timeout=60 --set "
                             "data.samples=40 --set data.hold=3 --out lab.csv");
        Texts commands;
        for (std::string command; !(command = wire.nextLine()).empty(); commands.push_back(command)) {
            const std::string reply = command == "VER"  ? "TCLab Firmware 2.0.1 Arduino Uno"
                                      : command == "T1" ? "121.5"
                                      : command == "T2" ? "122.5"
                                      : command == "X"  ? "Stop"
                                                        : command.substr(3);
            if (commands.size() != 21) {
                wire.terminal->write(reply + "\r\n");
            }
        }
        QCOMPARE(wire.status(), 0);
        DL_VERIFY_CONTAINS(wire.said, "no watchdog");
        QCOMPARE(commands.front(), "VER");
        QVERIFY(std::ranges::count(commands, "VER") >= 2);
        QCOMPARE(Texts(commands.end() - 2, commands.end()), (Texts{"Q1 0", "X"}));
        const Texts rows = split(readText(workshop_.path("lab.csv")), "\n");
        QCOMPARE(rows.front(), "time,Q1,T1,T2");
        QCOMPARE(
            std::ranges::count_if(rows, [](const std::string& row) { return row.ends_with(",121.5,122.5"); }),
            41);
    }

    void theDemonstrationDeviceNeedsNoLimits() {
        const QString printed = workshop_.shell(
            "directloop record --port demo:200 --set data.samples=60 --set rig.timeout=60 --out demo.csv");
        DL_VERIFY_CONTAINS(printed, "The record is complete. The device confirmed the safe input 0.");
        QVERIFY(linesOf("demo.csv") >= 62);
    }
};

DL_TEST_SUITE(RigCommandsTest)

} // namespace
} // namespace dl::test

#include "rig_commands_test.moc"
