#include "tests/app/user.h"

#include "app/examples.h"
#include "core/exploration/pictures/controller_picture.h"
#include "widgets/plots/run_lanes.h"
#include "widgets/plots/sweep_plot.h"

namespace dl::test {

/// Comparisons, sweeps, remedies and the examples.
class ExploringTest : public QObject {
    Q_OBJECT

    static void openTheoremView(User& user) {
        user.press(Qt::CTRL | Qt::Key_3);
        auto& views = user.find<QTabBar>("stability views");
        QTest::mouseClick(&views, Qt::LeftButton, {}, views.tabRect(1).center());
    }

private slots:
    void pinsAndCompares() {
        User user;
        user.runToTheEnd();
        user.press(Qt::CTRL | Qt::Key_P);
        user.press(Qt::CTRL | Qt::Key_R);
        user.type("learning.window", "3");
        user.settle();
        user.runToTheEnd();
        user.press(Qt::CTRL | Qt::Key_P);
        user.press(Qt::CTRL | Qt::Key_5);
        auto& table = user.find<QTableWidget>("comparison table");
        const int last = table.columnCount() - 1;
        QCOMPARE(table.horizontalHeaderItem(last)->text(), "Window q");
        QCOMPARE(table.item(0, last)->text() + " " + table.item(1, last)->text(), "10 3");

        QTest::mouseClick(table.viewport(), Qt::LeftButton, {},
                          table.visualItemRect(table.item(0, 1)).center());
        user.click("Adopt selected");
        user.settle();
        QCOMPARE(user.session().settings.count(Key::LearningWindow), 10U);

        user.click("Run baselines");
        user.settle();
        QCOMPARE(table.rowCount(), 8);
        QCOMPARE(table.item(7, 0)->text(), "pid");
        QTRY_COMPARE(table.verticalScrollBar()->maximum(), 0);
        QTest::mouseClick(table.viewport(), Qt::LeftButton, {},
                          table.visualItemRect(table.item(0, 1)).center());
        user.willAnswer("Discard");
        user.click("Remove selected");
        QCOMPARE(user.session().pinned.front().name, "run 2");
        user.click("Run baselines");
        DL_VERIFY_CONTAINS(user.read("message"), "up to 12 pinned runs");
    }

    void aSettingEditedBetweenRunsGetsItsColumn() {
        User user;
        for (const char* sigma : {"0.02", "0.2"}) {
            user.type("stability.sigma", sigma);
            user.settle();
            user.runToTheEnd();
            user.press(Qt::CTRL | Qt::Key_P);
        }
        user.press(Qt::CTRL | Qt::Key_5);
        auto& table = user.find<QTableWidget>("comparison table");
        const int last = table.columnCount() - 1;
        QVERIFY(table.horizontalHeaderItem(last)->text().endsWith("σ"));
        QCOMPARE(table.item(0, last)->text() + " " + table.item(1, last)->text(), "0.02 0.2");
    }

    void aSweepIsSavedWithItsSession() {
        User user({.overrides = {"data.samples=300"}});
        user.press(Qt::CTRL | Qt::Key_6);
        user.click("Run sweep");
        user.settle();
        auto& plot = user.find<SweepPlot>("Sweep");
        const QImage errors = plot.grab().toImage();
        user.choose("measure", "Dictionary size");
        user.settle();
        QVERIFY(plot.grab().toImage() != errors);
        user.willName(user.path("swept.dls"));
        user.press(Qt::CTRL | Qt::Key_S);
        user.settle();
        User later({.file = user.path("swept.dls").toStdString()});
        QCOMPARE(later.find<SweepPlot>("Sweep").sweep().points.at(2).medianError(),
                 plot.sweep().points.at(2).medianError());
    }

    void sweepsAndAdoptsAPoint() {
        User user({.overrides = {"data.samples=300"}});
        user.press(Qt::CTRL | Qt::Key_6);
        user.type("first setting values", "0.5, 0.7, 0.9");
        user.choose("second setting", "Window");
        user.click("Run sweep");
        user.settle();
        auto& plot = user.find<SweepPlot>("Sweep");
        QCOMPARE(plot.sweep().points.size(), 15U);
        QTest::mouseClick(&plot, Qt::LeftButton, {}, plot.positionOf(8));
        user.settle();
        QVERIFY(user.session().settings.number(Key::Coherence) == 0.7 &&
                user.session().settings.count(Key::LearningWindow) == 30);

        user.type("seeds", "100");
        user.type("first setting values", "0.9, 0.95, 0.96, 0.97, 0.98, 0.99");
        user.click("Run sweep");
        User::waitFor([&] { return user.window.findChild<QWidget*>("cancel work")->isVisible(); },
                      "the Cancel button");
        user.click("cancel work");
        QCOMPARE(user.read("sweep status"), "Cancelled.");
        QCOMPARE(plot.sweep().points.size(), 15U);
    }

