#include "tests/support/suite.h"

#include "core/base/random.h"
#include "core/model/linear/margins.h"
#include "core/model/linear/peak_gain.h"

#include <numbers>

namespace dl::test {

/// Margins and peak gains against their written-out formulas.
class LinearTest : public QObject {
    Q_OBJECT

    /// L = gain · z^−delay / (z − pole)
    static Margins marginsOfLag(double gain, double pole, double delay) {
        return marginsOf(
            sweepLoop(
                [&](const Frequency& at) {
                    return LoopPoint{at.radians, gain * at.delay(delay + 1), 1.0 - pole * at.delay(1)};
                },
                delay),
            delay);
    }

    /// Schur and Cohn's test of 1 + c₁ z⁻¹ + …
    static bool hasStableRoots(std::vector<double> polynomial) {
        for (; polynomial.size() > 1; polynomial.pop_back()) {
            const double reflection = polynomial.back() / polynomial.front();
            if (std::abs(reflection) >= 1) {
                return false;
            }
            const std::vector<double> reversed(polynomial.rbegin(), polynomial.rend());
            for (std::size_t index = 0; index < polynomial.size(); ++index) {
                polynomial[index] -= reflection * reversed[index];
            }
        }
        return true;
    }

private slots:
    void anIntegratorBehindADeadTime() {
        constexpr double kHalfTurn = std::numbers::pi;
        for (const double delay : {0, 3, 40, 2000}) {
            const double gain = 0.4 / (delay + 1);
            const Margins found = marginsOfLag(gain, 1, delay);
            const double crossover = 2 * std::asin(gain / 2);
            const double phase = kHalfTurn / 2 - (delay + 0.5) * crossover;
            DL_VERIFY_NEAR(found.gainUp * gain / (2 * std::sin(kHalfTurn / (4 * delay + 2))), 1, 0.005);
            QCOMPARE(found.gainDown, 0.0);
            DL_VERIFY_NEAR(found.phaseDegrees, phase * 180 / kHalfTurn, 0.5);
            DL_VERIFY_NEAR(found.moreDelay * crossover / phase, 1, 0.01);
            double peak = 0;
            for (int index = 1; index <= 4000; ++index) {
                const Complex z = std::polar(1.0, kHalfTurn * index / 4000 / (delay + 1));
                peak = std::max(peak, 1 / std::abs(1.0 + gain * std::pow(z, -delay) / (z - 1.0)));
            }
            DL_VERIFY_NEAR(found.sensitivityPeak, peak, 0.01);
            QVERIFY(!marginsOfLag(1.02 * found.gainUp * gain, 1, delay).stable);
        }
    }

    void anUnstablePlantHasAMarginOnBothSides() {
        const Margins found = marginsOfLag(0.5, 1.2, 0);
        DL_VERIFY_NEAR(found.gainDown, 0.2 / 0.5, 1e-6);
        DL_VERIFY_NEAR(found.gainUp, 2.2 / 0.5, 1e-6);
        // Its sensitivity is small, and yet it runs away.
        QVERIFY(!marginsOfLag(0.01, 1.2, 0).stable);
    }

    void stabilityAgreesWithTheRoots() {
        Random random(4);
        int stable = 0;
        for (int trial = 0; trial < 600; ++trial) {
            const double radius = random.uniform(0.7, 1.03);
            const double first = -2 * radius * std::cos(std::pow(random.uniform(0.1, 1.5), 2));
            const double gain = std::pow(random.uniform(-0.8, 0.8), 3);
            const std::size_t delay = 1 + random.below(30);
            std::vector<double> polynomial{1, first, radius * radius};
            polynomial.resize(std::max<std::size_t>(3, delay + 1));
            polynomial[delay] += gain;
            const auto loop = [&](const Frequency& at) {
                return LoopPoint{at.radians, gain * at.delay(static_cast<double>(delay)),
                                 1.0 + first * at.delay(1) + radius * radius * at.delay(2)};
            };
            QCOMPARE(marginsOf(sweepLoop(loop, static_cast<double>(delay)), 0).stable,
                     hasStableRoots(polynomial));
            stable += hasStableRoots(polynomial) ? 1 : 0;
        }
        QVERIFY(stable > 150 && stable < 500);
    }

    void peakGainsSumTheImpulseResponse() {
        const auto response = [](const Frequency& at) {
            return Phasors{1.0 / (at.z - 0.999), at.delay(70) / (at.z + 0.8)};
        };
        const std::vector<double> gains = peakGains(response, 2, 10, Progress()).value();
        DL_VERIFY_NEAR(gains[0], 1001, 1.01);
        DL_VERIFY_NEAR(gains[1], 5, 1e-3);
    }
};

DL_TEST_SUITE(LinearTest)

} // namespace dl::test

#include "linear_test.moc"
