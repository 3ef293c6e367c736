#include "core/base/random.h"
#include "core/model/disturbance_path.h"
#include "core/model/static_nonlinearity.h"
#include "tests/support/scenarios.h"
#include "tests/support/signal_records.h"

namespace dl::test {

class DisturbancePathTest : public QObject {
    Q_OBJECT

private slots:
    void followsTheStepResponseOfTwoLags() {
        for (const auto& [slow, quick] : {std::pair(12.0, 3.0), std::pair(5.0, 5.0)}) {
            const SampledPath path({PathEntry::Output, 2, {std::log(quick), std::log(slow)}, 8}, 2);
            std::vector<double> values(40, 1);
            values.front() = 0;
            std::vector<double> effects(values.size());
            path.addResponse(values, effects);
            for (std::size_t step = 0; step < effects.size(); ++step) {
                const double t = std::max(0.0, 2 * static_cast<double>(step) - 8);
                const double left =
                    slow == quick
                        ? (1 + t / slow) * std::exp(-t / slow)
                        : (slow * std::exp(-t / slow) - quick * std::exp(-t / quick)) / (slow - quick);
                DL_VERIFY_NEAR(effects[step], 2 * (1 - left), 1e-12);
            }
        }
    }

    void aRunningPathKnowsItsEffectADeadTimeAhead() {
        Random random(4);
        for (std::uint64_t trial = 0; trial < 30; ++trial) {
            DisturbancePath path{PathEntry::Output,
                                 random.uniform(-2, 2),
                                 {random.uniform(-2, 4), random.uniform(-2, 4)},
                                 random.uniform(0, 15)};
            const SampledPath output(path, 1);
            path.entry = PathEntry::Input;
            const std::vector<double> values = heldLevels(120, 9, trial);
            std::vector<double> expected(values.size());
            output.addResponse(values, expected);
            RunningPaths running(std::array{output, SampledPath(path, 1)});
            for (std::size_t step = 0; step < 100; ++step) {
                running.take({values[step], values[step]});
                DL_VERIFY_NEAR(running.outputEffect(), expected[std::max<std::size_t>(step, 1) - 1], 1e-9);
                for (std::size_t ahead = 0; ahead < 20; ++ahead) {
                    DL_VERIFY_NEAR(running.force(ahead), expected[step + std::min(ahead, output.delay)],
                                   1e-9);
                }
                running.advance();
            }
        }
    }

    void aKinkGivesEachSideItsOwnSlope() {
        const StaticNonlinearity curve({}, {0.25, std::log(1.0 / 3)});
        QCOMPARE(curve.slope(-0.9), curve.slope(0.24));
        QCOMPARE(curve.slope(0.26), curve.slope(0.9));
        DL_VERIFY_NEAR(curve.slope(0.24) / curve.slope(0.26), 1.0 / 3, 0.005);
    }
};

DL_TEST_SUITE(DisturbancePathTest)

} // namespace dl::test

#include "disturbance_path_test.moc"
