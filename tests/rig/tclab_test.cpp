// The real program against a Temperature Control Lab that is as slow as a Leonardo.
#include "core/base/text.h"
#include "tests/rig/workshop.h"
#include "tests/support/scenarios.h"
#include "tests/support/slow_tclab.h"

#include <QJsonDocument>
#include <QJsonObject>
#include <QProcess>

#include <csignal>

namespace dl::test {
namespace {

/// A record whose levels all keep the heater on.
class LabRecord {
public:
    LabRecord(const SlowTclab& board, const QString& arguments) {
        const QString usual = "record --protocol tclab --set input.min=10 --set rig.safe_input=0 --set "
                              "rig.period=0.05 --set rig.timeout=60 --set data.hold=1 --set data.samples=";
        program_.setWorkingDirectory(workshop_.path().c_str());
        program_.start(DL_BINARY_DIR "/directloop", (usual + arguments).split(' ')
                                                        << "--out"
                                                        << "lab.csv"
                                                        << "--port" << board.port().c_str());
    }

    void waitForHeat(const SlowTclab& board) {
        while (board.heater1 == 0 && program_.state() != QProcess::NotRunning) {
            program_.waitForFinished(10);
        }
    }
    void signal(int number) { ::kill(static_cast<pid_t>(program_.processId()), number); }
    int status() {
        program_.waitForFinished(-1);
        said = program_.readAllStandardError();
        answer = QJsonDocument::fromJson(program_.readAllStandardOutput()).object();
        return program_.exitStatus() == QProcess::NormalExit ? program_.exitCode() : -1;
    }
    /// The cells of each sample: time, Q1, T1 and T2.
    std::vector<Texts> samples() const {
        std::vector<Texts> rows;
        for (const std::string& line : split(readText(workshop_.path("lab.csv")), "\n")) {
            if (!line.starts_with("time")) {
                rows.push_back(split(line, ","));
            }
        }
        return rows;
    }

    QString said;
    QJsonObject answer;

private:
    Workshop workshop_;
    QProcess program_;
};

class TclabTest : public QObject {
    Q_OBJECT

    const QString shortest_ = "20";
    const QString endless_ = "10000";

private slots:
    void aRecordAssumesNothingAndEndsWithTheHeaterOff() {
        SlowTclab board;
        board.heater2 = 80;
        board.powerLimit = 20;
        LabRecord record(board, shortest_);
        record.waitForHeat(board);
        QCOMPARE(board.heater2.load(), 0.0);
        QCOMPARE(board.powerLimit.load(), 200.0);
        QCOMPARE(record.status(), 0);
        QCOMPARE(board.heater1.load(), 0.0);
        QCOMPARE(record.answer["safe_input"].toString(), "confirmed");
        DL_VERIFY_CONTAINS(record.said, "The record is complete. The device confirmed the safe input 0.");
        const Texts commands = board.commands();
        QCOMPARE(record.samples().size(), 21U);
        for (const Texts& sample : record.samples()) {
            QVERIFY2(sample[1].size() <= 5, sample[1].c_str());
            QVERIFY2(std::ranges::count(commands, "Q1 " + sample[1]) > 0, sample[1].c_str());
        }
    }

    void everyWayOutWaitsForTheBoard_data() {
        QTest::addColumn<QString>("cause");
        QTest::addColumn<int>("number");
        QTest::addColumn<double>("safeInput");
        QTest::newRow("trip") << "trip" << 0 << 0.0;
        QTest::newRow("trip to a safe input that heats") << "trip" << 0 << 2.5;
        QTest::newRow("not finite") << "not-finite" << 0 << 0.0;
        QTest::newRow("silence") << "silence" << 0 << 0.0;
        QTest::newRow("SIGINT") << "signal" << SIGINT << 0.0;
        QTest::newRow("SIGQUIT") << "signal" << SIGQUIT << 0.0;
        QTest::newRow("SIGUSR1") << "signal" << SIGUSR1 << 2.5;
    }
    void everyWayOutWaitsForTheBoard() {
        QFETCH(QString, cause);
        QFETCH(int, number);
        QFETCH(double, safeInput);
        std::atomic<bool> sensorsMute = false;
        SlowTclab board(
            {.loses = [&](const std::string& command) { return sensorsMute && command == "T1"; }});
        LabRecord record(board, endless_ +
                                    " --set rig.max=60 --set rig.safe_input=" + QString::number(safeInput) +
                                    (cause == "silence" ? " --set rig.timeout=6" : ""));
        record.waitForHeat(board);
        sensorsMute = cause == "silence";
        board.temperature = cause == "trip" ? 61 : cause == "not-finite" ? NAN : 30;
        record.signal(number);
        QCOMPARE(record.status(), 1);
        QCOMPARE(board.heater1.load(), safeInput);
        QCOMPARE(record.answer["stop_reason"].toString(), cause);
        QCOMPARE(record.answer["safe_input"].toString(), "confirmed");
    }

