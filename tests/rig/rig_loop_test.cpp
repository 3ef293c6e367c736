// The loop and its tasks on a clock of the test's own.
#include "core/base/text.h"
#include "core/rig/demo_device.h"
#include "core/rig/drive_task.h"
#include "core/rig/record_task.h"
#include "core/rig/rig_loop.h"
#include "core/rig/wire_text.h"
#include "plants/registry.h"
#include "tests/support/scenarios.h"

#include <QTemporaryDir>

namespace dl::test {
namespace {

struct LoopBench final : RigLink {
    Arrival receive(double /*patience*/) override { return {}; }
    void send(double input) override { sent.push_back(input); }
    int inputPlaces(Interval /*limits*/) const override { return 4; }
    SafeInputFate makeSafe(double input, double /*period*/, Arrival& /*heard*/) override {
        send(input);
        return fate;
    }
    std::string adviceOnSilence() const override { return {}; }

    void feed(std::vector<State> lines, double after = 1) {
        loop.take({std::move(lines)}, now += after);
        loop.handNewsTo(news);
    }
    void heat(std::size_t steps, double load = 0, double period = 1) {
        for (std::size_t step = 0; step < steps; ++step) {
            feed({{heater.read()}}, period);
            heater.advance(sent.back() + load);
        }
    }
    void armByHand(double input) { loop.arm({std::make_shared<ManualTask>(0, input), safety}, now); }
    QString reason() const {
        return news.ended.empty() ? "" : QString::fromStdString(news.ended.back().stop.reason);
    }

    Safety safety{.inputLimits = {0, 100}, .safeInput = 7, .trip = {10, 90}};
    SafeInputFate fate = SafeInputFate::Sent;
    RigLoop loop{*this, Protocol::Line};
    DemoHeater heater;
    RigNews news;
    Numbers sent;
    double now = 0;
};

class RigLoopTest : public QObject {
    Q_OBJECT

    QTemporaryDir folder_;
    std::shared_ptr<const Study> study_;

    std::string file(const char* name) const { return folder_.filePath(name).toStdString(); }

private slots:
    void initTestCase() {
        LoopBench bench;
        bench.loop.arm({std::make_shared<RecordTask>(settingsOf({"data.samples=900"}), Interval{0, 100}),
                        bench.safety,
                        std::make_shared<SampleLog>(file("record.csv"), Protocol::Line, LogClock::Evened)},
                       0);
        bench.heat(901);
        DL_VERIFY_CONTAINS(bench.reason(), "The record is complete. The safe input 7 was sent.");
        DL_VERIFY_CONTAINS(QString::fromStdString(bench.news.warnings.at(0)), "63%");
        study_ = studyOf({"data.file=" + file("record.csv"), "input.min=0", "input.max=100"});
        QCOMPARE(study_->data->rows(), 901U);
        QCOMPARE(study_->data->sampleTime, 1.0);
        QCOMPARE(study_->data->input.name, "u");
    }

    void linesAreTheSameInAnyPieces() {
        const std::string bytes = "boot\r\n1.5,2\n-3\r\r\n" + std::string(5000, '1') + "\n4\n";
        Random random(1);
        for (int trial = 0; trial < 50; ++trial) {
            LineSplitter splitter;
            Texts lines;
            for (std::size_t at = 0, size = 0; at < bytes.size(); at += size) {
                size = 1 + random.below(7);
                std::ranges::copy(splitter.take(bytes.substr(at, size)), std::back_inserter(lines));
            }
            QCOMPARE(lines, (Texts{"boot", "1.5,2", "-3", "", std::string(1024, '1') + "~", "4"}));
        }
    }

    void tellsReadingsFromOtherLines() {
        QVERIFY(readingsIn(" 1.5 , -2e1") == (State{1.5, -20}));
        for (const char* line :
             {"", "T=1", "1,", "1,,2", "1 2", "1.2.3", "--1", "info", "1,2,3,4,5,6,7,8,9"}) {
            QVERIFY2(!readingsIn(line), line);
        }
        for (const char* line : {"nan", "-NaN", "inf", "+Infinity", "ovf", "1e999"}) {
            QVERIFY2(readingsIn(line) && !allFinite(*readingsIn(line)), line);
        }
        QCOMPARE(wireNumber(1.25e-7), "0.000000125");
        QCOMPARE(shownLine("\x1b[2J\xff"), "?[2J?");
    }

    void sendsNothingUntilArmed() {
        LoopBench bench;
        bench.feed({{20}});
        bench.feed({{NAN}});
        bench.feed({}, 100);
        bench.loop.stop({StopCause::User, "Stop."});
        bench.loop.arm(
            {.task = std::make_shared<ManualTask>(0, 50), .safety = bench.safety, .needsArmed = true},
            bench.now);
        bench.feed({{20}});
        QVERIFY(bench.sent.empty());
        QCOMPARE(bench.news.samples.size(), 3U);
    }

