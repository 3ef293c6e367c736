// Stops that come while a board is still starting, on the clock of the emulated board.
#include "core/rig/rig_loop.h"
#include "tests/rig/emulators.h"
#include "tests/rig/heater_sketch.h"
#include "tests/support/scenarios.h"

#include <QProcess>

namespace dl::test {
namespace {

/// The port of an emulated board, just opened. Time passes only while it is read.
class FreshPort final : public ByteStream {
public:
    explicit FreshPort(const QString& emulator) {
        emulator_.start("sh", {"-c", "exec " + emulator + " stepped 1 0:reset"});
    }
    ~FreshPort() override {
        emulator_.closeWriteChannel();
        emulator_.waitForFinished();
    }

    std::string read(double /*patience*/) override {
        emulator_.putChar('\0');
        std::string bytes = std::exchange(leftOver, {});
        while (emulator_.canReadLine() || emulator_.waitForReadyRead(-1)) {
            const QString line = emulator_.readLine();
            if (line.section(' ', 1, 1) == "heater") {
                now_ = line.section(' ', 0, 0).toDouble();
                power = line.section(' ', -1).toDouble();
                return bytes;
            }
            bytes += " " + line.section(' ', 2).toStdString();
        }
        throw LinkLost("The emulator has ended.");
    }
    void write(std::string_view bytes) override { emulator_.write(bytes.data(), std::ssize(bytes)); }
    bool drain() override { return true; }
    double now() const override { return now_; }

    std::string leftOver; ///< in the USB adapter, from before the reset
    double power = 0;     ///< of the heater

private:
    QProcess emulator_;
    double now_ = 0;
};

struct StartingRig {
    explicit StartingRig(const QString& emulator) : port(emulator) {}

    void arm() { loop.arm({std::make_shared<ManualTask>(0, 40), {{0, 100}}}, port.now()); }
    void stop() { loop.stop({StopCause::User, "Stopped."}); }
    void serveUntil(double time) {
        while (port.now() < time) {
            const Arrival arrival = link->receive(0);
            loop.take(arrival, port.now());
        }
    }
    /// Of the only stop.
    std::optional<SafeInputFate> fate() {
        RigNews news;
        loop.handNewsTo(news);
        return news.ended.size() == 1 ? news.ended[0].stop.safeInput : std::nullopt;
    }
    /// With nothing more sent, as when the port has closed.
    double powerAfter(double seconds) {
        for (const double end = port.now() + seconds; port.now() < end;) {
            port.read(0);
        }
        return port.power;
    }

    FreshPort port;
    std::unique_ptr<RigLink> link = kLineProtocol.open(port);
    RigLoop loop{*link, kLineProtocol};
};

class EarlyStopTest : public QObject {
    Q_OBJECT

    Workshop workshop_;
    FirmwarePlan plan_;

    QString sketchOn(const QString& board, const QString& starting = {}) {
        plan_.budget.board = &boardNamed(board.toStdString());
        return buildHeaterSketch(workshop_, plan_, "return 20 * volts;", starting);
    }

private slots:
    void initTestCase() {
        plan_ =
            planFor(Simulation(heaterStudyWith(1 / kHeaterSpeed, {"controller=pid"})), {&boardNamed("uno")});
    }

    void aStopInTheBootloaderReachesTheSketch_data() {
        QTest::addColumn<QString>("board");
        QTest::newRow("uno") << "uno";
        QTest::newRow("mega") << "mega";
    }
    void aStopInTheBootloaderReachesTheSketch() {
        QFETCH(QString, board);
        const QString emulator = sketchOn(board);
        for (const bool armed : {true, false}) {
            for (const bool closes : {true, false}) {
                StartingRig rig(emulator);
                if (armed) {
                    rig.arm();
                }
                rig.serveUntil(0.1);
                if (closes) {
                    if (!armed) {
                        rig.stop();
                    }
                    QVERIFY(rig.loop.close({StopCause::Signal, "SIGINT."}).safeInput ==
                            SafeInputFate::Confirmed);
                } else {
                    rig.stop();
                    rig.serveUntil(1.6);
                    QVERIFY(rig.fate() == SafeInputFate::Confirmed);
                }
                QCOMPARE(rig.powerAfter(0.2), 0.0);
            }
        }
    }

    void withoutAStopTheSketchHeats() {
        StartingRig rig(sketchOn("uno"));
        rig.serveUntil(1.3);
        QCOMPARE(rig.port.power, 0.0);
        rig.serveUntil(1.6);
        QVERIFY(rig.port.power > 20);
    }

    void readingsFromBeforeTheResetDoNotPassForALiveDevice() {
        StartingRig rig(sketchOn("mega"));
        rig.port.leftOver = "21\n21\n";
        rig.arm();
        // The answer to them holds the Mega in its bootloader.
        rig.serveUntil(0.1);
        rig.stop();
        QVERIFY(rig.fate() == SafeInputFate::Unconfirmed);
        DL_VERIFY_NEAR(rig.port.now(), 0.1 + kConfirmationSeconds, 0.05);
    }

    void aStopDuringALongStartIsNotConfirmedButTakenFirst() {
        StartingRig rig(sketchOn("uno", "while (millis() < 3500) { sleep_mode(); }"));
        rig.arm();
        rig.stop();
        QVERIFY(rig.fate() == SafeInputFate::Unconfirmed);
        QCOMPARE(rig.powerAfter(1.5), 0.0);
        rig.stop();
        QVERIFY(rig.fate() == SafeInputFate::Confirmed);
    }

    void theRecorderConfirmsAStopInItsBootloader() {
        StartingRig rig(buildSketchForEmulator(workshop_, "\"$TOP/resources/arduino/directloop_line\"",
                                               boardNamed("mega")));
        rig.arm();
        rig.stop();
        QVERIFY(rig.fate() == SafeInputFate::Confirmed);
    }
};

DL_TEST_SUITE(EarlyStopTest)

} // namespace
} // namespace dl::test

#include "early_stop_test.moc"
