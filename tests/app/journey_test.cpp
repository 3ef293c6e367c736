#include "tests/app/user.h"

#include "widgets/plots/trace_plot.h"

namespace dl::test {

/// From data to a running loop, in the real window.
class JourneyTest : public QObject {
    Q_OBJECT

    static QString tankFile(const User& user) {
        runDirectLoop({"generate", "--example", "two-tank", "--out", user.path("rig.csv")});
        return user.path("rig.csv");
    }

    static void openData(User& user, const QString& file) {
        user.willName(file);
        user.click("Open data…");
        user.settle();
    }

private slots:
    void spaceRunsWhatTheCommandLineDoes() {
        User user;
        QCOMPARE(user.read("verdict"), "Guaranteed");
        QVERIFY(!user.window.isWindowModified());
        const QImage before = user.find<TracePlot>("Run").grab().toImage();
        user.runToTheEnd();
        QCOMPARE(user.session().trace.end(), 1200U);
        QVERIFY(user.find<TracePlot>("Run").grab().toImage() != before);
        QCOMPARE(user.read("verdict"), "Guaranteed");
        DL_VERIFY_CONTAINS(user.read("run status"), "Step 1200 of 1200");

        runDirectLoop({"simulate", "--example", "sine", "--trace", user.path("headless.csv")});
        QVERIFY(csvOf(user.session().trace) == readText(user.path("headless.csv").toStdString()));
    }

    void measuredFileByMouse() {
        DL_NEED_MEASUREMENTS();
        User user;
        openData(user, QString::fromStdString(measurementPath("tank2.csv")));
        auto& every = user.find("data.every");
        for (int click = 0; click < 2; ++click) {
            QTest::mouseClick(&every, Qt::LeftButton, {}, {every.width() - 5, 4});
        }
        user.settle();
        user.choose("reference.state", "lower");
        user.settle();
        user.click("Use these data");
        user.settle();
        user.runToTheEnd();
        QCOMPARE(user.session().settings.count(Key::DataEvery), 3U);
        QVERIFY(user.session().simulation.study().plant->fit->percent[1] >= 85);
        QVERIFY(user.session().simulation.metrics().settledErrorPercent <= 1);
        QCOMPARE(user.read("verdict"), "Operating region");
        DL_VERIFY_CONTAINS(user.read("run status"), "fitted plant");
    }

    void aDroneTracksOnItsDefaults() {
        DL_NEED_MEASUREMENTS();
        User user;
        openData(user, QString::fromStdString(measurementPath("quarter-drone.csv")));
        user.click("Use these data");
        user.settle();
        user.runToTheEnd();
        QVERIFY(user.session().simulation.metrics().settledErrorPercent < 2);
        QCOMPARE(user.read("verdict"), "Operating region");
        user.press(Qt::CTRL | Qt::Key_2);
        user.settle();
        DL_VERIFY_CONTAINS(user.read("model"), "Dead time");
    }

    void aRemedysButtonMendsItsCondition() {
        User user;
        user.type("stability.gamma_delta", "5");
        user.settle();
        QCOMPARE(user.read("verdict"), "Violated");
        user.click("fix gamma_delta");
        user.settle();
        QCOMPARE(user.read("verdict"), "Guaranteed");
    }

    void rolesCanBeCorrectedAndThePlantExchanged() {
        User user;
        openData(user, tankFile(user));
        user.choose("role 1", "not used");
        user.settle();
        user.choose("role 1", "state");
        user.settle();
        DL_VERIFY_CONTAINS(user.read("import summary"), "2000 samples");
        user.click("Use these data");
        user.settle();
        QCOMPARE(user.session().settings.texts(Key::DataStates), (Texts{"upper level", "lower level"}));
        QCOMPARE(user.find<QComboBox>("plant.name").findText("tank"), -1);
        user.choose("plant.name", "two-tank");
        user.settle();
        user.runToTheEnd();
        QVERIFY(user.session().simulation.metrics().settledErrorPercent < 1);
        user.press(Qt::CTRL | Qt::Key_2);
        user.settle();
        DL_VERIFY_CONTAINS(user.read("findings"), "An inverse can be learned");
    }

    void adviceAppliesWithOneClick() {
        DL_NEED_MEASUREMENTS();
        User user({.overrides = {"data.file=" + measurementPath("PRBS-FS500.csv").string(), "defaults=1"}});
        user.press(Qt::CTRL | Qt::Key_2);
        user.settle();
        user.click("Apply advice");
        user.settle();
        user.runToTheEnd();
        QVERIFY(user.session().simulation.metrics().settledErrorPercent < 1);
    }

