#include "tests/support/running_rig.h"
#include "tests/support/scenarios.h"

#include "core/design/findings/description.h"
#include "core/model/diagnostics/hunting.h"

namespace dl::test {

/// Backlash and stiction: found in a record, named, and made up for.
class HysteresisTest : public QObject {
    Q_OBJECT

    /// A lag behind a valve that slips to within `lag` of an input that is further away than `slip`.
    static Rig valveRig(double slip, double lag) {
        return {.name = "valve",
                .rates =
                    [=](const State& x, double u) {
                        const double valve =
                            std::abs(u - x[0]) > slip ? u - std::copysign(lag, u - x[0]) : x[0];
                        return State{valve, x[1] + 0.15 * (valve - x[1])};
                    },
                .start = {50, 50},
                .period = 1,
                .limits = {0, 100},
                .levels = {40, 60, 35, 65, 50, 45},
                .hold = 120,
                .dwell = 20,
                .noise = 0.1,
                .delay = 2,
                .rows = 1500,
                .substeps = 0};
    }

    static TrainingData piLog(const Rig& rig, double integralGain) {
        TrainingData log{.input = {"u"}, .states = {{"y"}}, .measuredStates = 1, .sampleTime = 1};
        RunningRig plant(rig, 1, RandomStream::TrainingNoise);
        double integral = 50;
        for (int row = 0; row < 800; ++row) {
            log.states[0].values.push_back(plant.read());
            const double error = 51 - log.states[0].values.back();
            integral += integralGain * error;
            log.input.values.push_back(integral + 0.2 * error);
            plant.apply(log.input.values.back(), 0);
        }
        return log;
    }

private slots:
    void theInverseDeliversWhatIsWanted() {
        for (const Hysteresis hysteresis :
             {Hysteresis{2}, Hysteresis{0, 3}, Hysteresis{1, 2}, Hysteresis{4, 0, 0.4}}) {
            Valve valve;
            valve.move(hysteresis, 0);
            for (const double wanted : {10.0, 8.0, -5.0, -3.0}) {
                valve.move(hysteresis, valve.inputFor(hysteresis, wanted));
                const double input = valve.inputFor(hysteresis, wanted);
                DL_VERIFY_NEAR(valve.move(hysteresis, input), wanted, 1e-12);
                // Noise must not throw it across the band.
                DL_VERIFY_NEAR(valve.inputFor(hysteresis, wanted + 0.1), input, 0.2);
                DL_VERIFY_NEAR(valve.inputFor(hysteresis, wanted - 0.1), input, 0.2);
            }
            // A gap as small as noise is closed once it has lasted.
            double delivered = 0;
            for (int step = 0; step < 30; ++step) {
                delivered = valve.move(hysteresis, valve.inputFor(hysteresis, -3.6));
            }
            DL_VERIFY_NEAR(delivered, -3.6, 1e-12);
        }
    }

    void findsItsKindAndSize_data() {
        QTest::addColumn<double>("slip");
        QTest::addColumn<double>("lag");
        QTest::addColumn<QString>("words");
        QTest::newRow("sound") << 0.0 << 0.0 << "none found";
        QTest::newRow("backlash") << 3.0 << 3.0 << "backlash of 6";
        QTest::newRow("stiction") << 8.0 << 2.0 << "stiction of";
    }
    void findsItsKindAndSize() {
        QFETCH(double, slip);
        QFETCH(double, lag);
        QFETCH(QString, words);
        const TrainingData record = recordOf(valveRig(slip, lag), 1);
        Progress progress;
        const Identification found = identify(record, 0, {}, progress).front().found;
        const Hysteresis hysteresis = found.model.hysteresis.times(found.scaling.input.halfRange);
        DL_VERIFY_NEAR(hysteresis.lag, lag, 0.2);
        DL_VERIFY_NEAR(hysteresis.jump, slip - lag, 0.8);
        DL_VERIFY_CONTAINS(describeModel(found, record).at(4).c_str(), words);
    }

    void calmsTheLoop() {
        Rig rig = valveRig(5, 5);
        rig.rates = [valve = rig.rates](const State& x, double u) {
            const State first = valve(x, u);
            return State{first[0], first[1], x[2] + 0.1 * (x[1] - x[2])};
        };
        rig.start = {50, 50, 50};
        rig.hold = 200;
        const TrainingData record = recordOf(rig, 1);
        const auto study = studyOf(rig, record, {"observer=on"});
        DL_VERIFY_NEAR(study->plant->hysteresis.band(), 10, 0.3);
        QCOMPARE(std::ranges::count(study->findings.warnings, "hysteresis", &Condition::name), 1);
        const RigScore score = tryOnRig(rig, study, 1);
        QVERIFY(score.jitter < 2.5);

        const auto earlier = studyOf(rig, record, {"observer=on", "defaults=5"});
        QVERIFY(earlier->plant->hysteresis.isNone());
        QVERIFY(score.error < 0.9 * tryOnRig(rig, earlier, 1).error);
    }

    void namesTheStictionOfALoopThatHunts() {
        const Rig rig = valveRig(3, 0.5);
        const TrainingData log = piLog(rig, 0.04);
        const auto study = studyOf(rig, log, {"tuning.rehearsal=false"});
        QVERIFY(study->findings.data);
        DL_VERIFY_CONTAINS(study->findings.data->inequality.c_str(), "stiction of");
        DL_VERIFY_NEAR(huntingBandOf(log, 0).value(), 3.5, 0.8);
        // Too much gain makes a sound valve swing too.
        QVERIFY(!huntingBandOf(piLog(valveRig(0, 0), 0.3), 0));
    }
};

DL_TEST_SUITE(HysteresisTest)

} // namespace dl::test

#include "hysteresis_test.moc"
