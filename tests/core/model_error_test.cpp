#include "tests/support/suite.h"

#include "core/model/diagnostics/mode_search.h"
#include "core/model/linear/margins.h"
#include "core/plant/plant_at_rest.h"

#include <numeric>

namespace dl::test {

/// The parts by which margins look beyond the fitted models.
class ModelErrorTest : public QObject {
    Q_OBJECT

    /// Held random levels, and the errors of a model that lacks `missed`, with white noise and a random walk.
    static ResidualRecord residuals(const Mode& missed, double walk, std::uint64_t seed) {
        Random random(seed);
        ResidualPiece piece;
        while (piece.input.size() < 3000) {
            piece.input.insert(piece.input.end(), 1 + random.below(30), random.uniform(-1, 1));
        }
        std::vector<double> impulse(piece.input.size());
        for (auto lag = 1 + static_cast<std::size_t>(missed.delay); lag < impulse.size(); ++lag) {
            const double age = static_cast<double>(lag) - 1 - missed.delay;
            impulse[lag] = std::abs(missed.residue) * std::exp(-missed.decay * age) *
                           std::cos(missed.frequency * age + std::arg(missed.residue));
        }
        double drift = 0;
        for (std::size_t row = 0; row < piece.input.size(); ++row) {
            drift += random.uniform(-walk, walk);
            piece.errors.push_back(std::inner_product(impulse.begin(), impulse.begin() + row + 1,
                                                      piece.input.rend() - row - 1,
                                                      drift + random.uniform(-0.01, 0.01)));
        }
        return {piece};
    }

private slots:
    void theBoundCoversAResonanceAtTheNoiseLevel() {
        for (std::uint64_t seed = 1; seed <= 4; ++seed) {
            const auto share = static_cast<double>(seed);
            const Mode missed{0.002, 0.6 * share, 4, std::polar(4e-4 * share, share)};
            const std::vector<BoundedMode> modes = modesIn(residuals(missed, 1e-3, seed), {4});
            QCOMPARE(modes.size(), 1U);
            const Frequency peak(missed.frequency);
            const double height = std::abs(missed.residue) / (2 * missed.decay);
            DL_VERIFY_NEAR(std::abs(modes[0].likeliest.responseAt(peak)) / height, 1, 0.25);
            QVERIFY(Interval(1, 3).contains(std::abs(modes[0].strongest.responseAt(peak)) / height));
        }
    }

    void noiseDriftAndHumGiveNoMode() {
        for (std::uint64_t seed = 1; seed <= 4; ++seed) {
            ResidualRecord record = residuals({}, seed % 2 == 0 ? 3e-3 : 0, seed);
            for (std::size_t row = 0; seed > 2 && row < record[0].errors.size(); ++row) {
                record[0].errors[row] += 0.05 * std::sin(0.9 * static_cast<double>(row));
            }
            QCOMPARE(modesIn(record, {}).size(), 0U);
        }
    }

    void aPlantIsLinearisedWhereItRests() {
        // The second state is a clock, which never rests. At x = 2 the input is 0.8.
        Plant plant{.advance =
                        [](const State& x, double u, std::span<const double> /*constants*/) {
                            return State{x[0] - 0.1 * x[0] * x[0] + 0.5 * u, x[1] + 1};
                        },
                    .start = {1.0, 0.0}};
        const Wiring wiring{.sensors = {0}, .delay = 2, .lags = 1, .velocityStep = 0.5};
        const auto at = [&](double level) {
            return linearisedAtRest(plant, wiring, {}, {0, level, {0, 1}, {1.0}});
        };
        const Frequency frequency(0.7);
        const Complex expected = 0.5 / (frequency.z - 0.6) * frequency.delay(2);
        const Phasors read = at(2).value().response(frequency, 1);
        DL_VERIFY_NEAR(std::abs(read[0] - expected), 0, 1e-7);
        DL_VERIFY_NEAR(std::abs(read[1] - expected / frequency.z), 0, 1e-7);
        DL_VERIFY_NEAR(std::abs(read[2] - expected * frequency.difference() / 0.5), 0, 1e-7);
        QVERIFY(!at(3));
        plant.advance = [](const State& x, double u, std::span<const double> /*constants*/) {
            return State{0.9 * x[0] + (x[0] > 0 ? -0.1 : x[0] < 0 ? 0.1 : 0) + u - 0.5, 0.0};
        };
        QVERIFY(at(1) && !at(0));
    }

    void theSweepFindsTwoNarrowResonancesSideBySide() {
        const Mode first{1e-4, 1.00, 0, -1e-3};
        const Mode second{1e-4, 1.01, 0, -1e-3};
        const auto loop = [&](const Frequency& frequency) {
            Complex poles = 1;
            for (const Complex pole : {first.pole(), second.pole()}) {
                poles *= (1.0 - pole / frequency.z) * (1.0 - std::conj(pole) / frequency.z);
            }
            return LoopPoint{
                frequency.radians,
                poles * frequency.z * (first.responseAt(frequency) + second.responseAt(frequency)), poles};
        };
        QVERIFY(!marginsOf(sweepLoop(loop, 0, 2, std::array{1.00, 1.01}), 0).stable);
    }
};

DL_TEST_SUITE(ModelErrorTest)

} // namespace dl::test

#include "model_error_test.moc"
