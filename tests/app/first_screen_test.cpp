#include "tests/app/user.h"

#include "widgets/look/symbol_text.h"
#include "widgets/plots/trace_plot.h"

namespace dl::test {

/// What a newcomer meets: the first screen, the tutorial's first steps, and what stays out of the way.
class FirstScreenTest : public QObject {
    Q_OBJECT

    static bool isShown(User& user, const QString& name) {
        return std::ranges::any_of(user.window.findChildren<QWidget*>(name), [](const QWidget* widget) {
            return widget->isVisible() && widget->visibleRegion().boundingRect() == widget->rect();
        });
    }

    /// Every button, field, slider and tab outside the menu bar.
    static int controlsInView(User& user) {
        int count = 0;
        for (const QWidget* widget : user.window.findChildren<QWidget*>()) {
            const auto* tabs = qobject_cast<const QTabBar*>(widget);
            const bool control = widget->inherits("QAbstractButton") || widget->inherits("QLineEdit") ||
                                 widget->inherits("QComboBox") || widget->inherits("QAbstractSlider");
            count += widget->visibleRegion().isEmpty() ? 0
                     : tabs != nullptr                 ? tabs->count()
                     : control                         ? 1
                                                       : 0;
        }
        return count;
    }

    static void resize(User& user, QSize size) {
        user.window.resize(size);
        user.pickFromMenu("Reset layout");
        user.settle();
    }

    static void dragTo(User& user, const QString& slider, double share) {
        const auto& handle = user.find<QSlider>(slider);
        const double from = static_cast<double>(handle.value()) / handle.maximum();
        user.drag(slider, {0.05 + 0.9 * from, 0.5}, {share, 0.5});
        user.settle();
    }

    static const PreviewRun& previewOf(User& user) { return *user.window.previews().preview(); }

private slots:
    void cleanup() { QSettings().clear(); }

    void itIsCalmAndHasTheEssentialsInView() {
        User user(Source{});
        resize(user, {1366, 768});
        QVERIFY2(controlsInView(user) <= 30, qPrintable(QString::number(controlsInView(user))));
        for (const char* name :
             {"The paper, as published", "plant.name", "Open data…", "reference.levels",
              "stability.sigma.slider", "stability.gamma_delta.slider", "Run", "conditions"}) {
            QVERIFY2(isShown(user, name), name);
        }
        DL_VERIFY_CONTAINS(user.read("lesson"), "DirectLoop learns a controller");
        user.pickFromMenu("Tutorial");
        QVERIFY(user.find("manual").findChild<QTextBrowser*>()->toPlainText().startsWith("Guide"));
    }

    void afterTimeZeroItLearnsUnderAGuarantee() {
        User user(Source{});
        QVERIFY(!isShown(user, "Pin this run"));
        user.runToTheEnd();
        QVERIFY(isShown(user, "Pin this run"));
        QCOMPARE(user.read("verdict"), "Guaranteed");
        QCOMPARE(std::ranges::count(user.window.checks().report()->conditions, Status::Warning,
                                    &Condition::status),
                 0);
        const StepRecord first = user.session().trace.record(0);
        const StepRecord last = user.session().trace.record(user.session().trace.end() - 1);
        QVERIFY(last.dictionary > first.dictionary + 30);
        QVERIFY(last.delta > 2 * first.delta && last.gammaStar < first.gammaStar);
        const Numbers passes = user.session().simulation.metrics().passErrorsPercent;
        QVERIFY(passes.back() < passes.front() / 10);

        user.choose("plant.name", "motor");
        user.settle();
        QVERIFY(user.session().settings == settingsOf({"plant.name=motor"}));
    }

