#include "core/base/random.h"
#include "core/control/actuator.h"
#include "core/model/linear/transfer_matrix.h"
#include "tests/support/scenarios.h"

namespace dl::test {

class ActuatorTest : public QObject {
    Q_OBJECT

private slots:
    void aRateLimitRampsTowardTheDemand() {
        RunningActuator running;
        running.restart(1.0);
        for (const double expected : {1.5, 2.0, 2.2, 2.2}) {
            QCOMPARE(running.apply(2.2, {.rate = 0.5}, {0, 10}), expected);
        }
        QCOMPARE(running.apply(0, {.rate = 0.5}, {0, 10}), 1.7);
    }

    void aRelayDeliversTheMeanDemandInOnePulseACycle() {
        Random random(3);
        for (int trial = 0; trial < 200; ++trial) {
            const Actuator relay{.cycle = 1 + random.below(40)};
            const Interval limits{random.uniform(-5, 0), random.uniform(1, 9)};
            RunningActuator running;
            double surplus = 0;
            double last = limits.lower;
            const double mean = random.uniform(0.2, 0.8);
            for (std::size_t step = 0; step < 100 * relay.cycle; ++step) {
                const double demand = limits.at(mean + random.uniform(-0.1, 0.1));
                const double input = running.apply(demand, relay, limits);
                QVERIFY(input == limits.lower || input == limits.upper);
                QVERIFY(input <= std::exchange(last, input) || step % relay.cycle == 0);
                surplus += (input - demand) / limits.width();
            }
            QVERIFY2(std::abs(surplus) < 0.1 * static_cast<double>(relay.cycle) + 2,
                     qPrintable(QString::number(surplus)));
        }
    }

    void noPulseAndNoPauseIsShorterThanTheLeast() {
        Random random(5);
        for (int trial = 0; trial < 300; ++trial) {
            const std::size_t cycle = 2 + random.below(30);
            const Actuator relay{.cycle = cycle, .leastPulse = 1 + random.below(cycle)};
            const bool steady = trial % 2 == 0;
            RunningActuator running;
            double demand = random.uniform(0, 1);
            double surplus = 0;
            double last = NAN;
            std::size_t held = cycle;
            for (std::size_t step = 0; step < 200 * cycle; ++step) {
                if (!steady && random.below(10) == 0) {
                    demand = Interval{0, 1}.clamp(random.uniform(-0.3, 1.3));
                }
                if (!steady && random.below(50) == 0) {
                    running.restart();
                }
                const double input = running.apply(demand, relay, {0, 1});
                running.noteApplied(input);
                QVERIFY(input == last || held >= relay.leastPulse);
                held = input == std::exchange(last, input) ? held + 1 : 1;
                surplus += input - demand;
            }
            QVERIFY2(
                !steady || std::abs(surplus) <= static_cast<double>(cycle),
                qPrintable(QString("%1 %2 %3 %4").arg(surplus).arg(demand).arg(cycle).arg(relay.leastPulse)));
        }
    }

    void aRelayDeliversTheEffectOfACurvedActuator() {
        RunningActuator running;
        double on = 0;
        for (int step = 0; step < 1000; ++step) {
            on += running.apply(0.5, {.cycle = 10}, {0, 1}, [](double input) { return input * input; });
        }
        DL_VERIFY_NEAR(on, 250, 1);
    }

    void aRelayDoesNotWindUp() {
        RunningActuator running;
        // Full power is demanded just after the pulse has ended, so most of a cycle is owed.
        running.apply(0, {.cycle = 20}, {0, 1});
        for (int step = 1; step < 100; ++step) {
            running.apply(1, {.cycle = 20}, {0, 1});
        }
        running.apply(0, {.cycle = 20}, {0, 1});
        QCOMPARE(running.apply(0, {.cycle = 20}, {0, 1}), 0.0);
    }

    void opposingRelaysNeverFight() {
        const Actuator relays{.cycle = 10, .twoSided = true};
        for (const double demand : {-7.0, -0.3, 0.0, 0.3, 55.0}) {
            RunningActuator running;
            double sum = 0;
            for (int step = 0; step < 5000; ++step) {
                const double input = running.apply(demand, relays, {-30, 100});
                QVERIFY(input == 0 || input == (demand < 0 ? -30 : 100));
                sum += input;
            }
            DL_VERIFY_NEAR(sum / 5000, demand, 0.02);
        }
    }

    void itsLagIsTwoMovingAverages() {
        const ActuatorLag lag({.rate = 0.5, .cycle = 7}, {0, 20});
        for (const double radians : {0.01, 0.4, 2.0}) {
            Complex expected = 0;
            for (int inCycle = 0; inCycle < 7; ++inCycle) {
                for (int onRamp = 0; onRamp < 4; ++onRamp) {
                    expected += std::polar(1.0 / 28, -radians * (inCycle + onRamp));
                }
            }
            DL_VERIFY_NEAR(std::abs(lag.responseAt(Frequency(radians)) - expected), 0, 1e-12);
        }
        QVERIFY(ActuatorLag({}, {0, 20}).responseAt(Frequency(1)) == 1.0);
    }
};

DL_TEST_SUITE(ActuatorTest)

} // namespace dl::test

#include "actuator_test.moc"
