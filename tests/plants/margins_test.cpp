#include "tests/support/scenarios.h"

#include "core/base/text.h"
#include "core/design/loop_checks.h"
#include "core/exploration/learning_effect.h"
#include "core/plant/model_plant.h"
#include "core/verdict/robustness_conditions.h"

namespace dl::test {

/// What the margins and the band say, against what simulated loops really do.
class MarginsTest : public QObject {
    Q_OBJECT

    static Texts linearPlant(const QString& more) {
        Texts settings = split(more.toStdString(), " ");
        if (!more.contains("plant.name")) {
            settings.insert(settings.end(), {"plant.name=equations",
                                             "plant.equations=x+ = 0.95*x + 0.1*v; v+ = 0.7*v + 0.3*u",
                                             "data.hold=12", "learning.slab_share=0"});
        }
        settings.insert(settings.end(), {"reference.levels=-0.1,0.1", "stability.sigma=50"});
        return settings;
    }

    /// Whether a faint kick at rest has grown into a swing. Learning may calm it again later.
    static bool hunts(const Simulation& start, double gain, std::size_t moreDelay) {
        constexpr std::size_t kSettled = 1500;
        constexpr std::size_t kSteps = 6000;
        const Study& study = start.study();
        Wiring wiring = study.wiring;
        wiring.delay += moreDelay;
        PlantConditions conditions = start.options().plant;

        std::ranges::fill(conditions.disturbance, 0.0);
        std::ranges::fill(conditions.sensorNoise, 0.0);
        ClosedLoop loop{start.regulator(), {*study.plant, wiring, study.plant->start}, Random()};
        Interval late = kNoRange;
        for (std::size_t step = 0; step < kSteps && late.width() <= 0.01; ++step) {
            conditions.actuatorGain = step < kSettled ? 1 : gain;
            conditions.load = step == 50 || step == kSettled ? 1e-3 : 0;
            const double input = loop.step({0}, start.options().regulator, conditions).input;
            late = step >= kSettled ? hull(late, {input, input}) : late;
        }
        return late.width() > 0.01 || !(std::abs(loop.output()) < 100);
    }

private slots:
    void theLoopTurnsUnstableWhereTheySay_data() {
        QTest::addColumn<QString>("settings");
        for (const char* settings :
             {"plant.name=dead-time", "plant.name=dead-time controller=pid",
              "plant.name=dead-time controller=local-linear reference.integral=0.01",
              "plant.name=dead-time defaults=3", "observer=on", "observer=off",
              "observer=off learning.mode=frozen", "observer=off controller=pid",
              "observer=off controller=local-linear", "observer=off controller=midpoint"}) {
            QTest::newRow(settings) << QString(settings);
        }
    }
    void theLoopTurnsUnstableWhereTheySay() {
        QFETCH(QString, settings);
        const Simulation start(studyOf(linearPlant(settings)));
        const Margins margins = robustnessUnder(start.study(), start.options()).value().margins;
        QVERIFY(margins.stable);
        QVERIFY(!hunts(start, 0.88 * margins.gainUp, 0));
        QVERIFY(hunts(start, 1.15 * margins.gainUp, 0));
        QVERIFY(!hunts(start, 1, static_cast<std::size_t>(0.88 * margins.moreDelay)));
        QVERIFY(hunts(start, 1, 1 + static_cast<std::size_t>(1.15 * margins.moreDelay)));
    }

    void theWorstErrorNearlyFillsTheBand() {
        constexpr std::size_t kSteps = 1500;
        const Simulation start(
            studyOf({"plant.name=dead-time", "stability.sigma=0.04", "stability.gamma_delta=0.004"}));
        const Study& study = start.study();
        Plant plant{.inputRange = {-1, 1}};
        moveAs(plant, SampledModel(study.identification->model), *study.identification);
        RegulatorOptions options = start.options().regulator;
        options.tuning.learning.mode = LearningMode::Frozen;
        const StripTuning strip = options.tuning.strip;
        // `share` is of all that the strip allows in the state of that step.
        const auto outputsWith = [&](const std::function<double(std::size_t)>& share) {
            ClosedLoop loop{start.regulator(), {plant, study.wiring, plant.start}, Random()};
            std::vector<double> outputs;
            for (std::size_t step = 0; step < kSteps; ++step) {
                const PlantConditions quiet{.disturbance = {0.0}, .sensorNoise = {0.0}};
                const double input =
                    loop.regulator.track({loop.plant.measure(quiet, loop.noise)}, {plant.start[0]}, options)
                        .input;
                const double allowance =
                    strip.sigma + strip.gammaDelta * length(loop.regulator.lastState(), Norm::Infinity);
                loop.plant.advance(input + share(step) * allowance *
                                               loop.regulator.units().scaling.input.halfRange,
                                   quiet, loop.noise);
                outputs.push_back(loop.output() - plant.start[0]);
            }
            return outputs;
        };
        const std::vector<double> impulse = outputsWith([](std::size_t step) { return step == 0 ? 1 : 0; });
        const double worst = length(
            outputsWith([&](std::size_t step) { return std::copysign(1.0, impulse[kSteps - 1 - step]); }),
            Norm::Infinity);
        const double band = reportOf(start).band.value();
        QVERIFY2(worst <= band && worst >= 0.8 * band, qPrintable(QString("%1 of %2").arg(worst).arg(band)));
    }

