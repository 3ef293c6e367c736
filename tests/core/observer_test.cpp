#include "tests/support/scenarios.h"

#include "core/control/estimators/rolling_predictor.h"
#include "core/control/shapers/model_law.h"

namespace dl::test {

class ObserverTest : public QObject {
    Q_OBJECT

    static SampledModel secondOrder(double delay) {
        return SampledModel(Model{
            .structure = {.order = 2}, .timeScale = 10, .delay = delay, .denominator = {1, 1.25, 0.25}});
    }

    static Observer observerOf(const SampledModel& model) {
        return Observer(std::make_shared<const ObserverDesign>(model, 0, FilterNoise{0.1, 0.1}, 0.01));
    }

private slots:
    void gainsSolveTheirRiccatiEquations() {
        const LinearPart linear(Model{.timeScale = 5}, 1);
        const double a = std::exp(-0.2);
        const double b = 1 - a;
        double cost = 0;
        // The covariance of (z, load) before a reading.
        double zz = 1;
        double zl = 0;
        double ll = 1;
        for (int iteration = 0; iteration < 5000; ++iteration) {
            cost = 1 + a * a * cost - std::pow(a * b * cost, 2) / (0.3 + b * b * cost);
            const double postZz = zz - zz * zz / (zz + 1);
            const double postZl = zl - zz * zl / (zz + 1);
            const double postLl = ll - zl * zl / (zz + 1);
            zz = a * a * postZz + 2 * a * b * postZl + b * b * (postLl + 0.5);
            zl = a * postZl + b * postLl;
            ll = postLl + 0.02;
        }
        DL_VERIFY_NEAR(regulatorGain(linear, 0.3, 0).value()[0], a * b * cost / (0.3 + b * b * cost), 1e-8);
        const FilterGain gain =
            filterGains(linear, {.load = 0.02, .force = 0.5}, std::array{FilterSensor{{1}, 1}})
                .value()
                .front();
        DL_VERIFY_NEAR(gain.state[0], zz / (zz + 1), 1e-8);
        DL_VERIFY_NEAR(gain.load, zl / (zz + 1), 1e-8);
    }

    void theRiccatiSolverReportsFailure() {
        LinearPart runaway(Model{.denominator = {-1, 1}}, 1);
        QVERIFY(regulatorGain(runaway, 1, 0).has_value());
        runaway.input = {};
        QVERIFY(!regulatorGain(runaway, 1, 0));
        // A load that moves nothing cannot be seen either.
        QVERIFY(!filterGains(runaway, {.load = 1, .force = 0}, std::array{FilterSensor{{1}, 1}}));
    }

    void findsTheLoadAndPredictsAcrossTheDeadTime() {
        constexpr std::size_t kDelay = 7;
        const SampledModel model = secondOrder(kDelay);
        Observer observer = observerOf(model);
        Random random(1);
        std::vector<double> inputs(kDelay);
        std::vector<ModelState> predictions;
        ModelState plant{};
        for (std::size_t step = 0; step < 800; ++step) {
            observer.correct({model.output(plant)});
            predictions.push_back(observer.prediction());
            if (step > 600) {
                DL_VERIFY_NEAR(observer.load(), 0.2, 1e-6);
                DL_VERIFY_NEAR(predictions[step - kDelay][0], plant[0], 1e-6);
                DL_VERIFY_NEAR(predictions[step - kDelay][1], plant[1], 1e-6);
            }
            inputs.push_back(random.uniform(-1, 1));
            observer.advance(inputs.back());
            plant = model.next(plant, inputs[step], 0.2);
        }
    }

    /// Each is the whole prediction of a few steps ago, run on through the inputs since.
    void aRollingPredictorLagsOnlyInItsReadings() {
        constexpr std::size_t kDelay = 700;
        constexpr std::size_t kStepsAPass = 4;
        const SampledModel model = secondOrder(kDelay);
        Observer observer = observerOf(model);
        RollingPredictor rolling;
        Random random(3);
        struct Moment {
            ModelState prediction;
            double load;
            double input;
        };
        std::vector<Moment> past;
        for (std::size_t step = 0; step < 1500; ++step) {
            observer.correct({random.uniform(-0.3, 0.3)});
            const ModelState found = rolling.renew(observer);
            past.push_back({observer.prediction(), observer.load(), random.uniform(-1, 1)});
            if (step + 1 >= kStepsAPass) {
                const std::size_t from = ((step + 1) / kStepsAPass - 1) * kStepsAPass;
                ModelState expected = past[from].prediction;
                for (std::size_t since = from; since < step; ++since) {
                    expected = model.next(expected, model.inputCurve()(past[since].input), past[from].load);
                }
                QCOMPARE(found, expected);
            }
            observer.advance(past.back().input);
            rolling.advance(observer);
        }
    }

    void passesOverAnOutlierButFollowsAJump() {
        Observer observer = observerOf(secondOrder(0));
        Random random(2);
        const auto read = [&](double value, int steps) {
            for (int step = 0; step < steps; ++step) {
                observer.correct({value + random.uniform(-0.01, 0.01)});
                observer.advance(0);
            }
            return observer.estimates()[0];
        };
        read(0, 200);
        DL_VERIFY_NEAR(read(50, 2), 0, 0.02);
        read(0, 20);
        DL_VERIFY_NEAR(read(0.8, 200), 0.8, 0.02);
    }

    void theDataDecideOnIt() {
        QVERIFY(!studyOf({"plant.name=two-tank"})->usesObserver);
        QVERIFY(studyOf({"plant.name=two-tank", "plant.sensors=2"})->usesObserver);
        QVERIFY(studyOf({"plant.name=tank", "plant.delay=5"})->usesObserver);
        QVERIFY(!studyOf({"plant.name=tank", "plant.delay=5", "observer=off"})->usesObserver);
    }

    void theKernelInverseStaysInChargeInsideTheStrip() {
        const Settings settings = settingsOf({"plant.name=dead-time", "data.samples=1000", "run.steps=600"});
        const Session session = finishedRun(settings);
        const Interval limits = session.simulation.study().plant->inputRange;
        for (std::size_t step = 0; step < 600; ++step) {
            const StepRecord record = session.trace.record(step);
            QVERIFY(record.action == StripAction::Empty ||
                    record.input >= limits.clamp(record.strip.lower) - 1e-9);
            QVERIFY(record.action == StripAction::Empty ||
                    record.input <= limits.clamp(record.strip.upper) + 1e-9);
        }
        QVERIFY(csvOf(finishedRun(settingsOf({"learning.mode=frozen"}, settings)).trace) !=
                csvOf(session.trace));
    }

    void theJitterBudgetTradesCalmForSpeed() {
        const Settings settings = settingsOf({"plant.name=heater", "data.samples=2000"});
        const Metrics calm = finishedRun(settings.with(Key::TuningJitter, 0.3)).simulation.metrics();
        const Metrics fast = finishedRun(settings.with(Key::TuningJitter, 3.0)).simulation.metrics();
        QVERIFY(calm.jitterPercent < 0.4 && fast.jitterPercent > 2 * calm.jitterPercent &&
                fast.jitterPercent < 4);
        QVERIFY(fast.meanErrorPercent < calm.meanErrorPercent);
    }
};

DL_TEST_SUITE(ObserverTest)

} // namespace dl::test

#include "observer_test.moc"
