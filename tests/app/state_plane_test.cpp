#include "tests/app/user.h"

#include "widgets/forms/banded_slider.h"
#include "widgets/plots/proof/state_plane_plot.h"
#include "widgets/plots/trace_plot.h"

namespace dl::test {

class StatePlaneTest : public QObject {
    Q_OBJECT

    static constexpr const char* kSlider = "stability.sigma.slider";

    static void dragSigmaTo(User& user, double share) {
        const auto& slider = user.find<QSlider>(kSlider);
        user.drag(kSlider, {static_cast<double>(slider.value()) / slider.maximum(), 0.5}, {share, 0.5});
        user.settle();
    }

private slots:
    void theRegionSwellsUntilItBursts() {
        User user({.example = "inverted-pendulum"});
        user.press(Qt::CTRL | Qt::Key_3);
        user.settle();
        const auto& plane = user.find<StatePlanePlot>("State plane");
        QCOMPARE(user.read("verdict"), "Guaranteed");
        DL_VERIFY_CONTAINS(user.read("summary"), "not the paper's");
        const std::size_t usual = plane.cellsShown();
        const auto band = dynamic_cast<BandedSlider&>(user.find<QSlider>(kSlider)).verdicts();
        QCOMPARE(band.front(), Verdict::Guaranteed);
        QCOMPARE(band.back(), Verdict::OperatingRegion);

        dragSigmaTo(user, 0.1);
        QVERIFY(plane.cellsShown() > 0 && plane.cellsShown() < usual && !plane.showsLeaks());
        dragSigmaTo(user, 0.8);
        QVERIFY(plane.cellsShown() > usual && plane.showsLeaks());
        QCOMPARE(user.read("verdict"), "Operating region");
        DL_VERIFY_CONTAINS(user.read("conditions"), "The region leaks");

        const QList<QPushButton*> fixes = user.find("conditions").findChildren<QPushButton*>();
        const auto fix = std::ranges::find_if(fixes, &QWidget::isVisible);
        QVERIFY(fix != fixes.end());
        QTest::mouseClick(*fix, Qt::LeftButton);
        user.settle();
        QCOMPARE(user.read("verdict"), "Guaranteed");
        QCOMPARE(plane.cellsShown(), usual);
    }

    void theStateMovesInsideItsBounds() {
        User user({.example = "two-tank", .overrides = {"run.steps=250"}});
        user.runToTheEnd();
        const auto& run = user.find<TracePlot>("Run");
        QCOMPARE(run.bounds().size(), 2U);
        const Interval bounds = run.bounds()[1];
        user.press(Qt::CTRL | Qt::Key_3);
        user.settle();
        const Points& path = user.find<StatePlanePlot>("State plane").path();
        QCOMPARE(path.x.size(), 250U);
        QCOMPARE(path.x.back(), user.session().trace.value({Series::State, 1}, 249));
        QVERIFY(std::ranges::all_of(path.x, [&](double level) { return bounds.contains(level); }));
    }

    void theTheoremsBoundIsDrawnToo() {
        User user;
        user.settle();
        const Evaluation& found = user.window.checks().report()->evaluation;
        const AxisScale& scale = user.session().simulation.study().trackedScale();
        QCOMPARE(user.find<TracePlot>("Run").bounds()[0].upper, scale.physical(found.xBar));
        user.type("stability.sigma", "0.001");
        user.settle();
        QVERIFY(user.find<TracePlot>("Run").bounds().empty());
    }
};

DL_TEST_SUITE(StatePlaneTest)

} // namespace dl::test

#include "state_plane_test.moc"
