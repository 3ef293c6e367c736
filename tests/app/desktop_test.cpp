#include "tests/app/user.h"

#include "core/session/session_file.h"
#include "core/settings/scenario.h"
#include "core/settings/value.h"
#include "plants/registry.h"
#include "widgets/plots/trace_plot.h"

namespace dl::test {

/// Saving, undoing, recovering and exporting, in the real window.
class DesktopTest : public QObject {
    Q_OBJECT

    static Settings sine() { return settingsOf({"plant.name=sine"}); }
    static QDir recoveryFolder() {
        return QStandardPaths::writableLocation(QStandardPaths::AppLocalDataLocation) + "/recovery";
    }

private slots:
    void savedMidRunItGoesOnBitForBit() {
        User user({.example = "two-tank"});
        user.choose("speed", "10 steps/s");
        user.press(Qt::Key_Space);
        user.press(Qt::Key_F6);
        User::waitFor([&] { return user.session().trace.end() > 20; }, "some steps");
        user.press(Qt::CTRL | Qt::Key_4);
        user.willName(user.path("class"));
        user.press(Qt::CTRL | Qt::Key_S);
        user.settle();

        User pupil({.file = user.path("class.dls").toStdString()});
        QVERIFY(pupil.session().trace.end() > 20 && pupil.session().trace.end() < 1200);
        QCOMPARE(pupil.find<QTabWidget>("tabs").currentIndex(), 3);
        QVERIFY(pupil.window.windowTitle().startsWith("class") && !pupil.window.isWindowModified());
        pupil.runToTheEnd();
        QVERIFY(pupil.window.isWindowModified());
        QVERIFY(csvOf(pupil.session().trace) ==
                csvOf(finishedRun(settingsOf({"plant.name=two-tank"})).trace));
        QCOMPARE(SessionFiles::recentFiles().value(0), user.path("class.dls"));
    }

    void asksBeforeDiscarding() {
        User user;
        user.type("stability.sigma", "0.3");
        user.willAnswer("Cancel");
        user.press(Qt::CTRL | Qt::Key_N);
        user.settle();
        QCOMPARE(user.session().settings.number(Key::Sigma), 0.3);

        user.willAnswer("Save");
        user.willName(user.path("kept.dls"));
        user.pickFromMenu("duffing");
        user.settle();
        QCOMPARE(user.session().simulation.study().plant->name, "duffing");
        user.drop(user.path("kept.dls"));
        QCOMPARE(user.session().settings.number(Key::Sigma), 0.3);

        writeText(user.path("cut.dls").toStdString(),
                  readText(user.path("kept.dls").toStdString()).substr(0, 900));
        user.willName(user.path("cut.dls"));
        user.press(Qt::CTRL | Qt::Key_O);
        user.settle();
        DL_VERIFY_CONTAINS(user.read("message"), "truncated");
        QCOMPARE(user.session().settings.number(Key::Sigma), 0.3);
    }

    void oneDragIsOneUndoStep() {
        User user;
        user.window.findChild<QDockWidget*>("Map")->toggleViewAction()->trigger();
        user.settle();
        user.drag("Small map", {0.5, 0.6}, {0.8, 0.4});
        const Settings dragged = user.session().settings;
        QVERIFY(dragged.number(Key::Sigma) > 0.2 && dragged.number(Key::GammaDelta) > 0.1);
        user.drag("stability.gamma_delta.slider",
                  {user.find<QSlider>("stability.gamma_delta.slider").value() / 500.0, 0.5}, {0.1, 0.5});
        QCOMPARE(user.window.document().undoStack().count(), 2);
        user.find<TracePlot>("Run").setFocus();
        user.press(Qt::CTRL | Qt::Key_Z);
        QVERIFY(user.session().settings == dragged);
        user.press(Qt::CTRL | Qt::Key_Z);
        QVERIFY(user.session().settings == sine() && !user.window.isWindowModified());
        user.press(Qt::CTRL | Qt::SHIFT | Qt::Key_Z);
        QVERIFY(user.session().settings == dragged);
    }

