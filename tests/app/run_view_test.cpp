#include "tests/app/user.h"

#include "widgets/plots/trace_plot.h"

namespace dl::test {

/// The Run tab: training, preview and the plots' controls.
class RunViewTest : public QObject {
    Q_OBJECT

    static TracePlot& plotOf(User& user) { return user.find<TracePlot>("Run"); }

private slots:
    void theRunKeepsWhatThePreviewPromised() {
        User user;
        QCOMPARE(plotOf(user).watermark(), "PREVIEW");
        const QString promised = user.read("forecast").section(": ", 1).section(". Press", 0, 0);
        user.runToTheEnd();
        QCOMPARE(plotOf(user).watermark(), "");
        QCOMPARE(user.read("forecast"), "Run: " + promised);
    }

    void aPreviewThatIsCutShortFillsTheAxis() {
        User user({.example = "tank", .overrides = {"data.samples=300", "run.steps=90000"}});
        user.settle();
        QCOMPARE(plotOf(user).plannedEnd(), PreviewRunner::kMostSteps);
        user.click("Step");
        user.settle();
        QCOMPARE(plotOf(user).plannedEnd(), 90'000U);
    }

    void trainingPlaysFirstAndCanBeSkipped() {
        User user;
        user.press(Qt::Key_Space);
        User::waitFor([&] { return plotOf(user).prelude().shown < 2000; }, "the replay");
        QVERIFY(user.session().trace.empty());
        const double wide = plotOf(user).prelude().share;
        user.click("Skip training");
        User::waitFor([&] { return user.session().trace.end() > 5; }, "the loop");
        user.press(Qt::Key_Space);
        user.settle();
        QCOMPARE(plotOf(user).prelude().shown, 2000U);
        QVERIFY(plotOf(user).prelude().share < wide / 4);
    }

    void anEditRedrawsThePreviewBesideTheLastOne() {
        User user;
        const QImage before = plotOf(user).grab().toImage();
        const QString first = user.read("forecast").section(": ", 1).section(". Press", 0, 0);
        user.drag("stability.sigma.slider",
                  {user.find<QSlider>("stability.sigma.slider").value() / 500.0, 0.5}, {0.05, 0.5});
        user.settle();
        QVERIFY(plotOf(user).grab().toImage() != before && user.session().trace.empty());
        QVERIFY(!user.read("forecast").startsWith("Preview: " + first));
        DL_VERIFY_CONTAINS(user.read("forecast"), "Before: " + first);
    }

    void plotsOfOldSettingsSaySo() {
        User user;
        user.type("data.samples", "50000");
        User::waitFor([&] { return plotOf(user).watermark() == "OLD SETTINGS"; }, "the mark");
    }

    void theCalmSliderSetsTheJitter() {
        User user({.overrides = {"plant.name=dead-time", "data.samples=800"}});
        const auto& slider = user.find<QSlider>("tuning.jitter.slider");
        user.drag("tuning.jitter.slider", {static_cast<double>(slider.value()) / slider.maximum(), 0.5},
                  {0.1, 0.5});
        user.settle();
        QVERIFY(user.session().settings.number(Key::TuningJitter) < 0.5);
        user.runToTheEnd();
        QVERIFY(user.session().simulation.metrics().jitterPercent < 0.5);
    }

    void theMenuHidesAPlotAndShowsHiddenStates() {
        User user({.overrides = {"plant.name=dead-time", "data.samples=800"}});
        TracePlot& plot = plotOf(user);
        const auto tick = [&](const QString& start) {
            QContextMenuEvent asked(QContextMenuEvent::Mouse, {200, 60}, plot.mapToGlobal(QPoint(200, 60)));
            QApplication::sendEvent(&plot, &asked);
            auto* menu = qobject_cast<QMenu*>(QApplication::activePopupWidget());
            const QList<QAction*> actions = menu->actions();
            menu->setActiveAction(*std::ranges::find_if(
                actions, [&](const QAction* each) { return each->text().startsWith(start); }));
            QTest::keyClick(menu, Qt::Key_Return);
        };
        const int shown = plot.axisRectCount();
        tick("Dictionary");
        QCOMPARE(plot.axisRectCount(), shown - 1);
        tick("Hidden");
        QCOMPARE(plot.axisRectCount(), shown);
    }

    void valuesZoomAndASecondCursorMeasures() {
        User user;
        user.runToTheEnd();
        TracePlot& plot = plotOf(user);
        const auto height = [&] { return plot.axisRect()->axis(QCPAxis::atLeft)->range().size(); };
        const double whole = height();
        plot.setFocus();
        QTest::keyClick(&plot, Qt::Key_Up);
        DL_VERIFY_NEAR(height(), whole / 2, 1e-9);
        QTest::keyClick(&plot, Qt::Key_Home);
        DL_VERIFY_NEAR(height(), whole, 1e-9);
        QTest::keyClick(&plot, Qt::Key_PageDown);
        DL_VERIFY_NEAR(height(), whole, 1e-9);
        QTest::keyClick(&plot, Qt::Key_Down);
        DL_VERIFY_NEAR(height(), 2 * whole, 1e-9);
        user.press(Qt::CTRL | Qt::Key_0);
        DL_VERIFY_NEAR(height(), whole, 1e-9);

        const auto pictureAtTheSecondPlace = [&] {
            QTest::mouseMove(&plot, {440, 60});
            QTest::mouseMove(&plot, {450, 60});
            user.settle();
            return plot.grab().toImage();
        };
        const QImage one = pictureAtTheSecondPlace();
        QTest::mouseClick(&plot, Qt::LeftButton, {}, {300, 60});
        QVERIFY(pictureAtTheSecondPlace() != one);
        const auto stepAt = [&](double pixel) {
            return std::lround(plot.axisRect()->axis(QCPAxis::atBottom)->pixelToCoord(pixel));
        };
        const auto stateAt = [&](double pixel) {
            return user.session().trace.value({Series::State}, stepAt(pixel));
        };
        const auto& header = dynamic_cast<const LaneHeader&>(*plot.plotLayout()->element(0, 0));
        QCOMPARE(header.remark(), QString("Δt = %1 steps").arg(stepAt(450) - stepAt(300)));
        QVERIFY(header.entry(0).value->startsWith("Δ"));
        DL_VERIFY_NEAR(header.entry(0).value->mid(1).replace("−", "-").toDouble(),
                       stateAt(450) - stateAt(300), 1e-3);
        QTest::keyClick(&plot, Qt::Key_Escape);
        QVERIFY(pictureAtTheSecondPlace() == one);
    }

    void aSpoilingFindingIsAnnounced() {
        User user({.overrides = {"plant.name=equations", "plant.equations=x+ = 0.5*x + u^2"}});
        DL_VERIFY_CONTAINS(user.read("spoilers"), "inverse");
        QCOMPARE(user.read("verdict"), "Data at fault");
    }
};

DL_TEST_SUITE(RunViewTest)

} // namespace dl::test

#include "run_view_test.moc"
