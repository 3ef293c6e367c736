#include "tests/app/user.h"

#include "app/examples.h"
#include "core/settings/lesson.h"
#include "core/stability/map.h"
#include "widgets/plots/trace_plot.h"

namespace dl::test {

/// Every claim of every lesson, and the classroom's controls.
class LessonsTest : public QObject {
    Q_OBJECT

    /// The run of each step, with the changes of that step and of those before it.
    static std::vector<Session> runsOf(const char* name) {
        Settings settings = exampleSettings(name);
        std::vector<Session> runs;
        for (const LessonStep& step : lessonSteps(settings)) {
            for (const Assignment& change : step.changes) {
                settings.assign(change.name + "=" + change.text);
            }
            runs.push_back(finishedRun(settings));
        }
        return runs;
    }
    static Verdict verdictOf(const Session& run) { return reportOf(run.simulation).verdict; }
    static Metrics metricsOf(const Session& run) { return run.simulation.metrics(); }
    static double settledError(const Session& run) { return metricsOf(run).settledErrorPercent; }

private slots:
    void oneIsGuaranteed() {
        const auto runs = runsOf("lesson-1-guaranteed");
        QVERIFY(verdictOf(runs[1]) == Verdict::Guaranteed && settledError(runs[1]) < 1);
        QCOMPARE(metricsOf(runs[1]).emptyStrips, 0U);
        QCOMPARE(verdictOf(runs[2]), Verdict::Guaranteed);
        QVERIFY(runs[2].trace.record(50).strip.width() < runs[1].trace.record(50).strip.width());
    }

    void twoBoundsSigmaOnBothSides() {
        const auto runs = runsOf("lesson-2-sigma");
        QVERIFY(verdictOf(runs[0]) == Verdict::Violated && metricsOf(runs[0]).emptyStrips > 300);
        QVERIFY(verdictOf(runs[1]) == Verdict::Guaranteed && metricsOf(runs[1]).emptyStrips == 0);
        const Report large = reportOf(runs[2].simulation);
        QVERIFY(large.verdict != Verdict::Guaranteed && large.evaluation.dataRange == Status::Fail &&
                settledError(runs[2]) < 1);
        QCOMPARE(conditionNamed(large.conditions, "protection").status, Status::Warning);
    }

    void threeLearnsTheWeakerPump() {
        const auto runs = runsOf("lesson-3-plant-change");
        QVERIFY(runs[0].simulation.plantChangedAt() == 300U && settledError(runs[0]) < 0.5);
        QVERIFY(settledError(runs[1]) >= 10 * settledError(runs[0]));
        QVERIFY(settledError(runs[2]) < 0.5);
    }

    void fourTradesCentresForError() {
        const auto runs = runsOf("lesson-4-coherence");
        const Metrics coarse = metricsOf(runs[0]);
        const Metrics usual = metricsOf(runs[1]);
        const Metrics fine = metricsOf(runs[2]);
        QVERIFY(coarse.dictionary < 20 && usual.dictionary > 45 && usual.dictionary < 55 &&
                fine.dictionary > 300);
        QVERIFY(usual.rmsError < coarse.rmsError / 2 && fine.rmsError > 0.9 * usual.rmsError);
    }

    void fiveNeedsMoreData() {
        const auto runs = runsOf("lesson-5-little-data");
        const Simulation& few = runs[0].simulation;
        const StabilityMap map = mapVerdicts(few.study().analysis, few.premises());
        QVERIFY(!few.study().analysis->evidence.holdOut.isTelling());
        QVERIFY(std::ranges::count(map.cells, Verdict::Guaranteed) == 0 && settledError(runs[0]) < 1);
        QCOMPARE(verdictOf(runs[1]), Verdict::Guaranteed);
        QVERIFY(reportOf(runs[1].simulation).evaluation.d0.upper < reportOf(few).evaluation.d0.lower / 2);
    }

    void sixIsSavedByTheStrip() {
        const auto runs = runsOf("lesson-6-strip");
        QVERIFY(settledError(runs[0]) > 20 && settledError(runs[1]) < 0.5);
    }