    void aSweepStaysWithItsPlant() {
        User user({.overrides = {"data.samples=300", "run.steps=100"}});
        user.press(Qt::CTRL | Qt::Key_6);
        user.click("Run sweep");
        user.settle();
        const auto points = [&] { return user.find<SweepPlot>("Sweep").sweep().points.size(); };
        const std::size_t swept = points();
        user.choose("plant.name", "motor");
        user.settle();
        QVERIFY(swept > 0 && points() == 0);
        user.choose("plant.name", "sine");
        user.settle();
        QCOMPARE(points(), swept);
    }

    void autoTuneIsOneUndoStep() {
        User user({.overrides = {"plant.name=two-tank", "shaper.input_cost=10", "kernel.width=3",
                                 "data.samples=600"}});
        const Settings before = user.session().settings;
        user.press(Qt::CTRL | Qt::Key_6);
        user.click("Auto-tune");
        user.settle();
        QVERIFY(differingKeys(before, user.session().settings).size() >= 2);
        DL_VERIFY_CONTAINS(user.read("sweep status"), "→");
        DL_VERIFY_CONTAINS(user.read("sweep status"),
                           QString("The cost: the dictionary went from %1 to %2 centres")
                               .arg(finishedRun(before).simulation.metrics().dictionary)
                               .arg(user.window.previews().preview()->metrics.dictionary));
        QVERIFY(user.find<TracePlot>("Auto-tune").axisRectCount() > 0);
        user.press(Qt::CTRL | Qt::Key_Z);
        user.settle();
        QVERIFY(user.session().settings == before);
    }

    void aRemedyLeadsToTheGuarantee() {
        User user({.overrides = {"reference.levels=3.9,-3.9"}});
        openTheoremView(user);
        user.settle();
        DL_VERIFY_CONTAINS(user.read("remedy"), "largest r̄");
        user.click("proposal 1");
        user.settle();
        QCOMPARE(user.read("verdict"), "Guaranteed");
    }

    void aRemedyForOtherDataNeverArrives() {
        User user({.overrides = {"plant.name=three-tank", "data.samples=8000"}});
        openTheoremView(user);
        User::waitFor([] { return !Job::busyJobs().empty(); }, "the search for a remedy");
        user.press(Qt::CTRL | Qt::Key_1);
        user.pickFromMenu("lesson-5-little-data");
        user.settle();
        QVERIFY(user.window.findChild<QLabel*>("remedy")->text().isEmpty());
        openTheoremView(user);
        user.settle();
        DL_VERIFY_CONTAINS(user.read("remedy"), "samples");
    }

    void oneSpikeInAMillionStepsIsDrawn() {
        Trace trace;
        for (std::size_t step = 0; step < 1'000'000; ++step) {
            trace.append({.state = {step == 654'321 ? 1.0 : 0.0}, .reference = {0.0}});
        }
        TracePlot plot("spike");
        plot.resize(800, 300);
        plot.setLanes({{.title = "x", .curves = {{&trace, {Series::State}, {"x", Hue::Blue}}}}}, "step");
        const QImage picture = plot.toPixmap().toImage();
        const QCPAxisRect* area = plot.axisRect();
        const QPoint middle(static_cast<int>(area->axis(QCPAxis::atBottom)->coordToPixel(654'321)),
                            area->center().y());
        QCOMPARE(picture.pixelColor(middle), currentLook().colour(Hue::Blue));
        QVERIFY(picture.pixelColor(middle + QPoint(7, 0)) != currentLook().colour(Hue::Blue));
    }

    void everyExampleOpensAndIsDrawn() {
        User user;
        QSet<size_t> drawings;
        for (const Example& example : examples()) {
            user.pickFromMenu(QString::fromStdString(example.name));
            user.settle();
            QVERIFY(user.session().settings == example.settings);
            if (example.kind == ExampleKind::Plant && !example.settings.isGiven(Key::Title)) {
                QVERIFY(user.read("verdict") != "Violated");
                const QImage drawing = user.window.findChild<QWidget*>("plant drawing")->grab().toImage();
                drawings << qHashBits(drawing.bits(), drawing.sizeInBytes());
            } else if (example.kind == ExampleKind::Lesson) {
                DL_VERIFY_CONTAINS(user.read("lesson step"), "Lesson");
            }
        }
        QCOMPARE(drawings.size(), 14);
    }
};

DL_TEST_SUITE(ExploringTest)

} // namespace dl::test

#include "exploring_test.moc"
