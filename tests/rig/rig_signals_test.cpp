// Measured disturbances, relays and opposing actuators on a serial rig, and through `control`.
#include "core/base/text.h"
#include "core/rig/drive_task.h"
#include "core/rig/record_task.h"
#include "core/rig/rig_loop.h"
#include "tests/rig/workshop.h"
#include "tests/support/scenarios.h"
#include "tests/support/signal_records.h"
#include "tests/support/slow_tclab.h"

#include <QProcess>

#include <set>

namespace dl::test {
namespace {

/// A device of the protocol `line` that confirms, and whose readings the test dictates.
struct ScriptedDevice final : ByteStream {
    std::string read(double /*patience*/) override { return std::exchange(waiting, {}); }
    void write(std::string_view bytes) override {
        if (trimmed(bytes) == "?") {
            waiting += "directloop input " + answers.back() + "\n";
        } else {
            answers.emplace_back(trimmed(bytes));
        }
    }
    bool drain() override { return true; }

    void send(const std::string& readings) {
        waiting += "directloop confirms\n" + readings + "\n";
        loop.take(link->receive(0), ++now);
        loop.handNewsTo(news);
    }

    std::string waiting;
    Texts answers;
    std::unique_ptr<RigLink> link = kLineProtocol.open(*this);
    RigLoop loop{*link, kLineProtocol};
    RigNews news;
    double now = 0;
};

class RigSignalsTest : public QObject {
    Q_OBJECT

    Workshop workshop_;
    std::shared_ptr<const Study> study_;

    void start(QProcess& program, const QString& arguments) const {
        program.setWorkingDirectory(workshop_.path().c_str());
        program.start(DL_BINARY_DIR "/directloop", arguments.split(' '));
    }

private slots:
    void initTestCase() {
        writeText(workshop_.path("lab.csv"), csvOfColumns(twoHeaterRecord()));
        study_ = studyOf({"data.file=" + workshop_.path("lab.csv").string(), "data.disturbances=Q2"});
    }

    void aDisturbanceFollowsTheReadingsAndMayFail() {
        ScriptedDevice device;
        device.loop.arm(
            {std::make_shared<DriveTask>(Simulation(study_), DriveOptions()), {.inputLimits = {0, 100}}}, 0);
        for (const char* line : {"60,30", "60,31", "60,nan", "60,ovf", "60,33"}) {
            device.send(line);
        }
        QCOMPARE(device.news.steps.size(), 5U);
        QCOMPARE(device.news.steps[3].disturbances[0], 31.0);
        QCOMPARE(device.news.steps[4].disturbances[0], 33.0);
        QCOMPARE(device.news.warnings.size(), 1U);
        DL_VERIFY_CONTAINS(QString::fromStdString(device.news.warnings[0]), "“Q2” is missing");
        device.send("nan,33");
        QCOMPARE(device.news.ended.at(0).stop.cause, StopCause::NotFinite);
    }

    void opposingRelaysAreSwitchedLoggedAndConfirmed() {
        const Settings settings =
            settingsOf({"data.opposing_input=cooler", "input.cycle=5", "data.hold=10", "data.samples=200"});
        const Safety safety = safetyOf(settings, {-40, 100});
        ScriptedDevice device;
        device.loop.arm(
            {recordTaskOf(settings, safety), safety,
             std::make_shared<SampleLog>(workshop_.path("log.csv"), kLineProtocol, LogClock::Evened)},
            0);
        while (device.news.ended.empty()) {
            device.send("20");
        }
        QCOMPARE(std::set(device.answers.begin(), device.answers.end()),
                 (std::set<std::string>{"0,0", "0,40", "100,0"}));
        QCOMPARE(device.news.ended[0].stop.safeInput, SafeInputFate::Confirmed);
        const QString log = QString::fromStdString(readText(workshop_.path("log.csv")));
        QVERIFY(log.startsWith("time,u,y,u_opposing\n") && log.contains(",0,20,40\n") &&
                log.contains(",100,20,0\n"));
    }

    void aControllerMustKeepToTheRigsActuator() {
        QCOMPARE(refusal([] { requireActuator({.rate = 1, .cycle = 8}, {.rate = 2}); }), "");
        DL_VERIFY_CONTAINS(refusal([] { requireActuator({}, {.cycle = 8}); }), "relay cycle of 8");
        DL_VERIFY_CONTAINS(refusal([] { requireActuator({}, {.rate = 2}); }), "rate limit of 2");
        DL_VERIFY_CONTAINS(refusal([] { requireActuator({.twoSided = true}, {}); }), "opposing input");
    }

    void controlTakesTheDisturbanceBeforeTheTarget() {
        QProcess program;
        start(program, "control lab.csv --set data.disturbances=Q2");
        program.write("60 30 61\n60,,61\n60 NaN 61\n60 61\n");
        program.closeWriteChannel();
        program.waitForFinished(-1);
        const QStringList lines = QString(program.readAllStandardOutput()).split('\n', Qt::SkipEmptyParts);
        QCOMPARE(lines.size(), 4);
        QVERIFY(lines[0].endsWith(",load,d1") && lines[3].endsWith(",30"));
        const QString said = program.readAllStandardError();
        DL_VERIFY_CONTAINS(said, "Input line 2: The reading of “Q2” is missing");
        DL_VERIFY_CONTAINS(
            said, "Input line 4: it holds 2 numbers, but needs 3: the states, then the disturbances");
    }

    void aTclabsSecondHeaterIsRecordedAndDrivenAndEndsOff() {
        SlowTclab board;
        const QString port = " --protocol tclab --set rig.period=0.05 --set rig.timeout=60 --port " +
                             QString::fromStdString(board.port());
        const auto sentToSecondHeater = [&] {
            Texts commands = board.commands();
            std::erase_if(commands,
                          [](const std::string& each) { return !each.starts_with("Q2") || each == "Q2 0"; });
            return commands;
        };
        QProcess program;
        start(program,
              "record --out q2.csv --set rig.second_heater=true --set data.hold=8 --set data.samples=20" +
                  port);
        program.waitForFinished(-1);
        QCOMPARE(program.exitCode(), 0);
        const Texts rows = split(readText(workshop_.path("q2.csv")), "\n");
        QCOMPARE(rows[0], "time,Q1,T1,T2,Q2");
        QCOMPARE("Q2 " + split(rows[1], ",").back(), sentToSecondHeater().at(0));
        QCOMPARE(board.heater2.load(), 0.0);

        start(program, "drive lab.csv --even-if-violated --trace run.csv --set data.disturbances=Q2 --set "
                       "disturbance.values=42 --set input.min=0 --set run.steps=3" +
                           port);
        program.waitForFinished(-1);
        QCOMPARE(program.exitCode(), 0);
        QCOMPARE(sentToSecondHeater().back(), "Q2 42");
        QCOMPARE(board.heater2.load(), 0.0);
        DL_VERIFY_CONTAINS(QString::fromStdString(readText(workshop_.path("run.csv"))), ",42");
    }
};

DL_TEST_SUITE(RigSignalsTest)

} // namespace
} // namespace dl::test

#include "rig_signals_test.moc"
