#include "tests/app/lesson_screen.h"

#include "app/examples.h"
#include "core/settings/lesson.h"

namespace dl::test {

/// Every claim of every lesson, and the classroom's controls.
class LessonsTest : public QObject {
    Q_OBJECT

    using Previews = std::vector<std::shared_ptr<const PreviewRun>>;

    static void presentAtTheProjector(User& user) {
        user.press(Qt::Key_F9);
        user.window.resize(1024, 768);
        user.settle();
    }

    static void turnPage(User& user, Qt::Key key) {
        user.press(key);
        user.settle();
    }

    static double settledError(const Previews& runs, std::size_t step) {
        return runs[step]->metrics.settledErrorPercent;
    }

    /// What each lesson says without a figure, of the runs that its steps showed.
    static std::map<std::string, bool (*)(const Previews&)> claimsInWords() {
        return {
            // AlgorithmViewTest holds its steps against the drawings.
            {"lesson-0-algorithm",
             [](const Previews& runs) {
                 return runs[0]->study->settings.text(Key::Preset) == "paper" &&
                        !runs[0]->study->shapesReference;
             }},
            {"lesson-13-region",
             [](const Previews& runs) {
                 const auto angles = [&](std::size_t step) {
                     return reportOf(runs[step]->run).stateBounds.at(0).width();
                 };
                 return reportOf(runs[0]->run).proof == Proof::Region &&
                        reportOf(runs[0]->run).evaluation.sigma != Status::Pass &&
                        angles(1) > 1.05 * angles(0) && reportOf(runs[2]->run).stateBounds.empty() &&
                        runs[0]->metrics.meanErrorPercent < 3;
             }},
            {"lesson-1-guaranteed",
             [](const Previews& runs) {
                 return runs[1]->metrics.emptyStrips == 0 &&
                        runs[2]->trace.record(50).strip.width() < runs[1]->trace.record(50).strip.width();
             }},
            {"lesson-2-sigma",
             [](const Previews& runs) {
                 const auto evaluated = [&](std::size_t step) {
                     return reportOf(runs[step]->run).evaluation;
                 };
                 return runs[1]->metrics.emptyStrips == runs[1]->trace.end() &&
                        evaluated(1).sigma == Status::Fail && evaluated(1).gammaDelta == Status::Pass &&
                        runs[2]->metrics.dictionary == 1 && evaluated(3).gammaDelta == Status::Fail;
             }},
            {"lesson-3-plant-change",
             [](const Previews& runs) {
                 return settledError(runs, 0) < 0.5 && settledError(runs, 1) > 3 &&
                        settledError(runs, 2) < 0.5;
             }},
            {"lesson-4-coherence",
             [](const Previews& runs) {
                 return runs[1]->metrics.rmsError < runs[0]->metrics.rmsError / 2 &&
                        runs[2]->metrics.rmsError > 0.9 * runs[1]->metrics.rmsError;
             }},
            {"lesson-5-little-data",
             [](const Previews& runs) {
                 return !runs[0]->study->analysis->evidence.holdOut.isTelling() &&
                        reportOf(runs[1]->run).evaluation.d0.upper <
                            reportOf(runs[0]->run).evaluation.d0.lower / 2;
             }},
            {"lesson-6-strip",
             [](const Previews& runs) { return settledError(runs, 0) > 20 && settledError(runs, 1) < 0.5; }},
            {"lesson-7-dead-time",
             [](const Previews& runs) {
                 return runs.back()->metrics.meanErrorPercent >= 1.2 * runs[2]->metrics.meanErrorPercent;
             }},
            {"lesson-8-profile",
             [](const Previews& runs) {
                 return std::ranges::count(reportOf(runs[1]->run).conditions, "profile", &Condition::name) ==
                        0;
             }},
            {"lesson-9-memory",
             [](const Previews& runs) {
                 const Numbers& frozen = runs[0]->metrics.passErrorsPercent;
                 const Numbers& forgetting = runs[2]->metrics.passErrorsPercent;
                 return frozen.back() > 0.95 * frozen[1] &&
                        runs[1]->metrics.passErrorsPercent.back() < frozen.back() / 3 &&
                        forgetting[8] > 2 * forgetting[7] && forgetting[11] < 0.6 * forgetting[8];
             }},
            {"lesson-10-retraining",
             [](const Previews& runs) {
                 return runs[0]->run.retrainer().check().hunts && !runs[1]->run.retrainer().check().hunts;
             }},
            {"lesson-12-requirements",
             [](const Previews& runs) {
                 const auto highest = [&](std::size_t step) {
                     return runs[step]->trace.extremes({Series::State}, 0, runs[step]->trace.end()).upper;
                 };
                 const auto met = [&](std::size_t step) {
                     return std::ranges::all_of(reportOf(runs[step]->run).requirements, &Requirement::met);
                 };
                 return highest(0) > 82 &&
                        conditionNamed(reportOf(runs[0]->run).conditions, "rig.max").status ==
                            Status::Warning &&
                        std::max({highest(1), highest(2), highest(3), highest(4)}) <= 80 &&
                        runs[3]->metrics.inputEffort < runs[2]->metrics.inputEffort && met(4) && !met(5);
             }},
            {"lesson-11-margins",
             [](const Previews& runs) { return settledError(runs, 4) > 50 && settledError(runs, 5) < 5; }}};
    }

private slots:
    void cleanup() {
        Theme::instance().setLook({});
        QSettings().clear();
    }

