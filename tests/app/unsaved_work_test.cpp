#include "tests/app/user.h"

#include "core/session/session_file.h"
#include "plants/registry.h"
#include "widgets/plots/sweep_plot.h"

namespace dl::test {

/// Holds back the result of one training for longer than autosave pauses.
struct SlowTraining : QObject {
    bool wasSlow = false;

    bool eventFilter(QObject* watched, QEvent* event) override {
        const auto* job = qobject_cast<Job*>(watched);
        if (event->type() == QEvent::MetaCall && job != nullptr && job->title() == "Training" &&
            !std::exchange(wasSlow, true)) {
            QTest::qWait(4000);
        }
        return false;
    }
};

/// The window loses and overwrites nothing without a question.
class UnsavedWorkTest : public QObject {
    Q_OBJECT

    static Source small() { return {.overrides = {"plant.name=sine", "data.samples=300", "run.steps=100"}}; }

    static QDir recoveryFolder() {
        return QStandardPaths::writableLocation(QStandardPaths::AppLocalDataLocation) + "/recovery";
    }

    static Session sessionIn(const QString& file) {
        Progress progress;
        return loadSession(file.toStdString(), makePlant, progress);
    }

    static bool anyCopy(const std::function<bool(const Session&)>& matches) {
        return std::ranges::any_of(recoveryFolder().entryInfoList({"*.dls"}), [&](const QFileInfo& copy) {
            return matches(sessionIn(copy.filePath()));
        });
    }

    static void pinARun(User& user) {
        user.runToTheEnd();
        user.press(Qt::CTRL | Qt::Key_P);
        user.settle();
    }

    static QString saveAs(User& user, const QString& name) {
        user.willName(user.path(name));
        user.press(Qt::CTRL | Qt::Key_S);
        user.settle();
        return user.path(name);
    }

    static void choosePlant(User& user, const QString& plant) {
        user.choose("plant.name", plant);
        user.settle();
    }

    /// The window hears of its end only when it next handles events.
    static void startSweep(User& user) {
        user.press(Qt::CTRL | Qt::Key_6);
        user.click("Run sweep");
    }

    /// It outlasts any test.
    static void startEndlessSweep(User& user) {
        user.press(Qt::CTRL | Qt::Key_6);
        user.type("seeds", "100");
        user.choose("second setting", "Window");
        user.click("Run sweep");
    }

    /// Does the action, gives these answers in turn, and returns the questions.
    static QString questionsOn(const std::function<void()>& action, QStringList answers) {
        QStringList questions;
        QTimer doorman;
        connect(&doorman, &QTimer::timeout, [&] {
            if (auto* box = qobject_cast<QMessageBox*>(QApplication::activeModalWidget())) {
                questions << box->text();
                const QString answer = answers.isEmpty() ? "Cancel" : answers.takeFirst();
                for (QAbstractButton* button : box->buttons()) {
                    if (button->text().remove('&') == answer) {
                        QTest::mouseClick(button, Qt::LeftButton);
                    }
                }
            }
        });
        doorman.start(5);
        action();
        return questions.join('\n');
    }

    static QString questionsOnQuitting(User& user, const QStringList& answers) {
        return questionsOn([&] { user.press(Qt::CTRL | Qt::Key_Q); }, answers);
    }

private slots:
    void cleanup() {
        recoveryFolder().removeRecursively();
        QSettings().clear();
    }

    void anotherDataFileStartsAnUntitledSession() {
        User user(small());
        pinARun(user);
        startSweep(user);
        user.settle();
        const std::string first = saveAs(user, "first.dls").toStdString();
        const std::string saved = readText(first);

        user.drop(QString::fromStdString(sourcePath("tests/data/clean.csv")));
        user.click("Use these data");
        user.settle();
        QVERIFY(user.window.windowTitle().startsWith("clean"));
        const QString second = saveAs(user, "second.dls");
        QVERIFY(readText(first) == saved);
        QVERIFY(sessionIn(second).settings.usesDataFile());
        QCOMPARE(questionsOnQuitting(user, {}), "");
    }

    void aSaveThatWaitsForAnotherPlantSparesTheOldFile() {
        User user(small());
        pinARun(user);
        const QString first = saveAs(user, "first.dls");
        user.choose("plant.name", "tank");
        const QString second = saveAs(user, "second.dls");
        QCOMPARE(sessionIn(first).pinned.size(), 1U);
        QCOMPARE(sessionIn(second).settings.text(Key::PlantName), "tank");
    }

