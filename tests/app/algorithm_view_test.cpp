#include "tests/app/user.h"

#include "app/examples.h"
#include "core/base/text.h"
#include "core/exploration/pictures/algorithm_picture.h"
#include "widgets/plots/figure_plot.h"

namespace dl::test {

/// The paper as published: its switch, and Algorithm 1 drawn part by part.
class AlgorithmViewTest : public QObject {
    Q_OBJECT

    static constexpr const char* kSwitch = "The paper, as published";

    static void turnPage(User& user, Qt::Key key, std::size_t pause) {
        user.press(key);
        user.settle();
        User::waitFor([&] { return user.session().simulation.steps() == pause; }, "the lesson's pause");
        user.waitForText("algorithm caption", QString("t = %1.").arg(pause));
    }

    static QStringList legendOf(User& user, const QString& plot) {
        const auto& header =
            dynamic_cast<const LaneHeader&>(*user.find<FigurePlot>(plot).plotLayout()->element(0, 0));
        QStringList labels;
        for (std::size_t entry = 0; entry < header.size(); ++entry) {
            labels << header.entry(entry).label;
        }
        return labels;
    }

private slots:
    void theSwitchLeavesOnlyThePaperAndOutlastsThePlant() {
        User user({.overrides = {"plant.name=tank", "data.samples=400", "learning.slab_share=0.3",
                                 "kernel.width=0.7"}});
        QVERIFY(user.session().simulation.study().shapesReference);
        user.click(kSwitch);
        user.settle();
        QVERIFY(user.session().settings == settingsOf({"plant.name=tank", "data.samples=400", "preset=paper",
                                                       "reference.shaping=false", "kernel.width=0.7"}));
        user.choose("plant.name", "population");
        user.settle();
        QCOMPARE(user.find<QCheckBox>(kSwitch).checkState(), Qt::Checked);
        QVERIFY(!user.session().simulation.study().shapesReference);
        QCOMPARE(user.session().settings.text(Key::Envelope), "paper");

        QTest::keyClick(&user.find(kSwitch), Qt::Key_Space);
        user.settle();
        QCOMPARE(user.find<QCheckBox>(kSwitch).checkState(), Qt::Unchecked);
        QVERIFY(user.session().simulation.study().shapesReference);
        user.press(Qt::CTRL | Qt::Key_Z);
        user.settle();
        QCOMPARE(user.find<QCheckBox>(kSwitch).checkState(), Qt::Checked);
    }

    void thePresetAloneKeepsTheShaperAndTheSwitchSaysSo() {
        User user({.overrides = {"plant.name=tank", "data.samples=400", "preset=paper"}});
        QVERIFY(user.session().simulation.study().shapesReference);
        QCOMPARE(user.find<QCheckBox>(kSwitch).checkState(), Qt::PartiallyChecked);
        QCOMPARE(user.read("additions to the paper"), "Not as in the paper: Shaping.");
        user.click(kSwitch);
        user.settle();
        QCOMPARE(user.find<QCheckBox>(kSwitch).checkState(), Qt::Checked);
        user.click(kSwitch);
        user.settle();
        QCOMPARE(user.find<QCheckBox>(kSwitch).checkState(), Qt::Unchecked);
    }

    void theLessonDrawsEachPartAsItSays() {
        User user({.example = "lesson-0-algorithm"});
        QCOMPARE(user.find<QCheckBox>(kSwitch).checkState(), Qt::Checked);
        for (const auto& [words, drawn] : {std::pair{"has led to", "new sample"},
                                           {"becomes a centre", "new centre"},
                                           {"which is outside", "slab"},
                                           {"are projected on the slab", "before"},
                                           {"is projected on its edge", "strip"}}) {
            turnPage(user, Qt::Key_PageDown, 2);
            DL_VERIFY_CONTAINS(user.read("algorithm caption"), words);
            QVERIFY2(legendOf(user, "Algorithm plane").contains(drawn), drawn);
        }
        const QString strip = user.read("algorithm caption");
        turnPage(user, Qt::Key_PageDown, 50);
        DL_VERIFY_CONTAINS(user.read("algorithm caption"), "leave the weights as they are");
        turnPage(user, Qt::Key_PageUp, 2);
        QCOMPARE(user.read("algorithm caption"), strip);

        user.click("Next sample");
        user.waitForText("algorithm caption", "t = 3.");
        const QString applied = QString::fromStdString(roundedText(user.session().trace.record(2).input, 3));
        DL_VERIFY_CONTAINS(strip, "The input is " + applied);
        DL_VERIFY_CONTAINS(user.read("algorithm caption"), "the input " + applied + " has led to");
        user.click("Slab");
        DL_VERIFY_CONTAINS(user.read("algorithm caption"), "The slab allows");

        user.willName(user.path("class.dls"));
        user.press(Qt::CTRL | Qt::Key_S);
        user.settle();
        User later({.file = user.path("class.dls").toStdString()});
        later.waitForText("algorithm caption", "t = 3.");
    }

    void whatIsDrawnObeysTheEquations() {
        Session session(studyOf(exampleSettings("lesson-0-algorithm")));
        Progress progress;
        std::size_t projections = 0;
        std::size_t centres = 0;
        for (std::size_t step = 0; step < 60; ++step) {
            const AlgorithmPicture drawn = pictureNextStep(session.simulation, session.trace).value();
            session.runTo(step + 1, progress);
            const StepRecord record = session.trace.record(step);
            QCOMPARE(drawn.sample.has_value(), step > 0);
            std::size_t added = drawn.wanted.becomesCentre ? 1 : 0;
            QCOMPARE(drawn.wanted.becomesCentre, drawn.wanted.coherence <= 0.8);
            if (const std::optional<NewSample>& sample = drawn.sample) {
                // With q = 1, (21) takes f at the sample to the nearest point of its slab.
                DL_VERIFY_NEAR(sample->projected, sample->slab.clamp(sample->before), 1e-8);
                projections += sample->slab.contains(sample->before) ? 0 : 1;
                added += sample->becomesCentre ? 1 : 0;
            }
            DL_VERIFY_NEAR(record.input, record.strip.clamp(drawn.wanted.projected), 1e-9);
            DL_VERIFY_NEAR(record.input, drawn.wanted.after, 1e-9);
            QCOMPARE(record.dictionary, drawn.centres.x.size() + added);
            centres += added;
        }
        QVERIFY(projections > 5 && centres > 1);
    }

    void otherLoopsAreDrawnOrSayWhyNot() {
        User user({.overrides = {"plant.name=tank", "data.samples=400", "stability.sigma=1e-6",
                                 "stability.gamma_delta=1e-6"}});
        user.press(Qt::CTRL | Qt::Key_4);
        auto& views = user.find<QTabBar>("controller views");
        QTest::mouseClick(&views, Qt::LeftButton, {}, views.tabRect(1).center());
        DL_VERIFY_CONTAINS(user.read("algorithm caption"), "no new sample");
        user.click("Strip");
        DL_VERIFY_CONTAINS(user.read("algorithm caption"), "the shaper takes over");
        user.choose("plant.name", "two-tank");
        user.waitForText("algorithm caption", "one measured state");
        QVERIFY(!user.find("Next sample").isEnabled());
    }
};

DL_TEST_SUITE(AlgorithmViewTest)

} // namespace dl::test

#include "algorithm_view_test.moc"
