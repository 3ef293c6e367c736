#include "tests/app/user.h"

#include "widgets/plots/figure_plot.h"

namespace dl::test {

class MarginsViewTest : public QObject {
    Q_OBJECT

    static double peakIn(User& user) {
        return QRegularExpression(R"(This loop, Ms = (\d\.\d+))")
            .match(user.read("margins in words"))
            .captured(1)
            .toDouble();
    }

private slots:
    void theMarginsLeadAndFollowEachEdit() {
        User user({.example = "dead-time"});
        DL_VERIFY_CONTAINS(user.read("margins"), "s more dead time");
        user.press(Qt::CTRL | Qt::Key_3);
        user.settle();
        DL_VERIFY_CONTAINS(user.read("margins in words"), "A tuned PID");
        DL_VERIFY_NEAR(peakIn(user), 1.7, 0.1);
        for (const char* plot : {"Loop gain", "Loop phase", "Nyquist", "Sensitivity"}) {
            QVERIFY2(user.find<FigurePlot>(plot).plottableCount() >= 5, plot);
        }
        const QImage before = user.find("Nyquist").grab().toImage();
        user.drag("tuning.sensitivity.slider",
                  {user.find<QSlider>("tuning.sensitivity.slider").value() / 500.0, 0.5}, {0.12, 0.5});
        user.settle();
        QVERIFY(peakIn(user) > 1 && peakIn(user) < 1.45);
        QVERIFY(user.find("Nyquist").grab().toImage() != before);
    }

    void theBandWidensAsSigmaIsDragged() {
        User user({.example = "dead-time", .overrides = {"stability.sigma=0.04"}});
        const double narrow = user.window.previews().preview()->band;
        const double handle = user.find<QSlider>("stability.sigma.slider").value() / 500.0;
        user.drag("stability.sigma.slider", {handle, 0.5}, {handle + 0.2, 0.5});
        user.settle();
        QVERIFY(narrow > 0 && user.window.previews().preview()->band > 2 * narrow);
        DL_VERIFY_CONTAINS(user.read("conditions"), "Whatever it learns, outlet stays within ±");
        QCOMPARE(user.read("verdict"), "Operating region");
    }

    void aChangedPlantIsJudgedAgainstTheMargins() {
        User user({.example = "dead-time"});
        user.click("Plant constants and actuator");
        user.type("plant.gain", "1.4");
        user.settle();
        QCOMPARE(user.read("verdict"), "Holds the changed plant");
        QVERIFY(!user.read("conditions").contains("Guarantee"));
        user.type("plant.gain", "4");
        user.settle();
        QCOMPARE(user.read("verdict"), "Beyond the margins");
    }

    void anAutomaticSigmaForNewTargetsIsChosenInTheBackground() {
        User user({.overrides = {"stability.sigma=0.3", "run.steps=20"}});
        user.runToTheEnd();
        Document& document = user.window.document();
        document.edit(settingsOf({"stability.sigma=auto", "reference.levels=0.5,-0.5"}, document.settings()),
                      "Edit");
        QVERIFY(document.isTraining());
        user.settle();
        QCOMPARE(user.session().simulation.steps(), 20U);
        QCOMPARE(user.session().simulation.edits().size(), 2U);
    }
};

DL_TEST_SUITE(MarginsViewTest)

} // namespace dl::test

#include "margins_view_test.moc"
