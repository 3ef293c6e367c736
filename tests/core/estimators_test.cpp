#include "tests/support/scenarios.h"

#include "tests/support/plain_controller.h"

namespace dl::test {

class EstimatorsTest : public QObject {
    Q_OBJECT

    /// z = sin(3 Σξ) with noise that grows, so that the noise estimate rises again and again.
    static std::vector<Row> noisySamples(std::uint64_t seed, std::size_t inputs, std::size_t outputs) {
        Random random(seed);
        std::vector<Row> rows(500);
        for (std::size_t index = 0; index < rows.size(); ++index) {
            double sum = 0;
            for (std::size_t axis = 0; axis < inputs; ++axis) {
                rows[index].push_back(random.uniform(-1, 1));
                sum += rows[index].back();
            }
            for (std::size_t axis = 0; axis < outputs; ++axis) {
                rows[index].push_back(std::sin(3 * sum + axis) + random.uniform(-1, 1) * 0.001 * index);
            }
        }
        return rows;
    }

    /// Algorithm 3 with its whole table, which step 4 lowers whenever the noise estimate rises.
    static double literalSlope(std::span<const Row> rows, const EstimatorOptions& options) {
        struct Entry {
            std::size_t older;
            double slope;
            double distance;
        };
        std::vector<Entry> table;
        Entry current{0, 0, 0};
        PlainEstimator noise(options);
        for (std::size_t t = 0; t < rows.size(); ++t) {
            const double before = noise.noise();
            noise.add(rows[t]);
            std::erase_if(table, [&](const Entry& entry) { return entry.older + options.horizon < t; });
            table.push_back(current);
            for (Entry& entry : table) {
                entry.slope -= entry.distance > 0 ? 2 * (noise.noise() - before) / entry.distance : 0;
            }
            current = table.back();
            table.pop_back();
            for (std::size_t k = t - std::min(t, options.horizon); k < t; ++k) {
                const double distance =
                    plainDistance(rows[t].data(), rows[k].data(), options.inputs, options.norm);
                const double change = plainDistance(&rows[t][options.inputs], &rows[k][options.inputs],
                                                    options.outputs, options.norm);
                table.push_back({k, std::max(0.0, change - 2 * noise.noise()) / distance, distance});
            }
            for (const Entry& entry : table) {
                current = entry.slope >= current.slope ? entry : current;
            }
        }
        return current.slope;
    }

private slots:
    void matchesThePlainEstimatorAndNoiseNeverFalls() {
        for (std::uint64_t seed = 1; seed <= 12; ++seed) {
            const EstimatorOptions options{1 + seed % 3, 1 + seed % 2,
                                           seed % 4 < 2 ? Norm::Infinity : Norm::Euclidean, 0.05,
                                           seed < 7 ? 150U : 600U};
            const std::vector<Row> rows = noisySamples(seed, options.inputs, options.outputs);
            LipschitzEstimator fast(options);
            PlainEstimator plain(options);
            for (const Row& row : rows) {
                const double before = fast.noise();
                fast.add(row);
                plain.add(row);
                QVERIFY(fast.noise() >= before);
                DL_VERIFY_NEAR(fast.noise(), plain.noise(), 1e-14);
                DL_VERIFY_NEAR(fast.slope(), plain.slope(), 1e-11);
            }
            LipschitzEstimator trained(options);
            trained.train(rows, Progress());
            DL_VERIFY_NEAR(trained.slope(), plain.slope(), 1e-11);
            DL_VERIFY_NEAR(estimateNoise(rows, options, Progress()), plain.noise(), 1e-14);
            QVERIFY(plain.noise() > 0 && plain.slope() > 0);
        }
    }

    /// Small rises are settled by the list of candidates, whose pairs leave the window one by one.
    void staysExactThroughManySmallRises() {
        for (std::uint64_t seed = 1; seed <= 40; ++seed) {
            const EstimatorOptions options{1 + seed % 2, 1, seed % 4 < 2 ? Norm::Infinity : Norm::Euclidean,
                                           1e-9, 20 + 5 * seed};
            std::vector<Row> rows = noisySamples(seed, options.inputs, 1);
            if (seed % 3 == 0) {
                // As from a slow plant, whose far samples a scan skips.
                std::ranges::sort(rows, {}, [](const Row& row) { return row[0]; });
            }
            LipschitzEstimator fast(options);
            PlainEstimator plain(options);
            for (std::size_t index = 0; index < rows.size(); ++index) {
                // A twin of each sample, a little further off each time.
                Row twin = rows[index];
                twin[options.inputs] += 1e-3 * static_cast<double>(index);
                for (const Row& row : {rows[index], twin}) {
                    fast.add(row);
                    plain.add(row);
                    DL_VERIFY_NEAR(fast.slope(), plain.slope(), 1e-11 * (1 + plain.slope()));
                }
            }
            DL_VERIFY_NEAR(fast.noise(), 0.499 / 2, 1e-12);
        }
    }

    void matchesThePapersTable() {
        for (std::uint64_t seed = 1; seed <= 4; ++seed) {
            const EstimatorOptions options{2, 1, seed % 2 == 0 ? Norm::Infinity : Norm::Euclidean, 0.08, 40};
            const std::vector<Row> rows = noisySamples(seed, 2, 1);
            LipschitzEstimator fast(options);
            fast.train(rows, Progress());
            DL_VERIFY_NEAR(fast.slope(), literalSlope(rows, options), 1e-11);
        }
    }

    void diameterIsTheGreatestDistance() {
        const std::vector<Row> rows{{0, 0, 9}, {3, 4, -9}, {1, 1, 0}};
        QCOMPARE(diameter(rows, 2, Norm::Euclidean), 5.0);
        QCOMPARE(diameter(rows, 2, Norm::Infinity), 4.0);
    }

    void localGainFindsTheInputsEffectOnASlowPlant() {
        const Texts slow{"plant.name=equations", "plant.equations=x+ = 0.98*x + 0.05*u", "data.hold=20",
                         "scaling=none"};
        DL_VERIFY_NEAR(studyOf(slow)->calibration().trained.gammaG, 0.05, 0.005);
    }
};

DL_TEST_SUITE(EstimatorsTest)

} // namespace dl::test

#include "estimators_test.moc"