    void everyDangerSendsTheSafeInput() {
        const std::vector<std::pair<std::vector<State>, QString>> dangers{
            {{{90.5}}, "above rig.max, 90."}, {{{9}, {20}}, "read 9, below rig.min"},
            {{{NAN}, {20}}, "not finite"},    {{{1e200}}, "too large"},
            {{{20, 20}}, "Silence"},          {{}, "Silence"}};
        for (const auto& [lines, cause] : dangers) {
            LoopBench bench;
            bench.safety.timeout = 1.5;
            bench.armByHand(500);
            bench.feed({{20}});
            bench.feed({}, 1);
            bench.feed(lines, 1);
            DL_VERIFY_CONTAINS(bench.reason(), cause);
            bench.feed({{20}});
            QCOMPARE(bench.sent, (Numbers{100, 7, 7}));
        }
    }

    void closingTriesAgainAfterAStopThatWasNotConfirmed() {
        LoopBench bench;
        bench.armByHand(50);
        bench.feed({{20}});
        bench.fate = SafeInputFate::Unconfirmed;
        bench.feed({{95}});
        DL_VERIFY_CONTAINS(bench.reason(), "MAY STILL BE ON");
        QVERIFY(bench.loop.close({StopCause::Closed, "Closed."}).isUnsafe());
        bench.fate = SafeInputFate::Confirmed;
        QVERIFY(bench.loop.close({StopCause::Closed, "Closed."}).safeInput == SafeInputFate::Confirmed);
        QVERIFY(!bench.loop.close({StopCause::Closed, "Closed."}).safeInput);
        QCOMPARE(bench.sent, (Numbers{50, 7, 7, 7}));
    }

    void anEchoMustShowTheNumberThatWasSent() {
        QVERIFY(showsNumber("66.30", 66.3) && showsNumber("66", 66.7) && showsNumber("66.300003", 66.3));
        QVERIFY(!showsNumber("0.01", 0) && !showsNumber("1", 0) && !showsNumber("", 0));
    }

    void countsMissedPeriodsAndKeepsTheirSamples() {
        LoopBench bench;
        bench.loop.arm({std::make_shared<ManualTask>(0, 30), bench.safety,
                        std::make_shared<SampleLog>(file("log.csv"), Protocol::Line, LogClock::AsArrived)},
                       0);
        bench.heat(12);
        bench.feed({{31}, {32}, {33}}, 3);
        QCOMPARE(bench.sent.size(), 13U);
        QCOMPARE(bench.loop.status().missed, 2U);
        bench.feed({{34}}, 4);
        QCOMPARE(bench.loop.status().missed, 5U);
        bench.feed({{95}});
        QVERIFY(readText(file("log.csv")).ends_with("12,30,31\n13,30,32\n14,30,33\n18,30,34\n19,7,95\n"));
    }

    void aFullDiskStopsTheRig() {
        LoopBench bench;
        bench.loop.arm({std::make_shared<ManualTask>(0, 30), bench.safety,
                        std::make_shared<SampleLog>("/dev/full", Protocol::Line, LogClock::AsArrived)},
                       0);
        bench.feed({{20}});
        DL_VERIFY_CONTAINS(bench.reason(), "Cannot write /dev/full");
        QCOMPARE(bench.sent.back(), 7.0);
    }

    void findsTheTimeScaleOfAStep() {
        for (const double lag : {4.0, 30.0, 200.0}) {
            Random random(2);
            Numbers response;
            while (!riseOfSettledStep(response) && response.size() < 3000) {
                response.push_back(5 - 2 * std::exp(-static_cast<double>(response.size()) / lag) +
                                   random.uniform(-0.02, 0.02));
            }
            DL_VERIFY_NEAR(static_cast<double>(riseOfSettledStep(response).value_or(0)), lag, 0.25 * lag);
        }
        LoopBench bench;
        bench.loop.arm(
            {std::make_shared<RecordTask>(settingsOf({"data.samples=400"}), Interval{0, 100}), bench.safety},
            0);
        bench.heat(150, -100);
        DL_VERIFY_CONTAINS(QString::fromStdString(bench.news.warnings.at(0)), "does not answer the input");
    }

    void takesOverWithoutABump_data() {
        QTest::addColumn<QString>("controller");
        for (const char* setting : {"learning.mode=adaptive", "learning.mode=frozen", "controller=pid",
                                    "controller=local-linear", "controller=midpoint"}) {
            QTest::newRow(setting) << setting;
        }
    }

