#include "tests/app/user.h"

#include "core/exploration/pictures/step_picture.h"
#include "widgets/plots/corridor_plot.h"

#include <numbers>

namespace dl::test {

class StepViewTest : public QObject {
    Q_OBJECT

    /// The five cells of a row of the table, or none.
    static QStringList rowOf(User& user, const QString& name) {
        const QStringList cells = user.read("step measures").split('\n');
        return cells.contains(name) ? cells.mid(cells.indexOf(name) + 1, 5) : QStringList();
    }

    static double numberIn(const QString& cell) {
        return cell.section(QRegularExpression("[ %]"), 0, 0).toDouble();
    }

    static std::vector<double> sampled(const std::function<double(double)>& response) {
        std::vector<double> values(2000);
        std::ranges::generate(values, [&, step = 0.0]() mutable { return response(step++); });
        return values;
    }

private slots:
    void measuresAgreeWithTheTextbookFormulas() {
        const StepPlan plan{.from = 20, .to = 30};
        const auto lag = sampled([](double t) { return 30 - 10 * std::exp(-t / 50); });
        const auto dip = sampled([](double t) { return 20 - 3 * t / 40 * std::exp(-t / 40); });
        const StepMeasures first = stepMeasuresOf(plan, lag, dip);
        DL_VERIFY_NEAR(first.riseSteps, 50 * std::log(9.0), 0.01);
        DL_VERIFY_NEAR(first.settlingSteps, 50 * std::log(50.0), 0.01);
        QCOMPARE(first.overshootPercent, 0.0);
        DL_VERIFY_NEAR(first.peakDeviation, 3 / std::numbers::e, 1e-9);
        DL_VERIFY_NEAR(first.recoverySteps / 40 * std::exp(1 - first.recoverySteps / 40), 0.1, 1e-4);

        const auto swinging = [&](double damping) {
            const double root = std::sqrt(1 - damping * damping);
            return stepMeasuresOf(plan, sampled([&](double t) {
                                      return 30 - 10 * std::exp(-damping * t / 30) / root *
                                                      std::sin(root * t / 30 + std::acos(damping));
                                  }),
                                  dip);
        };
        DL_VERIFY_NEAR(swinging(0.3).overshootPercent,
                       100 * std::exp(-std::numbers::pi * 0.3 / std::sqrt(0.91)), 0.01);
        QVERIFY(std::isnan(swinging(0).settlingSteps));
        QVERIFY(std::isnan(stepMeasuresOf(plan, sampled([](double) { return 25; }), dip).riseSteps));
    }

    void aPidThatCancelsTheLagShowsAFirstOrderLoop() {
        // The closed loop is 1 / (5 s + 1), and a load d moves the output by 2 d (t/5) exp(−t/5).
        User user({.overrides = {"plant.transfer=2/(5*s+1)", "data.samples=500", "reference.levels=0.5,0",
                                 "pid.gain=0.5", "pid.integral_time=5", "pid.derivative_time=0",
                                 "pid.setpoint_weight=1"}});
        user.click("Step response");
        user.settle();
        DL_VERIFY_CONTAINS(user.read("step plan"), "from 0 to 0.5");
        const double load = std::abs(numberIn(user.read("step plan").section("adds ", 1)));
        const QStringList pid = rowOf(user, "Your PID");
        QVERIFY(pid.at(0).endsWith(" s"));
        DL_VERIFY_NEAR(numberIn(pid[0]), 5 * std::log(9.0), 0.6);
        DL_VERIFY_NEAR(numberIn(pid[1]), 0, 0.2);
        DL_VERIFY_NEAR(numberIn(pid[2]), 5 * std::log(50.0), 1);
        DL_VERIFY_NEAR(numberIn(pid[3]), 2 * load / std::numbers::e, 0.04 * load);
    }

