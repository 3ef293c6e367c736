#include "core/base/text.h"
#include "core/session/session_file.h"
#include "core/verdict/outcome.h"
#include "plants/registry.h"
#include "tests/support/scenarios.h"

#include <QTemporaryDir>

namespace dl::test {

class RetrainingTest : public QObject {
    Q_OBJECT

    StageReuse reuse_;

    /// Its actuator is 2.6 times as strong from step 480.
    static Settings stronger(const Texts& more) {
        return settingsOf(more, settingsOf({"plant.name=dead-time", "data.samples=1500", "reference.hold=240",
                                            "run.steps=3840", "run.events=480:plant.gain=2.6"}));
    }
    static std::size_t countOf(const Report& report, std::string_view name) {
        return std::ranges::count(report.conditions, name, &Condition::name);
    }

    std::optional<Session> retrained_;

private slots:
    void initTestCase() { retrained_ = finishedRun(stronger({"learning.retrain=auto"})); }

    void aChangeIsNoticedAndASoundLoopIsLeftInPeace() {
        const Condition noticed =
            conditionNamed(reportOf(finishedRun(stronger({})).simulation).conditions, "model");
        QCOMPARE(noticed.title, "The loop hunts");
        QCOMPARE(noticed.fixes.size(), 2U);
        QCOMPARE(countOf(reportOf(finishedRun(stronger({"run.events=3000:plant.load=0.16,3500:plant.load=0"}))
                                      .simulation),
                         "model"),
                 0U);
    }

    void itTakesOverWithoutABumpAndStartsANewStretch() {
        const Simulation& run = retrained_->simulation;
        QVERIFY(!run.retrainer().changes().empty());
        for (const ModelChange& change : run.retrainer().changes()) {
            DL_VERIFY_NEAR(retrained_->trace.value({Series::Input}, change.step),
                           retrained_->trace.value({Series::Input}, change.step - 1), 1e-12);
        }
        DL_VERIFY_CONTAINS(QString::fromStdString(run.retrainer().changes().front().description), "gain ×");
        QCOMPARE(run.periods().front().from, run.retrainer().changes().back().step);
        const Report report = weakestReport(run, Progress());
        QCOMPARE(report.verdict, Verdict::OperatingRegion);
        QVERIFY(countOf(report, "retraining") == 1 && countOf(report, "model") == 0 &&
                countOf(report, "plant") == 0);
    }

    void itRepeatsExactlyFromASaveAtAnyStep() {
        const std::size_t changedAt = retrained_->simulation.retrainer().changes().front().step;
        const QTemporaryDir folder;
        const std::filesystem::path file = folder.filePath("run.dls").toStdString();
        Progress progress;
        Session session(retrained_->simulation.retrainer().first());
        // While the work is under way, and while the new controller fades in.
        for (const std::size_t step : {changedAt - 30, changedAt + 2}) {
            session.runTo(step, progress);
            QCOMPARE(saveSession(session, file, progress), "");
            session = loadSession(file, makePlant, progress);
        }
        session.runTo(session.runLength(), progress);
        QVERIFY(csvOf(session.trace) == csvOf(retrained_->trace));
    }

    void itCanBeUndone() {
        Simulation run = retrained_->simulation;
        const std::shared_ptr<const Study> undone = run.sharedStudy();
        const Fix undo = conditionNamed(reportOf(run).conditions, "retraining").fixes.at(0);
        std::ranges::for_each(undo.changes, [&](const Assignment& change) { run.apply(change); });
        const std::shared_ptr<const Study> restored = run.sharedStudy();
        run.runTo(run.steps() + 2000, Progress());
        QVERIFY(restored != undone && run.sharedStudy() == restored);
        QCOMPARE(run.retrainer().changes().back().description, "retraining undone");
    }

    void aScheduledUndoGoesOnWithItsSchedule() {
        const std::size_t changedAt = retrained_->simulation.retrainer().changes().front().step;
        const std::string undo = std::to_string(changedAt + 5) + ":learning.action=undo-retraining";
        Progress progress;
        Simulation run(
            buildStudy(stronger({"learning.retrain=auto", "run.events=480:plant.gain=2.6," + undo}),
                       makePlant, progress, retrained_->simulation.firstStudy().cache));
        run.runTo(changedAt + 6, progress);
        QCOMPARE(&run.study(), &run.firstStudy());
        QCOMPARE(run.edits().back().change.text, "undo-retraining");
    }

    void aRepairedPlantGetsItsFirstModelBack() {
        const QTemporaryDir folder;
        const std::filesystem::path file = folder.filePath("run.dls").toStdString();
        Progress progress;
        QCOMPARE(saveSession(*retrained_, file, progress), "");
        Simulation run = loadSession(file, makePlant, progress).simulation;
        const std::shared_ptr<const Study> forStronger = run.sharedStudy();
        for (const auto& [gain, model] : {std::pair{1.0, &run.firstStudy()}, {2.6, forStronger.get()}}) {
            run.change(Key::PlantGain, gain);
            run.runTo(run.steps() + 2 * 240, progress);
            QCOMPARE(&run.study(), model);
            QVERIFY(run.retrainer().changes().back().description.starts_with("returned"));
        }
    }

    void aTargetFarFromItsRowsIsWarnedOfAndFollowed_data() {
        QTest::addColumn<Settings>("settings");
        QTest::addColumn<double>("far");
        QTest::newRow("fixed structure")
            << stronger({"reference.levels=0.2,0.5,0.3,0.6", "run.steps=1440"}) << -0.8;
        QTest::newRow("one-step model")
            << settingsOf({"plant.name=equations", "plant.equations=y+ = 0.9*sin(1.6*y) + u",
                           "plant.measurement_noise=0.004", "plant.delay=1", "data.samples=800",
                           "reference.levels=0.1,0.9,0.2,1.1", "reference.hold=50",
                           "run.events=100:plant.gain=0.5", "run.steps=1000"})
            << -0.9;
    }
    void aTargetFarFromItsRowsIsWarnedOfAndFollowed() {
        QFETCH(Settings, settings);
        QFETCH(double, far);
        Simulation run = finishedRun(settingsOf({"learning.retrain=auto"}, settings)).simulation;
        QVERIFY(run.study().retrained);
        run.change(Key::ReferenceLevels, Numbers{far});
        const Report report = reportOf(run);
        QCOMPARE(report.verdict, Verdict::OperatingRegion);
        QCOMPARE(countOf(report, "coverage"), 1U);
        run.runTo(run.steps() + 200, Progress());
        DL_VERIFY_NEAR(run.step().error, 0, 0.04);
    }

    void aSwingingLoadIsNoChangeOfThePlant() {
        Settings settings =
            settingsOf({"plant.transfer=exp(-1*s)/(s*(2*s+1))", "learning.retrain=auto", "run.steps=2400"});
        Texts events;
        for (int step = 700; step < 1800; step += 2) {
            events.push_back(std::to_string(step) + ":plant.load=" + exactText(0.3 * std::sin(step / 8.0)));
        }
        settings.set(Key::RunEvents, events);
        QCOMPARE(finishedRun(settings).simulation.retrainer().changes().size(), 0U);
    }
};

DL_TEST_SUITE(RetrainingTest)

} // namespace dl::test

#include "retraining_test.moc"
