#include "tests/support/endurance.h"

#include "core/base/text.h"
#include "core/exploration/learning_effect.h"
#include "core/run/run_log.h"
#include "core/session/session_file.h"
#include "core/settings/scenario.h"
#include "plants/registry.h"
#include "tests/support/learning_trials.h"
#include "tests/support/scenarios.h"
#include "tests/support/stress.h"

#include "core/method/3_5_algorithm_1.h"
#include <QTemporaryDir>

namespace dl::test {

/// Learning never leaves a loop worse off, and says what it does. The whole is in tests/endurance_table.
class EnduranceTest : public QObject {
    Q_OBJECT

    static Settings example(const std::string& name, const Texts& more = {}) {
        return settingsOf(more, loadScenario(sourcePath("resources/examples/" + name + ".json")));
    }
    /// The stated margin is 18 steps of dead time, and this has 14 more than its record.
    static std::shared_ptr<const Study> late(const Texts& more = {}) {
        return mismatchedStudy("2*exp(-3*s)/((5*s+1)*(s+1))", "2*exp(-6.5*s)/((5*s+1)*(s+1))", more);
    }
    static LearningEffect effectOf(const Simulation& run) {
        return FrozenRepeat(run).effectOn(run, Progress());
    }

private slots:
    void stepsTeachNoDrift() {
        Simulation run(studyOf(example("arm")));
        Simulation frozen = run;
        frozen.change(Key::LearningMode, std::string("frozen"));
        run.runTo(120'000, Progress());
        frozen.runTo(120'000, Progress());
        QCOMPARE_LT(run.metrics().settledErrorPercent, 1.1 * frozen.metrics().settledErrorPercent);
        QVERIFY(!run.regulator().law().learningPause());
    }

    void targetsThatNeverRepeatTeachNoDrift() {
        Random random(2);
        Numbers levels(600);
        std::ranges::generate(levels, [&] { return random.uniform(0.1, 0.5); });
        Simulation run(studyOf(example("arm").with(Key::ReferenceLevels, levels)));
        run.runTo(140'000, Progress());
        DL_VERIFY_NEAR(effectOf(run).removedPercent, 0, 5);
    }

    void theInverseDoesNotDriftEither() {
        QCOMPARE_LT(endure(studyOf(example("reactor", {"reference.kind=sine"})), 60).ratio(), 1.1);
    }

    void anOldSessionIsMonitoredToo() {
        Progress progress;
        Simulation run =
            loadSession(sourcePath("tests/sessions/format-4.dls"), makePlant, progress).simulation;
        // A stronger actuator lags less behind a target that is not previewed, and learning would undo that.
        for (const char* change : {"reference.kind=sine", "reference.preview=off", "plant.gain=1.6"}) {
            const Texts parts = split(change, "=");
            run.apply({parts[0], parts[1]});
        }
        run.runTo(20'000, progress);
        QCOMPARE_GT(effectOf(run).removedPercent, -10);
    }

    void aLoopInsideItsMarginsStaysStable_data() {
        QTest::addColumn<QString>("actual");
        QTest::addColumn<QString>("setting");
        QTest::newRow("late, ramp") << "2*exp(-6.5*s)/((5*s+1)*(s+1))"
                                    << "reference.kind=ramp";
        QTest::newRow("later") << "2*exp(-7*s)/((5*s+1)*(s+1))"
                               << "reference.kind=sine";
        QTest::newRow("stronger") << "3.2*exp(-3*s)/((5*s+1)*(s+1))"
                                  << "reference.preview=off";
    }
    void aLoopInsideItsMarginsStaysStable() {
        QFETCH(QString, actual);
        QFETCH(QString, setting);
        const auto study =
            mismatchedStudy("2*exp(-3*s)/((5*s+1)*(s+1))", actual.toStdString(), {setting.toStdString()});
        QCOMPARE_LT(endure(study, 60).ratio(), 1.1);
    }

    void aHarmThatTheNoiseHidesDoesNotLast() {
        const Rig& rig = rigNamed("dead-time");
        const auto study =
            studyOf(rig, recordOf(rig, 1),
                    {"reference.kind=ramp", "reference.period=480", "reference.levels=-0.365,0.315"});
        const StressCase faster = stressCasesOf(rig).at(1);
        const Endurance found = endureOn(faster.rig, study, 60);
        QCOMPARE_LT(found.ratio(), 1.1);
        QVERIFY(!found.paused);
    }

    void aNewForceEndsTheIdling() {
        const Endurance found =
            endure(studyOf(example("payload", {"run.events=8000:plant.constants.payload=0.2"})), 60);
        QCOMPARE_LT(found.ratio(), 0.3);
    }

    void loadsDoNotEndAPause() {
        const Rig& rig = rigNamed("levitation");
        const auto study = studyOf(rig, recordOf(rig, 1), RepeatedForce{"", rig, 400}.settings());
        const Endurance found = endureOn(rig, study, 90, 0.08);
        QVERIFY(found.paused);
        QCOMPARE_LT(found.ratio(), 1.1);
    }

    void aPauseIsToldSavedAndEnded() {
        Progress progress;
        Session straight(late());
        Session half = straight;
        straight.runTo(16'000, progress);
        const Simulation& run = straight.simulation;
        const LearningEffect effect = effectOf(run);
        QCOMPARE(effect.state, LearningState::Paused);
        QCOMPARE_GT(effect.removedPercent, -10);
        const std::size_t step =
            pausedLearningOf(run.regulator(), run.options().regulator.tuning.learning).value().step;
        QVERIFY(step > 1000 && step < 12'000);
        DL_VERIFY_CONTAINS(QString::fromStdString(effect.sentence), "since step " + QString::number(step));
        QCOMPARE(conditionNamed(reportOf(run).conditions, "learning").status, Status::Warning);

        const QTemporaryDir folder;
        const std::string file = folder.filePath("late.dls").toStdString();
        for (const std::size_t end : {std::size_t{2700}, step + 50}) {
            half.runTo(end, progress);
            QCOMPARE(saveSession(half, file, progress), "");
            half = loadSession(file, makePlant, progress);
        }
        half.runTo(16'000, progress);
        QVERIFY(csvOf(half.trace) == csvOf(straight.trace));
        QCOMPARE(effectOf(half.simulation).sentence, effect.sentence);

        half.simulation.change(Key::LearningAction, std::string("forget"));
        QVERIFY(!half.simulation.regulator().law().learningPause());
    }

    void aPayloadThatChangesIsLearnedAnew() {
        const Endurance found =
            endure(studyOf(example("payload",
                                   {"run.events=0:plant.constants.payload=0.2,3000:plant.constants.payload=-"
                                    "0.1,6000:plant.constants.payload=0.2"})),
                   50);
        QVERIFY(!found.paused);
        QCOMPARE_LT(found.ratio(), 0.25);
    }

    void thePapersPresetIsNotMonitored() {
        Simulation run(studyOf({"plant.name=sine", "preset=paper", "data.samples=300"}));
        KernelInverse literal = run.regulator().law().inverse();
        const Scaling& scaling = run.regulator().units().scaling;
        while (run.steps() < 10'000) {
            const StepRecord done = run.step();
            const Decision decision = literal.step(scaling.scaled(done.state), scaling.scaled(done.reference),
                                                   run.options().regulator.tuning);
            DL_VERIFY_NEAR(scaling.input.physical(decision.input), done.input, 1e-6);
        }
    }

    void theFigureIsThatOfTwoRuns() {
        const Texts events{"run.events=0:plant.constants.payload=0.2,900:plant.load=0.05"};
        Simulation run(studyOf(example("payload", events)));
        FrozenRepeat repeat(run);
        run.runTo(100, Progress());
        QCOMPARE(repeat.effectOn(run, Progress()).state, LearningState::Unknown);
        run.runTo(2400, Progress());
        QVERIFY(repeat.repeats(run) && !repeat.repeats(run.restarted()));
        const LearningEffect effect = repeat.effectOn(run, Progress());

        const Session frozen =
            finishedRun(example("payload", events).with(Key::LearningMode, std::string("frozen")));
        const auto lastThree = [](const Simulation& of) {
            const std::vector<double> errors = of.metrics().passErrorsPercent;
            return errors.at(9) + errors.at(10) + errors.at(11);
        };
        QCOMPARE(effect.state, LearningState::Helps);
        DL_VERIFY_NEAR(effect.removedPercent, 100 * (1 - lastThree(run) / lastThree(frozen.simulation)),
                       1e-9);
        QCOMPARE(effectOf(frozen.simulation).state, LearningState::Off);
        QCOMPARE(effectOf(finishedRun(example("tank")).simulation).state, LearningState::NothingToLearn);

        Simulation early(late());
        early.runTo(2000, Progress());
        QCOMPARE(effectOf(early).state, LearningState::Harms);
    }
};

DL_TEST_SUITE(EnduranceTest)

} // namespace dl::test

#include "endurance_test.moc"