    void itFollowsASliderAndKeepsWhatWasThereBefore() {
        User user({.example = "tank", .overrides = {"data.samples=500"}});
        user.press(Qt::CTRL | Qt::Key_2);
        user.press(Qt::Key_F4);
        user.settle();
        const QStringList first = rowOf(user, "Now");
        QVERIFY(first.at(3).endsWith(" m") && rowOf(user, "Before").isEmpty() &&
                !rowOf(user, "Tuned PID").isEmpty());
        QCOMPARE(user.find<FigurePlot>("Load step").axisRect()->axis(QCPAxis::atLeft)->label(), "level (m)");

        user.unfoldTo("tuning.sensitivity.slider");
        const auto& slider = user.find<QSlider>("tuning.sensitivity.slider");
        user.drag(slider.objectName(), {static_cast<double>(slider.value()) / slider.maximum(), 0.5},
                  {0.02, 0.5}, [&] { user.settle(); });
        user.settle();
        QCOMPARE(rowOf(user, "Before"), first);
        const QStringList robust = rowOf(user, "Now");
        QVERIFY(robust != first);
        user.press(Qt::CTRL | Qt::Key_Z);
        user.settle();
        QCOMPARE(rowOf(user, "Now"), first);
        QCOMPARE(rowOf(user, "Before"), robust);

        user.type("reference.levels", "0.15, 0.2");
        user.settle();
        DL_VERIFY_CONTAINS(user.read("step plan"), "from 0.15 to 0.2 m");
        QVERIFY(rowOf(user, "Before").isEmpty());
        user.runToTheEnd();
        QVERIFY(user.find("Run").isVisible());
        QVERIFY_THROWS_EXCEPTION(std::runtime_error, user.find("step measures"));
    }

    void theCorridorIsDraggedAndTheLoopFollows() {
        User user({.example = "dead-time",
                   .overrides = {"data.samples=800", "model.order=1", "model.delay=16", "controller=pid",
                                 "tuning.overshoot=20"}});
        user.press(Qt::Key_F4);
        user.settle();
        auto& plot = user.find<CorridorPlot>("Target step");
        const auto shareOf = [&](QPointF pixel) {
            return QPointF(pixel.x() / plot.width(), pixel.y() / plot.height());
        };
        const auto axis = [&](QCPAxis::AxisType side) { return plot.axisRect()->axis(side); };
        const QString plan = user.read("step plan");
        const double to = numberIn(plan.section(" to ", 1).section(". ", 0, 0));

        const QPoint top = plot.handleOf(Key::TuningOvershoot).value();
        user.drag("Target step", shareOf(top),
                  shareOf({1.0 * top.x(), axis(QCPAxis::atLeft)->coordToPixel(to) + 5}));
        QVERIFY(user.window.document().isTraining());
        User::waitFor([&] { return !rowOf(user, "Old").isEmpty() || !rowOf(user, "Before").isEmpty(); },
                      "the old response is marked");
        user.settle();
        QCOMPARE(user.session().settings.number(Key::TuningOvershoot), 0.0);
        QVERIFY(numberIn(rowOf(user, "Now").at(1)) <= 0.1 && numberIn(rowOf(user, "Before").at(1)) > 1);

        const QPoint side = plot.handleOf(Key::TuningSettlingTime).value();
        user.drag("Target step", shareOf(side),
                  shareOf({axis(QCPAxis::atBottom)->coordToPixel(3), 1.0 * side.y()}));
        user.settle();
        DL_VERIFY_NEAR(user.session().settings.number(Key::TuningSettlingTime), 3, 1);
        DL_VERIFY_CONTAINS(user.read("step requirements"), " s is not met");
        QTest::mouseClick(&plot, Qt::RightButton, {}, plot.handleOf(Key::TuningSettlingTime).value());
        user.settle();
        QVERIFY(user.session().settings.isAutomatic(Key::TuningSettlingTime));
        user.press(Qt::CTRL | Qt::Key_Z);
        user.settle();
        QVERIFY(!user.session().settings.isAutomatic(Key::TuningSettlingTime));
    }

    void aLoopThatRunsAwaySaysSo() {
        User user({.example = "lesson-2-sigma", .overrides = {"plant.gain=-1"}});
        user.press(Qt::Key_F4);
        user.settle();
        QCOMPARE(rowOf(user, "Now").at(0), "diverges");
    }
};

DL_TEST_SUITE(StepViewTest)

} // namespace dl::test

#include "step_view_test.moc"
