#include "tests/support/scenarios.h"

#include "core/method/3_5_algorithm_1.h"
#include "core/numeric/passes.h"
#include "tests/support/plain_controller.h"

namespace dl::test {

class ControllerTest : public QObject {
    Q_OBJECT

    static Settings randomSettings(std::uint64_t seed) {
        Random random(seed);
        const auto pick = [&](const Texts& choices) { return choices[random.below(choices.size())]; };
        return settingsOf(
            {"seed=" + std::to_string(seed), "data.samples=300", "run.steps=300", "reference.hold=30",
             "plant.name=" + pick({"sine", "tank", "two-tank", "three-tank", "duffing"}),
             "norm=" + pick({"inf", "2"}), "preset=" + pick({"paper", "recommended"}),
             "learning.mode=" + pick({"frozen", "fixed", "adaptive"}),
             "stability.sigma=" + pick({"0.1", "0.2", "0.4", "auto"}),
             "dictionary.coherence=" + pick({"0.6", "0.9", "0.97"}),
             "learning.window=" + pick({"1", "10", "40"}), "estimation.horizon=" + pick({"50", "auto"})});
    }

private slots:
    void cleanup() { useVectorPath({}); }

    void everyVectorPathMatchesThePlainController() {
        for (const std::string& path : vectorPaths()) {
            useVectorPath(path);
            for (std::uint64_t seed = 1; seed <= 8; ++seed) {
                const Session session =
                    finishedRun(settingsOf({"preset=paper", "coordinates=auto"}, randomSettings(seed)));
                const Study& study = session.simulation.study();
                const Scaling& scaling = study.calibration().scaling;
                const Tuning& tuning = session.simulation.options().regulator.tuning;
                PlainController plain(study.trainingSet(), tuning.learning);
                for (std::size_t step = 0; step < session.trace.end(); ++step) {
                    const StepRecord record = session.trace.record(step);
                    const Decision expected =
                        plain.step(scaling.scaled(record.state), scaling.scaled(record.reference), tuning);
                    DL_VERIFY_NEAR(scaling.input.scaled(record.input), expected.input, 1e-8);
                    DL_VERIFY_NEAR(scaling.input.scaled(record.envelope.upper), expected.envelope.upper,
                                   1e-8);
                    DL_VERIFY_NEAR(record.gammaDelta, expected.gammaDelta, 1e-8);
                    QCOMPARE(record.dictionary, plain.centres());
                }
            }
        }
    }

    void runsKeepTheirInvariants() {
        std::array<std::size_t, 4> actions{};
        for (std::uint64_t seed = 1; seed <= 40; ++seed) {
            // So few samples leave a part of the run outside the data.
            const Session session =
                finishedRun(randomSettings(seed).with(Key::DataSamples, seed % 4 == 0 ? 25.0 : 300.0));
            const Calibration& calibration = session.simulation.study().calibration();
            const Interval limits = calibration.inputLimits;
            const bool fallsBack = session.simulation.options().regulator.reference.shaping &&
                                   session.settings.text(Key::Preset) != "paper";
            double delta = 0;
            for (std::size_t step = 0; step < session.trace.end(); ++step) {
                const StepRecord record = session.trace.record(step);
                ++actions[static_cast<std::size_t>(record.action)];
                QVERIFY(limits.contains(record.input));
                QVERIFY(record.delta >= std::exchange(delta, record.delta));
                if (fallsBack &&
                    (record.action == StripAction::Empty || record.action == StripAction::Outside)) {
                    QVERIFY(step == 0 || record.dictionary == session.trace.record(step - 1).dictionary);
                } else if (record.action == StripAction::Empty) {
                    DL_VERIFY_NEAR(record.input, limits.clamp(record.envelope.middle()), 1e-12);
                } else {
                    // Only the actuator's limits may take the input out of the strip.
                    const Interval allowed{limits.clamp(record.strip.lower),
                                           limits.clamp(record.strip.upper)};
                    DL_VERIFY_NEAR(record.input, allowed.clamp(record.input), 1e-12);
                }
            }
            const PointColumns& centres = session.simulation.regulator().law().inverse().function().centres();
            for (std::size_t first = 0; first < centres.size(); ++first) {
                for (std::size_t second = 0; second < first; ++second) {
                    const double apart = plainDistance(centres.at(first).data(), centres.at(second).data(),
                                                       centres.dimension(), Norm::Euclidean);
                    QVERIFY(std::exp(-0.5 * std::pow(apart / calibration.kernelWidth, 2)) <=
                            session.settings.number(Key::Coherence) + 1e-12);
                }
            }
        }
        QVERIFY2(std::ranges::min(actions) > 100,
                 qPrintable(QDebug::toString(QList(actions.begin(), actions.end()))));
    }