    void violatedSigmaShowsAtOnceAndIsMended() {
        User user;
        auto& slider = user.find<QSlider>("stability.sigma.slider");
        QStringList verdicts;
        user.drag("stability.sigma.slider", {static_cast<double>(slider.value()) / slider.maximum(), 0.5},
                  {0.05, 0.5}, [&] { verdicts << user.read("verdict"); });
        QCOMPARE(verdicts.back(), "Violated");
        QVERIFY(!verdicts.contains("Undecided"));
        DL_VERIFY_CONTAINS(user.read("conditions"), "Raise σ into");
        user.runToTheEnd();
        QVERIFY(user.session().simulation.metrics().emptyStrips > 0);

        user.type("stability.sigma", "0,2");
        QCOMPARE(user.session().settings.number(Key::Sigma), 0.2);
        user.settle();
        QCOMPARE(user.read("verdict"), "Guaranteed");
    }

    void pausesStepsAndTakesEditsMidRun() {
        User user;
        user.pickFromMenu("Without end");
        user.press(Qt::Key_Space);
        const auto goOn = [&] {
            User::waitFor(
                [&, from = user.session().trace.end()] { return user.session().trace.end() > from + 3; },
                "further steps");
        };
        goOn();
        user.type("learning.window", "4");
        goOn();
        user.choose("reference.kind", "manual");
        user.settle();
        user.type("reference.value", "0.25");
        goOn();
        user.click("Plant constants and actuator");
        user.type("plant.constants.ripple", "0.3");
        goOn();
        user.press(Qt::Key_Space);
        const std::size_t paused = user.session().trace.end();
        user.press(Qt::Key_F10);
        User::waitFor([&] { return user.session().trace.end() > paused; }, "one step");
        user.settle();
        QCOMPARE(user.session().trace.end(), paused + 1);
        QCOMPARE(user.session().simulation.edits().size(), 4U);
        QCOMPARE(user.session().trace.value({Series::Target}, paused), 0.25);
        DL_VERIFY_CONTAINS(user.read("conditions"), "Guarantee void from step");
        QVERIFY(
            csvOf(finishedRun(user.session().simulation.replaySettings().with(Key::RunSteps, paused + 1.0))
                      .trace) == csvOf(user.session().trace));

        user.press(Qt::CTRL | Qt::Key_R);
        user.settle();
        QVERIFY(user.session().trace.empty());
        QCOMPARE(user.read("verdict"), "Guaranteed");
    }

    void aButtonRestoresTheChecksAfterThePlantChanged() {
        User user({.overrides = {"run.events=30:plant.gain=0.8,40:stability.sigma=1.1", "run.steps=60"}});
        user.runToTheEnd();
        user.click("Plant constants and actuator");
        user.type("plant.constants.ripple", "0.3");
        user.settle();
        QCOMPARE(user.read("verdict"), "Holds the changed plant");
        user.click("fix plant");
        user.settle();
        QCOMPARE(user.session().simulation.steps(), 0U);
        QCOMPARE(user.session().settings.texts(Key::RunEvents), Texts{"40: stability.sigma=1.1"});
        QVERIFY(user.session().settings.texts(Key::PlantConstants).empty());
        QCOMPARE(user.read("verdict"), "Guaranteed");
        user.press(Qt::CTRL | Qt::Key_Z);
        user.settle();
        QCOMPARE(user.session().simulation.steps(), 60U);
        QCOMPARE(user.session().settings.texts(Key::PlantConstants), Texts{"ripple=0.3"});
    }

    void aDivergingRunSaysWhy() {
        User user({.overrides = {"run.events=30:plant.load=900"}});
        user.runToTheEnd();
        DL_VERIFY_CONTAINS(user.read("message"), "diverged at step 31");
    }

    void changingPlantOrClosingMidRunIsSafe() {
        User user({.overrides = {"run.endless=true"}});
        user.choose("speed", "flat out");
        user.press(Qt::Key_Space);
        user.choose("plant.name", "three-tank");
        User::waitFor([&] { return user.session().trace.states() == 3 && user.session().trace.end() > 100; },
                      "the new plant to run");
        user.willAnswer("Discard");
        user.press(Qt::CTRL | Qt::Key_Q);
        QVERIFY(!user.window.isVisible());
    }