    void aLostSafeInputIsRepeated() {
        int lost = 0;
        SlowTclab board({.loses = [&](const std::string& command) {
            return (command == "Q1 0" || command == "X") && ++lost <= 2;
        }});
        LabRecord record(board, endless_);
        record.waitForHeat(board);
        record.signal(SIGTERM);
        QCOMPARE(record.status(), 1);
        QCOMPARE(board.heater1.load(), 0.0);
        QCOMPARE(record.answer["safe_input"].toString(), "confirmed");
    }

    void aSafeInputThatIsNeverTakenFailsEvenACompleteRecord() {
        SlowTclab board(
            {.loses = [](const std::string& command) { return command == "Q1 0" || command == "X"; }});
        LabRecord record(board, shortest_);
        QCOMPARE(record.status(), 1);
        QVERIFY(board.heater1 > 0);
        QCOMPARE(record.answer["stop_reason"].toString(), "completed");
        QCOMPARE(record.answer["safe_input"].toString(), "unconfirmed");
        DL_VERIFY_CONTAINS(record.said, "THE RIG MAY STILL BE ON");
        DL_VERIFY_CONTAINS(record.said, "unplug its heater");
        QVERIFY(!record.said.contains("confirmed"));
    }

    void highTempIsATrip() {
        SlowTclab board({.firstFirmware = true});
        board.heater2 = 80;
        LabRecord record(board, shortest_);
        record.waitForHeat(board);
        QCOMPARE(board.heater2.load(), 0.0);
        board.temperature = 101;
        QCOMPARE(record.status(), 1);
        QCOMPARE(record.answer["stop_reason"].toString(), "trip");
        QCOMPARE(record.answer["safe_input"].toString(), "confirmed");
        DL_VERIFY_CONTAINS(record.said, "High Temp 1");
        for (const Texts& sample : record.samples()) {
            QCOMPARE(sample[3], "22.25");
        }
    }

    void aReplyOutOfStepIsNeverAReading() {
        // A stray number, a doubled reply, a lost one and a late one, each at every place of a period.
        std::map<std::string, int> seen;
        std::string late;
        SlowTclab board({.garbles = [&](const std::string& command, const std::string& reply) {
            const std::string name = command.substr(0, 2);
            const int turn = ++seen[name] - (name == "VE" ? 4 : name == "T1" ? 3 : 0);
            std::string printed = std::exchange(late, {});
            if (turn == 12) {
                late = reply;
            } else if (turn != 9) {
                printed += (turn == 3 ? "77.77\r\n" : turn == 6 ? reply : "") + reply;
            }
            return printed;
        }});
        LabRecord record(board, shortest_);
        QCOMPARE(record.status(), 0);
        QCOMPARE(record.samples().size(), 21U);
        for (const Texts& sample : record.samples()) {
            QCOMPARE(Texts(sample.begin() + 2, sample.end()), (Texts{"31.5", "22.25"}));
        }
    }

    void aSettingThatTheBoardRefusesIsAFault() {
        SlowTclab board({.garbles = [](const std::string& command, const std::string& reply) {
            return command.starts_with("Q1") && command != "Q1 0" ? "5.00\r\n" : reply;
        }});
        LabRecord record(board, shortest_);
        QCOMPARE(record.status(), 1);
        QCOMPARE(record.answer["stop_reason"].toString(), "fault");
        DL_VERIFY_CONTAINS(record.said, "keeps answering “5.00”");
        QCOMPARE(board.heater1.load(), 0.0);
    }
};

DL_TEST_SUITE(TclabTest)

} // namespace
} // namespace dl::test

#include "tclab_test.moc"