    void sevenNeedsTheObserver() {
        const auto runs = runsOf("lesson-7-dead-time");
        QCOMPARE(runs[1].simulation.study().identification->model.wholeDelay(), 16U);
        QVERIFY(metricsOf(runs[0]).meanErrorPercent > 20 && metricsOf(runs[1]).meanErrorPercent < 6);
        QVERIFY(metricsOf(runs[2]).meanErrorPercent >= 1.2 * metricsOf(runs[1]).meanErrorPercent);
    }

    void eightLooksAhead() {
        const auto runs = runsOf("lesson-8-profile");
        QVERIFY(metricsOf(runs[0]).meanErrorPercent > 5 && metricsOf(runs[1]).meanErrorPercent < 0.5);
        QCOMPARE(std::ranges::count(reportOf(runs[1].simulation).conditions, "profile", &Condition::name), 0);
        QCOMPARE(conditionNamed(reportOf(runs[2].simulation).conditions, "profile").status, Status::Warning);
    }

    void nineGetsBetterWithEveryPass() {
        const auto runs = runsOf("lesson-9-memory");
        const Numbers frozen = metricsOf(runs[0]).passErrorsPercent;
        QVERIFY(frozen.back() > 0.95 * frozen[1] &&
                metricsOf(runs[1]).passErrorsPercent.back() < frozen.back() / 3);
        const Numbers forgetting = metricsOf(runs[2]).passErrorsPercent;
        QVERIFY(forgetting[8] > 2 * forgetting[7] && forgetting[11] < 0.6 * forgetting[8]);
    }

    void tenStopsHuntingOnceRetrained() {
        const auto runs = runsOf("lesson-10-retraining");
        QVERIFY(runs[0].simulation.retrainer().check().hunts &&
                !runs[1].simulation.retrainer().check().hunts);
        DL_VERIFY_CONTAINS(
            QString::fromStdString(runs[1].simulation.retrainer().changes().front().description), "gain ×");
    }

    void fewDataLearnInTheLoop() {
        const Trace trace = finishedRun(exampleSettings("few-data")).trace;
        const auto meanOver = [&](Series series, std::size_t swing) {
            double sum = 0;
            for (std::size_t step = 300 * swing + 1; step < 300 * (swing + 1); ++step) {
                sum += std::abs(trace.value({series}, step));
            }
            return sum;
        };
        for (const Series error : {Series::Error, Series::InverseError}) {
            QVERIFY(meanOver(error, 1) < meanOver(error, 0) && meanOver(error, 3) < meanOver(error, 1));
        }
        QVERIFY(trace.record(1199).dictionary > 2 * trace.record(0).dictionary);
        QVERIFY(trace.record(1199).delta > 2 * trace.record(30).delta);
        QVERIFY(trace.record(1199).delta > 1.2 * trace.record(150).delta);
    }

    void aTeacherStepsThroughALessonAtTheProjector() {
        User user({.example = "lesson-2-sigma"});
        user.press(Qt::Key_F9);
        user.window.resize(1024, 768);
        user.settle();
        QCOMPARE(user.window.size(), QSize(1024, 768));
        QCOMPARE(user.read("verdict"), "Violated");
        QVERIFY(user.find("plant drawing").width() >= 280);
        QVERIFY_THROWS_EXCEPTION(std::runtime_error, user.find("learning.window"));
        user.runToTheEnd();
        user.click("Next");
        DL_VERIFY_CONTAINS(user.read("lesson step"), "(2 of 3)");
        user.click("Make the change");
        user.settle();
        QCOMPARE(user.find<QLineEdit>("stability.sigma").text(), "0.1");
        QCOMPARE(user.read("verdict"), "Guaranteed");
        user.press(Qt::Key_F9);
        user.press(Qt::CTRL | Qt::Key_Q);
        QVERIFY2(!user.window.isVisible(), "A lesson is no reason to ask about saving.");
        QSettings().clear();
    }
};

DL_TEST_SUITE(LessonsTest)

} // namespace dl::test

#include "lessons_test.moc"