    void badInputNamesItsCauseAndKeepsTheWork() {
        User user;
        user.runToTheEnd();
        const std::string trace = csvOf(user.session().trace);
        const auto table = [](int rows, const QString& row) {
            QString text = "u,y\n";
            for (int index = 0; index < rows; ++index) {
                text += QString(index == 40 ? row : row.section(',', 0, 0) + ",%1")
                            .replace("%1", QString::number(index % 7)) +
                        "\n";
            }
            return text.toStdString();
        };
        for (const auto& [text, cause] : {std::pair{table(90, "1,%1"), "is constant"},
                                          {table(8, "%1,%1"), "Too few rows"},
                                          {table(90, "%1,oops"), "line 42"}}) {
            writeText(user.path("bad.csv").toStdString(), text);
            openData(user, user.path("bad.csv"));
            if (!user.find<QLineEdit>("data.states").text().contains('y') ||
                user.find<QLineEdit>("data.input").text() != "u") {
                user.type("data.states", "y");
                user.type("data.input", "u");
                user.settle();
            }
            DL_VERIFY_CONTAINS(user.read("import fault"), cause);
            QVERIFY(!user.find("Use these data").isEnabled());
            user.click("Cancel");
        }
        user.willAnswer("Discard");
        user.drop(user.path("gone.json"));
        QVERIFY(QApplication::activeModalWidget() == nullptr);
        DL_VERIFY_CONTAINS(user.read("message"), "does not exist");
        user.type("data.samples", "100000");
        user.settle();
        DL_VERIFY_CONTAINS(user.read("fault"), "“Samples” is “100000”");
        user.type("dictionary.coherence", "7");
        DL_VERIFY_CONTAINS(user.read("fault"), "must be a number from 0.05 to 0.999");
        user.click("Plant constants and actuator");
        user.type("input.min", "9");
        user.settle();
        DL_VERIFY_CONTAINS(user.read("fault"), "must be below");
        QVERIFY(csvOf(user.session().trace) == trace &&
                user.session().settings == settingsOf({"plant.name=sine"}));
    }

    void equationsAreCheckedAsTheyAreTyped() {
        User user;
        user.choose("plant.name", "typed equations…");
        user.type("equation text", "x+ = 0.5*x + gain*u");
        DL_VERIFY_CONTAINS(user.read("equation status"), "column 14");
        QCOMPARE(user.find<QPlainTextEdit>("equation text").extraSelections().at(0).cursor.selectedText(),
                 "gain");
        QVERIFY(!user.find("Use this plant").isEnabled());
        QTest::keyClicks(&user.find("equation text"), "; gain = 2");
        user.settle();
        user.click("Use this plant");
        user.settle();
        user.runToTheEnd();
        QCOMPARE(user.session().simulation.study().plant->constants.at(0).name, "gain");
        QVERIFY(user.session().simulation.metrics().settledErrorPercent < 1);
    }

    void escapeAsksBeforeDroppingEquations() {
        User user;
        user.choose("plant.name", "typed equations…");
        user.type("equation text", "x+ = mine");
        user.willAnswer("Keep editing");
        QTest::keyClick(&user.find("equation text"), Qt::Key_Escape);
        DL_VERIFY_CONTAINS(user.find<QPlainTextEdit>("equation text").toPlainText(), "mine");
        user.willAnswer("Discard");
        QTest::keyClick(&user.find("equation text"), Qt::Key_Escape);
        QVERIFY(QApplication::activeModalWidget() == nullptr);
    }

    void aNewPlantLeavesTheOldTuningBehind() {
        User user({.overrides = {"plant.name=tank", "learning.mode=frozen", "kernel.width=0.3"}});
        QCOMPARE(user.find<QToolButton>("More settings").text(), "More settings ● 1");
        user.click("More settings");
        QVERIFY(user.find<QToolButton>("Method").text().contains("●"));
        user.runToTheEnd();
        user.press(Qt::CTRL | Qt::Key_P);
        user.choose("plant.name", "duffing");
        user.settle();
        QVERIFY(user.session().settings == settingsOf({"plant.name=duffing"}) &&
                user.session().pinned.empty());
        QCOMPARE(user.find<QToolButton>("Method").text(), "Method");
        user.press(Qt::CTRL | Qt::Key_Z);
        user.settle();
        QCOMPARE(user.session().pinned.size(), 1U);
    }

    void usersTextStaysText() {
        User user({.overrides = {"title=<i>a</i>", "notes=<img src=x> & b"}});
        QCOMPARE(user.read("lesson"), "<i>a</i> – <img src=x> & b");
    }
};

DL_TEST_SUITE(JourneyTest)

} // namespace dl::test

#include "journey_test.moc"
