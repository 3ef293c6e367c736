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

struct LoopFixture final : RigLink {
    Arrival receive(double /*patience*/) override { return {}; }
    void send(double input) override { sent.push_back(input); }
    double sendable(double input, Interval limits) const override {
        return limits.clamp(roundedToPlaces(input, 4));
    }
    SafeInputFate makeSafe(double input, double /*period*/, Arrival& /*heard*/) override {
        send(input);
        return fate;
    }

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
    RigLoop loop{*this, kLineProtocol};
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
        LoopFixture setup;
        setup.loop.arm({std::make_shared<RecordTask>(settingsOf({"data.samples=900"}), Interval{0, 100}),
                        setup.safety,
                        std::make_shared<SampleLog>(file("record.csv"), kLineProtocol, LogClock::Evened)},
                       0);
        setup.heat(901);
        DL_VERIFY_CONTAINS(setup.reason(), "The record is complete. The safe input 7 was sent.");
        DL_VERIFY_CONTAINS(QString::fromStdString(setup.news.warnings.at(0)), "63%");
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
        LoopFixture setup;
        setup.feed({{20}});
        setup.feed({{NAN}});
        setup.feed({}, 100);
        setup.loop.stop({StopCause::User, "Stop."});
        setup.loop.arm(
            {.task = std::make_shared<ManualTask>(0, 50), .safety = setup.safety, .needsArmed = true},
            setup.now);
        setup.feed({{20}});
        QVERIFY(setup.sent.empty());
        QCOMPARE(setup.news.samples.size(), 3U);
    }

    void everyDangerSendsTheSafeInput() {
        const std::vector<std::pair<std::vector<State>, QString>> dangers{
            {{{90.5}}, "above rig.max, 90."}, {{{9}, {20}}, "read 9, below rig.min"},
            {{{NAN}, {20}}, "not finite"},    {{{1e200}}, "too large"},
            {{{20, 20}}, "Silence"},          {{}, "Silence"}};
        for (const auto& [lines, cause] : dangers) {
            LoopFixture setup;
            setup.safety.timeout = 1.5;
            setup.armByHand(500);
            setup.feed({{20}});
            setup.feed({}, 1);
            setup.feed(lines, 1);
            DL_VERIFY_CONTAINS(setup.reason(), cause);
            setup.feed({{20}});
            QCOMPARE(setup.sent, (Numbers{100, 7, 7}));
        }
    }

    void closingTriesAgainAfterAStopThatWasNotConfirmed() {
        LoopFixture setup;
        setup.armByHand(50);
        setup.feed({{20}});
        setup.fate = SafeInputFate::Unconfirmed;
        setup.feed({{95}});
        DL_VERIFY_CONTAINS(setup.reason(), "MAY STILL BE ON");
        QVERIFY(setup.loop.close({StopCause::Closed, "Closed."}).isUnsafe());
        setup.fate = SafeInputFate::Confirmed;
        QVERIFY(setup.loop.close({StopCause::Closed, "Closed."}).safeInput == SafeInputFate::Confirmed);
        QVERIFY(!setup.loop.close({StopCause::Closed, "Closed."}).safeInput);
        QCOMPARE(setup.sent, (Numbers{50, 7, 7, 7}));
    }

    void anEchoMustShowTheNumberThatWasSent() {
        QVERIFY(showsNumber("66.30", 66.3) && showsNumber("66", 66.7) && showsNumber("66.300003", 66.3));
        QVERIFY(!showsNumber("0.01", 0) && !showsNumber("1", 0) && !showsNumber("", 0));
    }

    void countsMissedPeriodsAndKeepsTheirSamples() {
        LoopFixture setup;
        setup.loop.arm({std::make_shared<ManualTask>(0, 30), setup.safety,
                        std::make_shared<SampleLog>(file("log.csv"), kLineProtocol, LogClock::AsArrived)},
                       0);
        setup.heat(12);
        setup.feed({{31}, {32}, {33}}, 3);
        QCOMPARE(setup.sent.size(), 13U);
        QCOMPARE(setup.loop.status().missed, 2U);
        setup.feed({{34}}, 4);
        QCOMPARE(setup.loop.status().missed, 5U);
        setup.feed({{95}});
        QVERIFY(readText(file("log.csv")).ends_with("12,30,31\n13,30,32\n14,30,33\n18,30,34\n19,7,95\n"));
    }

    void aFullDiskStopsTheRig() {
        LoopFixture setup;
        setup.loop.arm({std::make_shared<ManualTask>(0, 30), setup.safety,
                        std::make_shared<SampleLog>("/dev/full", kLineProtocol, LogClock::AsArrived)},
                       0);
        setup.feed({{20}});
        DL_VERIFY_CONTAINS(setup.reason(), "Cannot write /dev/full");
        QCOMPARE(setup.sent.back(), 7.0);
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
        LoopFixture setup;
        setup.loop.arm(
            {std::make_shared<RecordTask>(settingsOf({"data.samples=400"}), Interval{0, 100}), setup.safety},
            0);
        setup.heat(150, -100);
        DL_VERIFY_CONTAINS(QString::fromStdString(setup.news.warnings.at(0)), "does not answer the input");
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
        const auto study = buildStudy(settings, makePlant, progress, study_->cache);
        for (const double load : {0.0, -8.0, 8.0}) {
            LoopFixture setup;
            setup.armByHand(35);
            setup.heat(400, load);
            Simulation simulation(study);
            DemoHeater sensor = setup.heater;
            double level = 0;
            for (int reading = 0; reading < 50; ++reading) {
                level += sensor.read() / 50;
            }
            simulation.change(Key::ReferenceLevels, Numbers{level});
            setup.loop.arm({std::make_shared<DriveTask>(simulation, DriveOptions()), setup.safety},
                           setup.now);
            setup.heat(10, load);
            const std::span first = std::span(setup.sent).last(10);
            DL_VERIFY_NEAR(first.front(), 35, 4);
            DL_VERIFY_NEAR(std::reduce(first.begin(), first.end()) / 10, 35, 2);
        }
    }

    void followsEditsAndLearnsALoad() {
        LoopFixture setup;
        const auto task = std::make_shared<DriveTask>(Simulation(study_), DriveOptions{.steps = 400});
        setup.loop.arm({task, setup.safety}, 0);
        setup.heat(50);
        task->run().apply({"reference.levels", "48"});
        task->run().apply({"plant.gain", "0.5"});
        setup.heat(350, -8);
        DL_VERIFY_NEAR(setup.heater.read(), 48, 0.4);
        DL_VERIFY_CONTAINS(setup.reason(), "The run is complete.");
        QCOMPARE(task->run().edits().size(), 1U);
        QVERIFY(setup.news.warnings.empty());
        QCOMPARE(task->snapshot().report(Progress()).verdict, Verdict::OperatingRegion);
    }

    void aSensorThatComesOffStopsTheRigOrIsWarnedOf() {
        for (const NoResponseChoice choice : {NoResponseChoice::Auto, NoResponseChoice::Warn}) {
            LoopFixture setup;
            setup.safety.noResponse = choice;
            Simulation simulation(study_);
            simulation.change(Key::ReferenceLevels, Numbers{45});
            setup.loop.arm({std::make_shared<DriveTask>(simulation, DriveOptions()), setup.safety}, 0);
            setup.heat(200);
            for (int step = 0; step < 200; ++step) {
                setup.feed({{21 + 24 * std::pow(0.9, step)}});
            }
            if (choice == NoResponseChoice::Warn) {
                QVERIFY(setup.news.ended.empty() && setup.sent.back() == 100);
                QCOMPARE(setup.news.warnings.size(), 1U);
                QVERIFY(setup.news.warnings[0].starts_with("No response"));
            } else {
                QCOMPARE(nameOf(setup.news.ended.at(0).stop.cause), "no-response");
                QCOMPARE(setup.sent.back(), 7.0);
            }
        }
    }

    void anotherRateIsWarnedOfAndVoidsTheVerdict() {
        LoopFixture setup;
        const auto task = std::make_shared<DriveTask>(Simulation(study_), DriveOptions());
        setup.loop.arm({task, setup.safety}, 0);
        setup.heat(40, 0, 1.5);
        QCOMPARE(setup.news.warnings.size(), 1U);
        DL_VERIFY_CONTAINS(QString::fromStdString(setup.news.warnings[0]), "1.5 s, not 1 s");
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