    void aClickerLeadsThroughEveryLessonAndAllThatIsCitedIsOnScreen() {
        User user({.example = "lesson-0-algorithm"});
        presentAtTheProjector(user);
        const auto placeOfNext = [&] {
            return QRect(user.find("Next").mapTo(&user.window, QPoint()), user.find("Next").size());
        };
        const QRect place = placeOfNext();
        QStringList faults;
        for (const Example& lesson : examples()) {
            Previews runs;
            for (std::size_t step = 1; step <= lesson.settings.texts(Key::LessonSteps).size(); ++step) {
                const QString where =
                    QString::fromStdString(lesson.name) + ", step " + QString::number(step) + ": ";
                QCOMPARE(user.session().settings.text(Key::Title), lesson.settings.text(Key::Title));
                QVERIFY(user.window.previews().isCurrent());
                QCOMPARE(user.window.size(), QSize(1024, 768));
                QCOMPARE(placeOfNext(), place);
                // The Run tab leaves a pause between two previews.
                const bool founded =
                    QTest::qWaitFor([&] { return unfoundedCitations(user).isEmpty(); }, 10'000);
                for (const QString& fault :
                     (founded ? QStringList() : unfoundedCitations(user)) + user.clippedButtons()) {
                    faults << where + fault;
                }
                runs.push_back(user.window.previews().preview());
                turnPage(user, Qt::Key_PageDown);
            }
            if (lesson.kind == ExampleKind::Lesson && !claimsInWords().at(lesson.name)(runs)) {
                faults << QString::fromStdString(lesson.name) + ": a claim in words";
            }
        }
        QVERIFY2(faults.isEmpty(), qPrintable(faults.join('\n')));
        QVERIFY(user.session().settings == exampleSettings("first-run"));
    }

    void aCitationThatIsNotOnScreenIsFound() {
        User user(
            {.example = "sine",
             .overrides = {"lesson.steps=At step 300 the estimates settle and the mean error is above 9%."}});
        presentAtTheProjector(user);
        QCOMPARE(unfoundedCitations(user).size(), 3);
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
    }

    void backRestoresTheStepsSettingsEvenAfterSaving() {
        User user({.example = "lesson-2-sigma"});
        const Settings first = user.session().settings;
        presentAtTheProjector(user);
        QVERIFY(user.find("plant drawing").width() >= 280);
        QVERIFY_THROWS_EXCEPTION(std::runtime_error, user.find("learning.window"));
        user.runToTheEnd();
        user.click("Next");
        user.settle();
        const Settings second = user.session().settings;
        QCOMPARE(user.read("verdict"), "Violated");
        turnPage(user, Qt::Key_F8);
        user.type("stability.gamma_delta", "0.2");
        user.click("Back");
        user.settle();
        DL_VERIFY_CONTAINS(user.read("lesson step"), "(2 of 4)");
        QVERIFY(user.session().settings == second);

        user.willName(user.path("class.dls"));
        turnPage(user, Qt::Key_PageDown);
        user.press(Qt::CTRL | Qt::Key_S);
        user.settle();
        User later({.file = user.path("class.dls").toStdString()});
        DL_VERIFY_CONTAINS(later.read("lesson step"), "(3 of 4)");
        for (int presses = 0; presses < 3; ++presses) {
            turnPage(later, Qt::Key_PageUp);
        }
        QVERIFY(later.session().settings == first);
    }

    void aLessonIsNoReasonToAskAboutSaving() {
        User user({.example = "lesson-2-sigma"});
        turnPage(user, Qt::Key_PageDown);
        user.press(Qt::CTRL | Qt::Key_Q);
        QVERIFY(!user.window.isVisible());
    }

    void aGuaranteeStandsBesideNothingThatDeniesIt() {
        User user({.example = "lesson-2-sigma"});
        turnPage(user, Qt::Key_PageDown);
        turnPage(user, Qt::Key_PageDown);
        QCOMPARE(user.read("verdict"), "Guaranteed");
        QVERIFY(!user.read("conditions").contains("unstable"));
        QVERIFY_THROWS_EXCEPTION(std::runtime_error, user.find("spoilers"));
        user.press(Qt::CTRL | Qt::Key_2);
        user.settle();
        DL_VERIFY_CONTAINS(user.read("findings"), "The data are not at fault");
    }

    void aFaultyStepIsRefusedWithItsNumber() {
        for (const auto& [step, cause] : {std::pair{"two => show=bode", "in step 2: there is no view “bode”"},
                                          {"two => at=1.5", "in step 2: at is “1.5”"},
                                          {"two => at=-1", "must be a step from 0"}}) {
            try {
                lessonSteps(Settings().with(Key::LessonSteps, Texts{"one", step}));
                QFAIL("It was accepted.");
            } catch (const InputError& fault) {
                DL_VERIFY_CONTAINS(QString(fault.what()), cause);
            }
        }
    }
};

DL_TEST_SUITE(LessonsTest)

} // namespace dl::test

#include "lessons_test.moc"