    void whatIsLearnedStaysInTheBand() {
        Simulation run(studyOf(
            {"plant.name=heater", "data.samples=2000", "reference.kind=sine", "reference.period=1200"}));
        const double band = reportOf(run).band.value();
        const Trace unlearned = responseWithoutLearning(run.study(), 6000, Progress());
        double farthest = 0;
        for (std::size_t step = 0; step < 6000; ++step, run.step()) {
            farthest =
                std::max(farthest, std::abs(run.trueSignals()[0] - unlearned.value({Series::State}, step)));
        }
        QVERIFY(farthest > 0 && farthest <= band);
    }

    void theBandFollowsTheStrip() {
        Simulation run(
            studyOf({"plant.name=dead-time", "stability.sigma=0.1", "stability.gamma_delta=1e-9"}));
        const Report narrow = reportOf(run);
        run.change(Key::Sigma, 0.3);
        DL_VERIFY_NEAR(reportOf(run).band.value() / narrow.band.value(), 3, 1e-6);
        run.change(Key::GammaDelta, 1.01 * narrow.evaluation.gammaDeltaLimit);
        QVERIFY(!reportOf(run).band && reportOf(run).verdict == Verdict::Violated);
        DL_VERIFY_CONTAINS(
            QString::fromStdString(conditionNamed(narrow.conditions, "gamma_delta").inequality), "‖h_x‖₁");
    }

    void theSensitivityBindsTheMethodAndThePid() {
        for (const char* law : {"controller=kernel", "controller=pid"}) {
            double errorBefore = INFINITY;
            for (const double peak : {1.35, 1.8}) {
                const Session run =
                    finishedRun(settingsOf({"plant.name=dead-time", law,
                                            "run.events=1550:plant.load=0.2,2030:plant.load=0"})
                                    .with(Key::TuningSensitivity, peak));
                const Robustness found = reportOf(run.simulation).robustness.value();
                QVERIFY2(found.margins.sensitivityPeak <= 1.02 * peak && std::isfinite(found.perturbedPeak),
                         law);
                QVERIFY(std::exchange(errorBefore, run.simulation.metrics().meanErrorPercent) >
                        run.simulation.metrics().meanErrorPercent);
            }
        }
    }

    void aPeakOutOfReachIsSaid() {
        const Report found =
            reportOf(Simulation(studyOf({"plant.name=inverted-pendulum", "tuning.sensitivity=1.05"})));
        QCOMPARE(found.verdict, Verdict::Guaranteed);
        DL_VERIFY_CONTAINS(
            QString::fromStdString(conditionNamed(found.conditions, kRobustnessCondition).advice),
            "did not reach");
    }

    void eachCauseHasItsHeadline_data() {
        QTest::addColumn<QString>("settings");
        QTest::addColumn<QString>("verdict");
        QTest::addColumn<QString>("headline");
        QTest::newRow("PID") << "plant.name=dead-time controller=pid"
                             << "operating-region"
                             << "Stable baseline";
        QTest::newRow("more gain") << "plant.name=dead-time plant.gain=1.4"
                                   << "operating-region"
                                   << "Holds the changed plant";
        QTest::newRow("too much") << "plant.name=dead-time plant.gain=4"
                                  << "violated"
                                  << "Beyond the margins";
        QTest::newRow("unstable") << "plant.name=heater reference.integral=1"
                                  << "violated"
                                  << "Unstable";
        QTest::newRow("proof lost") << "plant.name=sine plant.gain=0.8"
                                    << "violated"
                                    << "Guarantee void";
    }
    void eachCauseHasItsHeadline() {
        QFETCH(QString, settings);
        const Report found = reportOf(Simulation(studyOf(split(settings.toStdString(), " "))));
        QTEST(QString(nameOf(found.verdict).data()), "verdict");
        QTEST(QString::fromStdString(found.headline), "headline");
    }

    void wordsRoundToTheSafeSide() {
        QCOMPARE(
            marginsInWords({.gainUp = 2.49, .gainDown = 0.391, .moreDelay = 7.5, .lessDelay = 5.1}, 0.25),
            "Stays stable from ×0.4 to ×2.4 of the gain, and with 1.8 s more or 1.2 s less dead time");
    }
};

DL_TEST_SUITE(MarginsTest)

} // namespace dl::test

#include "margins_test.moc"
