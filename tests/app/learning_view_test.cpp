#include "tests/app/user.h"

#include "core/method/3_1_kernel_sum.h"
#include "widgets/plots/plot.h"
#include "widgets/plots/run_lanes.h"

namespace dl::test {

/// Profiles, memory and retraining, as a user meets them.
class LearningViewTest : public QObject {
    Q_OBJECT

    static QPoint pixelOf(const Plot& plot, double x, double y) {
        const QCPAxisRect* area = plot.axisRect();
        return QPointF(area->axis(QCPAxis::atBottom)->coordToPixel(x),
                       area->axis(QCPAxis::atLeft)->coordToPixel(y))
            .toPoint();
    }

private slots:
    void aProfileIsTypedDraggedAndRead() {
        User user({.example = "tank"});
        user.choose("reference.kind", "profile");
        user.settle();
        user.click("Edit profile…");
        auto& text = user.find<QPlainTextEdit>("profile text");
        text.selectAll();
        QTest::keyClicks(&text, "0:0.1, 600:0.35, 500:0.1");
        DL_VERIFY_CONTAINS(user.read("profile status"), "point 3 at 500");
        QVERIFY(!user.find("Use this profile").isEnabled());
        text.selectAll();
        QTest::keyClicks(&text, "0:0.1, 600:0.35, 620:0.1, 2000:0.1");
        user.settle();
        DL_VERIFY_CONTAINS(user.read("profile status"), "In the red parts");

        auto& plot = user.find<Plot>("Profile");
        const auto shareOf = [&](QPoint pixel) {
            return QPointF(1.0 * pixel.x() / plot.width(), 1.0 * pixel.y() / plot.height());
        };
        user.drag("Profile", shareOf(pixelOf(plot, 620, 0.1)), shareOf(pixelOf(plot, 1500, 0.15)));
        user.settle();
        DL_VERIFY_CONTAINS(user.read("profile status"), "strong enough");
        QTest::mouseDClick(&plot, Qt::LeftButton, {}, pixelOf(plot, 300, 0.3));
        user.settle();
        QTest::mouseClick(&plot, Qt::RightButton, {}, pixelOf(plot, 600, 0.35));
        user.click("Use this profile");
        user.settle();
        const Profile made = parseProfile(user.session().settings.texts(Key::ReferenceProfile));
        QCOMPARE(made.size(), 4U);
        QVERIFY(std::abs(made[1].time - 300) <= 20 && std::abs(made[2].time - 1500) <= 20 &&
                std::abs(made[2].value - 0.15) < 0.01);

        writeText(user.path("kiln.csv").toStdString(), "time (s),level\n0,0.2\n900,0.3\n1800,0.2\n");
        user.click("Edit profile…");
        user.willName(user.path("kiln.csv"));
        user.click("Read a file…");
        user.settle();
        user.click("Use this profile");
        user.settle();
        QCOMPARE(user.session().simulation.options().target.cycle(), 180U);
    }

    void learningIsShownAndForgotten() {
        User user({.example = "payload"});
        user.runToTheEnd();
        QCOMPARE(user.find<Plot>("Error of each pass").graph(0)->dataCount(), 12);
        QTRY_VERIFY_WITH_TIMEOUT(
            user.read("learning line").contains(QRegularExpression("Learning has removed [78]")), 60'000);
        user.pickFromMenu("Controller tab");
        user.settle();
        QCOMPARE(user.find<Plot>("Learned force").plottableCount(), 2);
        const auto largestWeight = [&] {
            return length(user.session().simulation.regulator().law().kernels().weights(), Norm::Infinity);
        };
        QVERIFY(largestWeight() > 0);
        user.click("Forget what was learned");
        QCOMPARE(largestWeight(), 0.0);
    }

    void aPauseIsShown() {
        User user({.example = "dead-time",
                   .overrides = {"reference.kind=sine", "reference.preview=off", "plant.gain=1.6",
                                 "run.steps=10000"}});
        user.runToTheEnd();
        QTRY_VERIFY_WITH_TIMEOUT(user.read("learning line").contains("Learning is paused since step"),
                                 60'000);
        QCOMPARE(editMarkers(user.session().simulation).back().label, "learning paused");
        user.settle();
        QVERIFY(user.find("fix learning").isEnabled());
    }

    void aRunBecomesTheRecordAndUndoReturns() {
        User user({.example = "dead-time",
                   .overrides = {"run.events=300:plant.constants.lag=2", "run.steps=2400"}});
        user.pickFromMenu("Retrain from this run");
        QVERIFY(!user.session().settings.usesDataFile());
        user.runToTheEnd();
        const double before = user.session().simulation.metrics().meanErrorPercent;
        user.pickFromMenu("Retrain from this run");
        user.settle();
        const Study& study = user.session().simulation.study();
        QCOMPARE(study.data->wholeRecord().rows(), 2100U);
        QVERIFY(study.plant->name == "dead-time" && study.data->sampleTime == 0.25);
        user.press(Qt::CTRL | Qt::Key_Z);
        user.settle();
        QCOMPARE(user.session().simulation.steps(), 2400U);
        user.press(Qt::CTRL | Qt::SHIFT | Qt::Key_Z);
        user.settle();
        user.runToTheEnd();
        QVERIFY(user.session().simulation.metrics().meanErrorPercent < 0.8 * before);
    }

    void anAutomaticRetrainingIsToldAndUndone() {
        User user({.example = "lesson-10-retraining", .overrides = {"learning.retrain=auto"}});
        user.runToTheEnd();
        user.settle();
        const std::shared_ptr<const Study> retrained = user.session().simulation.sharedStudy();
        QVERIFY(retrained->retrained.has_value());
        QCOMPARE(user.read("verdict"), "Operating region");
        user.click("fix retraining");
        user.settle();
        QVERIFY(user.session().simulation.sharedStudy() != retrained);
    }
};

DL_TEST_SUITE(LearningViewTest)

} // namespace dl::test

#include "learning_view_test.moc"