    void undoCoversEverySettingOfTheForm() {
        User user({.overrides = {"data.samples=100"}});
        const Settings original = user.session().settings;
        for (QToolButton* fold :
             user.window.findChild<QDockWidget*>("Settings")->findChildren<QToolButton*>()) {
            if (!fold->isHidden() && !fold->isChecked()) {
                user.click(fold->objectName());
            }
        }
        user.settle();
        int covered = 0;
        for (const Setting& row : catalog()) {
            auto* control = user.window.findChild<QWidget*>(QString::fromStdString(row.name));
            if (control == nullptr || !control->isVisible() || !control->isEnabled()) {
                continue;
            }
            if (auto* menu = qobject_cast<QComboBox*>(control)) {
                user.choose(menu->objectName(), menu->itemText(menu->currentIndex() == 1 ? 0 : 1));
            } else if (row.kind == Kind::Flag) {
                user.click(control->objectName());
            } else {
                user.type(control->objectName(),
                          row.key == Key::RunEvents                                      ? "5: plant.load=1"
                          : row.key == Key::DataLevels                                   ? "1, -2, 0.5"
                          : row.key == Key::PlantSensors                                 ? "x"
                          : row.key == Key::ModelOrder                                   ? "1"
                          : row.kind == Kind::Count || row.key == Key::TuningSensitivity ? "33"
                                                                                         : "0.33");
            }
            user.settle();
            QVERIFY2(user.session().settings != original, row.name.c_str());
            user.press(Qt::CTRL | Qt::Key_Z);
            user.settle();
            QVERIFY2(user.session().settings == original, row.name.c_str());
            ++covered;
        }
        QVERIFY(covered >= 45);
    }

    void undoBringsBackTheRunThatAnEditEnded() {
        User user;
        user.runToTheEnd();
        user.choose("plant.name", "tank");
        user.settle();
        QVERIFY(user.session().trace.empty());
        user.press(Qt::CTRL | Qt::Key_Z);
        QCOMPARE(user.session().trace.end(), 1200U);
        QCOMPARE(user.session().simulation.study().plant->name, "sine");
    }

    void undoBringsBackTheRunThatSpaceRestarted() {
        User user({.overrides = {"run.events=300:stability.sigma=0.3"}});
        user.runToTheEnd();
        user.choose("speed", "10 steps/s");
        user.press(Qt::Key_Space);
        User::waitFor([&] { return user.session().trace.end() < 1200; }, "the new run");
        user.press(Qt::CTRL | Qt::Key_Z);
        user.settle();
        QCOMPARE(user.session().trace.end(), 1200U);
        QCOMPARE(user.session().simulation.edits().size(), 1U);
    }

    void undoWorksFromWithinAField() {
        User user;
        user.type("stability.sigma", "0.3");
        user.find("stability.sigma").setFocus();
        user.press(Qt::CTRL | Qt::Key_Z);
        QVERIFY(user.session().settings == sine());
    }

    void redoBringsBackTheRunThatUndoEnded() {
        User user;
        user.choose("plant.name", "tank");
        user.settle();
        user.runToTheEnd();
        user.press(Qt::CTRL | Qt::Key_Z);
        user.settle();
        user.press(Qt::CTRL | Qt::Key_Y);
        QCOMPARE(user.session().trace.end(), 1200U);
    }

    void undoDuringTrainingDropsOnlyThatEdit() {
        User user;
        user.type("stability.sigma", "0.3");
        user.type("data.samples", "50000");
        user.press(Qt::CTRL | Qt::Key_Z);
        user.settle();
        QVERIFY(user.session().settings == settingsOf({"stability.sigma=0.3"}, sine()));
    }

    void aSaveThatWaitsForTrainingWritesTheRightSession() {
        User user;
        user.willName(user.path("mine.dls"));
        user.press(Qt::CTRL | Qt::Key_S);
        user.settle();
        user.type("data.samples", "20000");
        user.press(Qt::CTRL | Qt::Key_S);
        user.pickFromMenu("tank");
        User::waitFor([&] { return user.session().settings.text(Key::PlantName) == "tank"; }, "the example");
        user.settle();
        Progress progress;
        QVERIFY(loadSession(user.path("mine.dls").toStdString(), makePlant, progress).settings ==
                settingsOf({"data.samples=20000"}, sine()));
    }

    void theFormFollowsEventsAndCanOverruleThem() {
        User user({.overrides = {"run.events=300:plant.gain=0.75"}});
        user.runToTheEnd();
        user.click("Plant constants and actuator");
        QCOMPARE(user.find<QLineEdit>("plant.gain").text(), "0.75");
        user.type("plant.gain", "1");
        QCOMPARE(user.session().simulation.options().plant.actuatorGain, 1.0);
    }