    void onlyTheSessionThatWasLeftGetsItsFileBack() {
        User user(small());
        pinARun(user);
        saveAs(user, "first.dls");
        choosePlant(user, "tank");
        user.press(Qt::CTRL | Qt::Key_Z);
        user.settle();
        QVERIFY(user.window.windowTitle().startsWith("first") && !user.window.isWindowModified());
        choosePlant(user, "tank");
        choosePlant(user, "sine");
        QVERIFY(user.session().trace.empty() && user.window.windowTitle().startsWith("sine"));
    }

    void runsLeftWithAnotherPlantCanStillBeSaved() {
        User user(small());
        pinARun(user);
        choosePlant(user, "tank");
        saveAs(user, "tank.dls");
        QVERIFY2(anyCopy([](const Session& copy) { return copy.pinned.size() == 1; }),
                 "A crash would lose them.");
        DL_VERIFY_CONTAINS(questionsOnQuitting(user, {"Cancel"}), "“sine”, which you left");
        QVERIFY(user.window.isVisible());
        user.willName(user.path("left.dls"));
        questionsOnQuitting(user, {"Save"});
        User::waitFor([&] { return !user.window.isVisible(); }, "the window to close");
        const Session left = sessionIn(user.path("left.dls"));
        QVERIFY(left.pinned.size() == 1 && left.trace.end() == 100);
        QVERIFY(recoveryFolder().entryList({"*.dls"}).isEmpty());
    }

    void overridesThatEndTheSavedRunMakeAnUntitledSession() {
        User user(small());
        user.runToTheEnd();
        const QString first = saveAs(user, "first.dls");
        User other({.file = first.toStdString(), .overrides = {"data.samples=200"}});
        saveAs(other, "second.dls");
        QCOMPARE(sessionIn(first).trace.end(), 100U);
    }

    void aFileChangedElsewhereIsNotOverwrittenUnasked() {
        User user(small());
        const QString file = saveAs(user, "shared.dls");
        QCOMPARE(runDirectLoop({"simulate", file, "--save", file}).status, 0);
        const auto save = [&] {
            user.press(Qt::CTRL | Qt::Key_S);
            user.settle();
        };
        DL_VERIFY_CONTAINS(questionsOn(save, {"Cancel"}), "has changed");
        QCOMPARE(sessionIn(file).trace.end(), 100U);
        questionsOn(save, {"Replace"});
        QVERIFY(sessionIn(file).trace.empty());
        QCOMPARE(questionsOn(save, {}), "");
    }

    void autoTuneLeavesASweepAlone() {
        User user(small());
        startSweep(user);
        user.click("Auto-tune");
        DL_VERIFY_CONTAINS(user.read("sweep status"), "Sweeping is still under way");
        user.settle();
        QCOMPARE(user.find<SweepPlot>("Sweep").sweep().points.size(), 6U);

        user.click("Auto-tune");
        user.click("Run sweep");
        user.settle();
        DL_VERIFY_CONTAINS(user.read("sweep status"), "Auto-tune made");
        QCOMPARE(user.find<SweepPlot>("Sweep").sweep().points.size(), 6U);
    }

    void aRunningSweepIsAskedAbout() {
        User user({.overrides = {"plant.name=sine", "run.steps=1000000"}});
        startEndlessSweep(user);
        DL_VERIFY_CONTAINS(questionsOnQuitting(user, {"Cancel"}), "Sweeping is still under way");
        DL_VERIFY_CONTAINS(questionsOn([&] { user.press(Qt::CTRL | Qt::Key_N); }, {"Cancel"}), "Sweeping");
        user.choose("plant.name", "tank");
        User::waitFor([&] { return !user.window.document().isTraining(); }, "the other plant");
        DL_VERIFY_CONTAINS(questionsOnQuitting(user, {"Discard", "Discard"}), "Sweeping is still under way");
        QVERIFY(!user.window.isVisible());
    }

    void resultsNeverLandWithAnotherPlant() {
        User user(small());
        choosePlant(user, "tank");
        user.runToTheEnd();
        user.press(Qt::CTRL | Qt::Key_Z);
        user.settle();
        user.press(Qt::CTRL | Qt::Key_5);
        user.click("Run baselines");
        startSweep(user);
        // Redo brings a kept run back at once, so before any result.
        user.press(Qt::CTRL | Qt::Key_Y);
        user.settle();
        QVERIFY(user.session().pinned.empty() && user.find<SweepPlot>("Sweep").sweep().points.empty());
        DL_VERIFY_CONTAINS(questionsOnQuitting(user, {"Discard", "Cancel"}), "“sine”, which you left");
        user.press(Qt::CTRL | Qt::Key_Z);
        user.settle();
        QCOMPARE(user.find<SweepPlot>("Sweep").sweep().points.size(), 6U);
    }