    void envelopeContainsAKnownLipschitzFunction() {
        for (std::uint64_t seed = 1; seed <= 10; ++seed) {
            Random random(seed);
            // Its slope is at most 0.9 in either norm.
            const auto inverse = [](double state, double next) {
                return 0.6 * std::sin(next) - 0.3 * std::abs(state);
            };
            TrainingData data{.input = {"u"}, .states = {{"x", "", {0.0}}}, .measuredStates = 1};
            for (int row = 0; row < 200; ++row) {
                std::vector<double>& states = data.states[0].values;
                states.push_back(random.uniform(-2, 2));
                data.input.values.push_back(inverse(states[row], states[row + 1]) +
                                            random.uniform(-0.05, 0.05));
            }
            data.input.values.push_back(0);
            const TrainingSet trainingSet(std::make_shared<const TrainingData>(data),
                                          {.scaling = scalingFor(data, ScalingMode::None),
                                           .norm = seed % 2 == 0 ? Norm::Infinity : Norm::Euclidean,
                                           .trained = {.delta = 0.05, .gammaStar = 0.9}});
            for (int probe = 0; probe < 500; ++probe) {
                const Point omega{random.uniform(-3, 3), random.uniform(-3, 3)};
                const Interval envelope = trainingSet.envelope(omega);
                QVERIFY(envelope.contains(inverse(omega[0], omega[1])));
                QVERIFY(length(omega, Norm::Infinity) > 1.5 || envelope.width() < 1.2);
            }
        }
    }

    void frozenLearnsNothing() {
        const Session session =
            finishedRun(settingsOf({"learning.mode=frozen", "stability.sigma=0.05", "run.steps=300"}));
        const KernelSum& before = session.simulation.study().trained.inverse->function();
        const KernelSum& after = session.simulation.regulator().law().inverse().function();
        QVERIFY(session.simulation.metrics().emptyStrips > 0);
        QCOMPARE(after.size(), before.size());
        QCOMPARE(after.valueAt(Point{0.1, 0.2}), before.valueAt(Point{0.1, 0.2}));
    }

    void controlsEightStates() {
        std::string chain = "a1+ = 0.5*a1 + u + 0.1*sin(u)";
        for (int state = 2; state <= 8; ++state) {
            chain += QString("; a%1+ = 0.3*a%1 + 0.6*a%2").arg(state).arg(state - 1).toStdString();
        }
        const Session session = finishedRun(settingsOf(
            {"plant.name=equations", "plant.equations=" + chain, "data.hold=4", "data.samples=600"}));
        QCOMPARE(session.trace.states(), 8U);
        QVERIFY(session.simulation.metrics().settledErrorPercent < 1);
    }

    void eachRecommendedStepIsASettingOfItsOwn() {
        const Settings recommended = settingsOf({"plant.name=tank", "run.steps=100", "data.samples=500"});
        const std::string usual = csvOf(finishedRun(recommended).trace);
        for (const char* off :
             {"scaling=none", "coordinates=plain", "learning.warm_start=false", "learning.slab_share=1",
              "reference.shaping=false", "estimation.gain=paper"}) {
            QVERIFY2(csvOf(finishedRun(settingsOf({off}, recommended)).trace) != usual, off);
        }
    }
};

DL_TEST_SUITE(ControllerTest)

} // namespace dl::test

#include "controller_test.moc"