    void takesOverWithoutABump() {
        QFETCH(QString, controller);
        Settings settings = study_->settings;
        settings.assign(controller.toStdString());
        Progress progress;
        const auto study = buildStudy(settings, makePlant, progress, *study_);
        for (const double load : {0.0, -8.0, 8.0}) {
            LoopBench bench;
            bench.armByHand(35);
            bench.heat(400, load);
            Simulation simulation(study);
            DemoHeater sensor = bench.heater;
            double level = 0;
            for (int reading = 0; reading < 50; ++reading) {
                level += sensor.read() / 50;
            }
            simulation.change(Key::ReferenceLevels, Numbers{level});
            bench.loop.arm({std::make_shared<DriveTask>(simulation, DriveOptions()), bench.safety},
                           bench.now);
            bench.heat(10, load);
            const std::span first = std::span(bench.sent).last(10);
            DL_VERIFY_NEAR(first.front(), 35, 4);
            DL_VERIFY_NEAR(std::reduce(first.begin(), first.end()) / 10, 35, 2);
        }
    }

    void followsEditsAndLearnsALoad() {
        LoopBench bench;
        const auto task = std::make_shared<DriveTask>(Simulation(study_), DriveOptions{.steps = 400});
        bench.loop.arm({task, bench.safety}, 0);
        bench.heat(50);
        task->run().apply({"reference.levels", "48"});
        task->run().apply({"plant.gain", "0.5"});
        bench.heat(350, -8);
        DL_VERIFY_NEAR(bench.heater.read(), 48, 0.4);
        DL_VERIFY_CONTAINS(bench.reason(), "The run is complete.");
        QCOMPARE(task->run().edits().size(), 1U);
        QVERIFY(bench.news.warnings.empty());
        QCOMPARE(task->snapshot().report(Progress()).verdict, Verdict::OperatingRegion);
    }

    void aSensorThatComesOffStopsTheRigOrIsWarnedOf() {
        for (const NoResponseChoice choice : {NoResponseChoice::Auto, NoResponseChoice::Warn}) {
            LoopBench bench;
            bench.safety.noResponse = choice;
            Simulation simulation(study_);
            simulation.change(Key::ReferenceLevels, Numbers{45});
            bench.loop.arm({std::make_shared<DriveTask>(simulation, DriveOptions()), bench.safety}, 0);
            bench.heat(200);
            for (int step = 0; step < 200; ++step) {
                bench.feed({{21 + 24 * std::pow(0.9, step)}});
            }
            if (choice == NoResponseChoice::Warn) {
                QVERIFY(bench.news.ended.empty() && bench.sent.back() == 100);
                QCOMPARE(bench.news.warnings.size(), 1U);
                QVERIFY(bench.news.warnings[0].starts_with("No response"));
            } else {
                QCOMPARE(nameOf(bench.news.ended.at(0).stop.cause), "no-response");
                QCOMPARE(bench.sent.back(), 7.0);
            }
        }
    }

    void anotherRateIsWarnedOfAndVoidsTheVerdict() {
        LoopBench bench;
        const auto task = std::make_shared<DriveTask>(Simulation(study_), DriveOptions());
        bench.loop.arm({task, bench.safety}, 0);
        bench.heat(40, 0, 1.5);
        QCOMPARE(bench.news.warnings.size(), 1U);
        DL_VERIFY_CONTAINS(QString::fromStdString(bench.news.warnings[0]), "1.5 s, not 1 s");
        QCOMPARE(task->snapshot().report(Progress()).decidedBy, "pace");
    }

    void aSimulatedPlantGuaranteesNothingOfARig() {
        const Simulation simulation(studyOf({"plant.name=sine"}));
        QCOMPARE(reportOf(simulation).verdict, Verdict::Guaranteed);
        QCOMPARE(DriveTask(simulation, {}).snapshot().report(Progress()).verdict, Verdict::Undecided);
    }

    void theSafeInputMustBeGivenWhereZeroIsNotAllowed() {
        QCOMPARE(safeInputOf({}, {-1, 1}), 0.0);
        DL_VERIFY_CONTAINS(refusal([] { safeInputOf({}, {4, 20}); }), "rig.safe_input");
        DL_VERIFY_CONTAINS(refusal([] {
                               safetyOf(settingsOf({"rig.min=5", "rig.max=5"}), {0, 1});
                           }),
                           "rig.max");
        DL_VERIFY_CONTAINS(refusal([] { requireWithin({-3, 3}, kTclabInputs); }), "the rig takes 0 to 100");
    }
};

DL_TEST_SUITE(RigLoopTest)

} // namespace
} // namespace dl::test

#include "rig_loop_test.moc"