    void autosaveSeesAnEditThatWasTrainedMeanwhile() {
        User user(small());
        SlowTraining slow;
        qApp->installEventFilter(&slow);
        user.type("data.samples", "400");
        user.settle();
        QVERIFY(slow.wasSlow);
        User::waitFor(
            [] {
                return anyCopy(
                    [](const Session& copy) { return copy.settings.count(Key::DataSamples) == 400; });
            },
            "a copy with the edit");
    }

    void textThatIsStillBeingTypedCounts() {
        User user(small());
        const QString file = saveAs(user, "typed.dls");
        user.find("stability.sigma").setFocus();
        QTest::keyClicks(&user.find("stability.sigma"), "0.3");
        DL_VERIFY_CONTAINS(questionsOnQuitting(user, {"Cancel"}), "Save the changes");
        user.click("Run length, events and notes");
        user.settle();
        user.find("run.events").setFocus();
        QTest::keyClicks(&user.find("run.events"), "5: plant.load=1");
        user.press(Qt::CTRL | Qt::Key_S);
        User::waitFor([&] { return !sessionIn(file).settings.texts(Key::RunEvents).empty(); },
                      "the typed event");
    }

    void aRunPinnedInALessonIsWork() {
        User user({.example = "lesson-2-sigma"});
        pinARun(user);
        DL_VERIFY_CONTAINS(questionsOnQuitting(user, {"Cancel"}), "Save the changes");
    }

    void removingAPinnedRunAsks() {
        User user(small());
        pinARun(user);
        user.press(Qt::CTRL | Qt::Key_5);
        auto& table = user.find<QTableWidget>("comparison table");
        QTest::mouseClick(table.viewport(), Qt::LeftButton, {},
                          table.visualItemRect(table.item(0, 1)).center());
        DL_VERIFY_CONTAINS(questionsOn([&] { user.click("Remove selected"); }, {"Cancel"}), "“run 1”");
        QCOMPARE(user.session().pinned.size(), 1U);
    }

    void quittingWaitsForAnExport() {
        User user(small());
        saveAs(user, "quiet.dls");
        user.willName(user.path("data.csv"));
        user.pickFromMenu("Training data as CSV…");
        user.window.close();
        QVERIFY(user.window.isVisible());
        User::waitFor([&] { return !user.window.isVisible(); }, "the window to close");
        QVERIFY(QFile::exists(user.path("data.csv")));
    }

    void exportingCSparesAHandWrittenHeader() {
        User user(small());
        writeText(user.path("pump.txt").toStdString(), "");
        writeText(user.path("pump.h").toStdString(), "mine");
        user.willName(user.path("pump.txt"));
        const auto exportC = [&] {
            user.pickFromMenu("Controller as C…");
            User::waitFor([&] { return user.find("Save…").isEnabled(); }, "the cut");
            user.click("Save…");
            user.settle();
        };
        DL_VERIFY_CONTAINS(questionsOn(exportC, {"Yes", "Cancel"}), "pump.h, which exists");
        QCOMPARE(readText(user.path("pump.h").toStdString()), "mine");
    }

    void anExceptionThatEndsTheProgramLeavesTheCopy() {
        try {
            User user(small());
            pinARun(user);
            User::waitFor([] { return anyCopy([](const Session& copy) { return !copy.pinned.empty(); }); },
                          "a copy");
            throw std::bad_alloc();
        } catch (const std::bad_alloc&) {
            QCOMPARE(User({}, "Recover").session().pinned.size(), 1U);
        }
    }

    void everyCrashedSessionIsOffered() {
        Progress progress;
        recoveryFolder().mkpath(".");
        for (const char* name : {"a.dls", "b.dls"}) {
            saveSession(finishedRun(settingsOf({"plant.name=sine", "data.samples=100", "run.steps=7"})),
                        recoveryFolder().filePath(name).toStdString(), progress);
        }
        std::size_t steps = 0;
        questionsOn([&] { steps = User().session().trace.end(); }, {"Later", "Recover"});
        QCOMPARE(steps, 7U);
    }
};

DL_TEST_SUITE(UnsavedWorkTest)

} // namespace dl::test

#include "unsaved_work_test.moc"