    void recoversAfterACrash() {
        {
            User user({.example = "tank"});
            user.runToTheEnd();
            User::waitFor(
                [] {
                    const QFileInfoList copies = recoveryFolder().entryInfoList({"*.dls"});
                    Progress progress;
                    return !copies.isEmpty() &&
                           loadSession(copies.front().filePath().toStdString(), makePlant, progress)
                                   .trace.end() == 1200;
                },
                "an autosave of the whole run");
            QVERIFY2(Autosave::findOrphans().isEmpty(), "A running program's copy is not on offer.");
            QCOMPARE(Autosave::nameIn(recoveryFolder().entryInfoList({"*.dls"}).front().filePath()), "tank");
            // What a crash leaves: a copy that no living process holds.
            QFile::copy(recoveryFolder().entryInfoList({"*.dls"}).front().filePath(),
                        recoveryFolder().filePath("crashed.dls"));
        }
        QCOMPARE(recoveryFolder().entryList({"*.dls"}), QStringList{"crashed.dls"});
        QVERIFY(User({}, "Later").session().trace.empty());
        User user({}, "Recover");
        QCOMPARE(user.session().trace.end(), 1200U);
        QVERIFY(user.window.isWindowModified() && user.window.windowTitle().startsWith("tank"));
    }

    void remembersAndResetsItsLayout() {
        {
            User user;
            user.window.findChild<QDockWidget*>("Stability checks")->close();
            user.press(Qt::CTRL | Qt::Key_Q);
        }
        User user;
        QVERIFY(user.window.findChild<QDockWidget*>("Stability checks")->isHidden());
        user.pickFromMenu("Reset layout");
        user.settle();
        QCOMPARE(user.read("verdict"), "Guaranteed");
        QSettings().clear();
    }

    void exportsTablesAndScenarios() {
        User user({.example = "tank"});
        user.type("stability.sigma", "0.5");
        user.runToTheEnd();
        for (const auto& [item, file] : {std::pair{"Trace as CSV…", "trace.csv"},
                                         {"Training data as CSV…", "data.csv"},
                                         {"Settings as a scenario…", "s.json"}}) {
            user.willName(user.path(file));
            user.pickFromMenu(item);
            user.settle();
        }
        runDirectLoop({"simulate", user.path("s.json"), "--trace", user.path("again.csv")});
        QVERIFY(readText(user.path("trace.csv").toStdString()) ==
                readText(user.path("again.csv").toStdString()));
        QCOMPARE(runDirectLoop({"inspect", user.path("data.csv")}).json()["columns"][0]["rows"].toInt(),
                 2001);
    }

    void exportsFiguresAtTheChosenSize() {
        User user;
        user.runToTheEnd();
        for (const QString format : {"PNG", "PDF", "SVG"}) {
            user.press(Qt::CTRL | Qt::Key_E);
            user.choose("figure", format == "SVG" ? "Run: Scaled estimates" : "Run: all plots");
            user.choose("format", format);
            user.type("width", "127");
            user.click("copy");
            user.willName(user.path("figure"));
            user.click("Save…");
            user.settle();
        }
        const QImage picture(user.path("figure.png"));
        QCOMPARE(picture.width(), 1500);
        QCOMPARE(QApplication::clipboard()->image().width(), 1500);
        DL_VERIFY_CONTAINS(QString::fromLatin1(readText(user.path("figure.pdf").toStdString())),
                           "/MediaBox [0 0 360");
        const QString drawing = QString::fromStdString(readText(user.path("figure.svg").toStdString()));
        QVERIFY(drawing.contains("width=\"127mm\"") && drawing.contains(">Scaled estimates<") &&
                !drawing.contains(">Dictionary<"));
    }

    void manualOpensOfflineAndItsLinksLeadSomewhere() {
        User user;
        user.press(Qt::Key_F1);
        auto* browser = user.find("manual").findChild<QTextBrowser*>();
        DL_VERIFY_CONTAINS(browser->toPlainText(), "guide");
        int sections = 0;
        for (const QFileInfo& page : QDir(":/docs").entryInfoList({"*.md"})) {
            const QString text =
                QString::fromStdString(readText(sourcePath("docs") / page.fileName().toStdString()));
            for (const QRegularExpressionMatch& link :
                 QRegularExpression(R"(\]\(([^)#:]*)#?([^):]*)\))").globalMatch(text)) {
                const QString file = link.captured(1).isEmpty() ? page.fileName() : link.captured(1);
                const QByteArray place = (page.fileName() + " → " + link.captured(0)).toUtf8();
                QVERIFY2(QFile::exists(":/docs/" + file), place);
                if (!link.captured(2).isEmpty()) {
                    browser->setSource(QUrl("qrc:/contents.md"));
                    browser->setSource(QUrl("qrc:/docs/" + file + "#" + link.captured(2)));
                    const QTextBlock heading = browser->textCursor().block();
                    QVERIFY2(heading.position() > 0 && heading.blockFormat().headingLevel() > 1, place);
                    QVERIFY2(browser->viewport()->rect().intersects(browser->cursorRect()), place);
                    ++sections;
                }
            }
        }
        QVERIFY(sections > 3);
    }
};

DL_TEST_SUITE(DesktopTest)

} // namespace dl::test

#include "desktop_test.moc"