    void breakingEachConditionShows() {
        User user(Source{});
        const double sound = previewOf(user).metrics.meanErrorPercent;
        dragTo(user, "stability.sigma.slider", 0.05);
        QCOMPARE(user.read("verdict"), "Violated");
        QVERIFY(previewOf(user).metrics.meanErrorPercent > 3 * sound);
        QVERIFY(!isShown(user, "margins"));
        user.press(Qt::CTRL | Qt::Key_Z);

        user.choose("learning.mode", "frozen");
        user.type("dictionary.coherence", "0.05");
        user.settle();
        const double heldByStrip = previewOf(user).metrics.meanErrorPercent;
        dragTo(user, "stability.gamma_delta.slider", 1);
        QCOMPARE(user.window.checks().report()->evaluation.gammaDelta, Status::Fail);
        QVERIFY(previewOf(user).metrics.meanErrorPercent > 1.8 * heldByStrip);
    }

    void requirementsLeadWhereNothingCanBeProven() {
        User user({.overrides = {"data.samples=600"}});
        resize(user, {1366, 1100});
        QVERIFY(isShown(user, "Small map") && isShown(user, "learning.window"));
        QVERIFY(!isShown(user, "tuning.overshoot"));
        user.choose("plant.name", "dead-time");
        user.settle();
        QVERIFY(!isShown(user, "Small map") && !isShown(user, "learning.window") &&
                !isShown(user, "dictionary.coherence"));
        resize(user, {1366, 768});
        for (const char* name :
             {"reference.levels", "tuning.overshoot", "tuning.jitter", "stability.gamma_delta"}) {
            QVERIFY2(isShown(user, name), name);
        }
        user.click("Learning");
        QVERIFY(user.find("learning.window").isVisible());
    }

    void aBandWiderThanTheSignalIsLeftOut() {
        User user({.example = "motor", .overrides = {"data.samples=600", "stability.sigma=0.1"}});
        QVERIFY(previewOf(user).band > 0);
        DL_VERIFY_CONTAINS(user.read("conditions"), "Band for learning");
        user.type("stability.sigma", "0.6");
        user.settle();
        QCOMPARE(previewOf(user).band, 0.0);
        QVERIFY(!user.read("conditions").contains("Band for learning"));
    }

    void anOldVersionShowsOnlyWhereItApplies() {
        for (const bool old : {false, true}) {
            User user({.overrides = {"data.samples=100", old ? "defaults=3" : "seed=1"}});
            user.click("Method");
            QCOMPARE(user.window.findChild<QWidget*>("defaults")->isVisible(), old);
        }
    }

    void gaugesLeaveTheRoomToTheChecks() {
        User user({.example = "motor", .overrides = {"data.samples=100"}});
        resize(user, {1366, 768});
        const int besidePicture = user.find("Stability checks").height();
        user.pickFromMenu("lesson-2-sigma");
        user.settle();
        QVERIFY(user.find("Stability checks").height() > besidePicture + 50);
        QVERIFY(user.find("plant drawing").height() < 100);
    }

    void theImportFoldsRareFieldsAndNamesAUnitOnce() {
        User user;
        std::string text = "Power (W),Temperature (C)\n";
        for (int row = 0; row < 200; ++row) {
            text += std::to_string(row / 10 % 3) + ',' + std::to_string(20 + row % 30) + '\n';
        }
        writeText(user.path("oven.csv").toStdString(), text);
        user.drop(user.path("oven.csv"));
        QVERIFY(isShown(user, "data.input") && !isShown(user, "data.max_samples"));
        QCOMPARE(user.window.findChild<QDialog*>("import")
                     ->findChild<QTableWidget*>()
                     ->horizontalHeaderItem(1)
                     ->text(),
                 "Temperature (C)");
        QCOMPARE(withUnit("level", "m"), "level (m)");
        user.click("Rarely needed");
        QVERIFY(user.find("data.max_samples").isVisible());
    }

    void noFindingCountsZeroRows() {
        User user({.overrides = {"data.samples=200", "reference.levels=0,90"}});
        user.press(Qt::CTRL | Qt::Key_2);
        user.settle();
        DL_VERIFY_CONTAINS(user.read("findings"), "The targets reach beyond the data");
        QVERIFY(!user.read("findings").contains("at least 0"));
    }
};

DL_TEST_SUITE(FirstScreenTest)

} // namespace dl::test

#include "first_screen_test.moc"
