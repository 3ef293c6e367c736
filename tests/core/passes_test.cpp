#include "tests/support/scenarios.h"

#include "core/numeric/cluster_tree.h"
#include "core/numeric/passes.h"
#include "core/numeric/regression.h"
#include "tests/support/plain_controller.h"

#include <numeric>

namespace dl::test {

/// Each vector path against the formula, on sizes around the edges of a block.
class PassesTest : public QObject {
    Q_OBJECT

    static Row randomRow(Random& random, std::size_t size) {
        Row row(size);
        std::ranges::generate(row, [&] { return random.uniform(-1, 1); });
        return row;
    }

    static void forEachCase(const std::function<void(const PointColumns&, const Row&, Norm)>& check) {
        Random random(5);
        for (const std::string& path : vectorPaths()) {
            useVectorPath(path);
            for (const std::size_t states : {1, 2, 3, 8}) {
                for (const std::size_t size : {1, 7, 31, 32, 33, 200}) {
                    // A ring that has gone round, so that its padding must have followed its first point.
                    PointRing ring(2 * states + 1, size);
                    for (std::size_t added = 0; added < 2 * size + 3; ++added) {
                        ring.add(randomRow(random, 2 * states + 1));
                    }
                    for (const Norm norm : {Norm::Infinity, Norm::Euclidean}) {
                        check(ring.points(), randomRow(random, 2 * states + 1), norm);
                    }
                }
            }
        }
    }

    /// Exactly these, or all where they are many.
    static bool picksThese(const PickedPoints& picked, const PointColumns& points,
                           const std::vector<std::size_t>& these) {
        std::vector<std::size_t> visited;
        picked.forEach(points, [&](std::size_t index) { visited.push_back(index); });
        return visited == these || (these.size() > 256 && visited.size() == points.size());
    }

private slots:
    void cleanup() { useVectorPath({}); }

    void kernelsAreExactToTheLastDigitsFarOutToo() {
        PointColumns centres(1);
        for (int index = 0; index < 500; ++index) {
            centres.append(std::array{index * 3 / 64.0});
        }
        for (const std::string& path : vectorPaths()) {
            useVectorPath(path);
            PerCentre kernels;
            QVERIFY(fillKernelRow(centres, std::array{0.0}, 1, 0, kernels) == 1);
            for (std::size_t index = 0; index < centres.size(); ++index) {
                const double apart = centres.column(0)[index];
                DL_VERIFY_NEAR(kernels[index] / std::exp(-apart * apart / 2), 1, 1e-15);
            }
        }
    }

    void weightedSumsMatch() {
        forEachCase([](const PointColumns& points, const Row& query, Norm /*norm*/) {
            PerCentre weights;
            fillKernelRow(points, query, 2, 0, weights);
            std::vector<std::size_t> ends{1, 3, 8, 9, 30, 32, 67};
            std::erase_if(ends, [&](std::size_t end) { return end >= points.size(); });
            ends.push_back(points.size());
            const std::size_t axes = points.dimension() - 1;
            std::vector<double> sums(ends.size() * axes, NAN);
            sumWeighted(points, weights, ends, sums);
            for (std::size_t index = 0; index < points.size(); ++index) {
                const std::size_t run = std::ranges::upper_bound(ends, index) - ends.begin();
                for (std::size_t axis = 0; axis < axes; ++axis) {
                    sums[run * axes + axis] -= weights[index] * points.column(axis)[index];
                }
            }
            QVERIFY(length(sums, Norm::Euclidean) < 1e-12);
        });
    }

    void outerProductsMatch() {
        forEachCase([](const PointColumns& points, const Row& /*query*/, Norm /*norm*/) {
            const std::size_t size = points.dimension();
            std::vector<double> vectors;
            std::vector<double> matrix(size * size, 1.0);
            for (std::size_t index = 0; index < points.size(); ++index) {
                const Row point = points.at(index);
                vectors.insert(vectors.end(), point.begin(), point.end());
            }
            addOuterProducts(vectors, size, matrix);
            for (std::size_t column = 0; column < size; ++column) {
                const std::span<const double> across = points.column(column);
                for (std::size_t row = 0; row < size; ++row) {
                    const double sum =
                        std::inner_product(across.begin(), across.end(), points.column(row).begin(), 1.0);
                    DL_VERIFY_NEAR(matrix[column * size + row], row < column ? 1 : sum, 1e-12);
                }
            }
        });
    }

    void outerProductsMatchAcrossBlocks() {
        constexpr std::size_t kVectors = 5;
        Random random(1, RandomStream::Excitation);
        for (const std::size_t size : {32, 33, 130}) {
            std::vector<double> vectors(kVectors * size);
            std::ranges::generate(vectors, [&] { return random.uniform(-1, 1); });
            std::vector<double> matrix(size * size);
            addOuterProducts(vectors, size, matrix);
            for (std::size_t cell = 0; cell < matrix.size(); ++cell) {
                double sum = 0;
                for (std::size_t first = 0; first < vectors.size(); first += size) {
                    sum += vectors[first + cell / size] * vectors[first + cell % size];
                }
                DL_VERIFY_NEAR(matrix[cell], cell % size < cell / size ? 0 : sum, 1e-12);
            }
        }
    }

    void coneBoundsMatch() {
        forEachCase([](const PointColumns& points, const Row& query, Norm norm) {
            const std::size_t axes = points.dimension() - 1;
            for (const double half : {0.0, 0.1}) {
                Interval expected{-INFINITY, INFINITY};
                for (std::size_t index = 0; index < points.size(); ++index) {
                    const Row point = points.at(index);
                    Row farthest(axes);
                    for (std::size_t axis = 0; axis < axes; ++axis) {
                        farthest[axis] = std::abs(point[axis] - query[axis]) + half;
                    }
                    expected = {std::max(expected.lower, point.back() - 1.7 * length(farthest, norm)),
                                std::min(expected.upper, point.back() + 1.7 * length(farthest, norm))};
                }
                const Row halves(axes, half);
                const Interval found = coneBounds(
                    points, query, half > 0 ? std::span(halves) : std::span<const double>(), 1.7, norm);
                DL_VERIFY_NEAR(found.lower, expected.lower, 1e-13);
                DL_VERIFY_NEAR(found.upper, expected.upper, 1e-13);
                const Interval pruned =
                    coneBounds(clusterTree(points, Row(axes + 1, 1), 4), query, halves, 1.7, norm);
                DL_VERIFY_NEAR(pruned.lower, expected.lower, 1e-13);
                DL_VERIFY_NEAR(pruned.upper, expected.upper, 1e-13);
            }
        });
    }

    void pairScanMatches() {
        forEachCase([](const PointColumns& points, const Row& query, Norm norm) {
            for (const std::size_t inputs :
                 {std::size_t{1}, points.dimension() / 2 + 1, points.dimension() - 1}) {
                double nearbyChange = 0;
                double largestChange = 0;
                std::vector<std::size_t> above;
                for (std::size_t index = 0; index < points.size(); ++index) {
                    const Row point = points.at(index);
                    const double apart = plainDistance(point.data(), query.data(), inputs, norm);
                    const double change =
                        plainDistance(&point[inputs], &query[inputs], point.size() - inputs, norm);
                    nearbyChange = std::max(nearbyChange, apart <= 0.9 ? change : 0);
                    largestChange = std::max(largestChange, change);
                    if (change > 0.9 + 0.6 * apart || change > 1.4 + 0.1 * apart) {
                        above.push_back(index);
                    }
                }
                const PairScan found =
                    scanPairs(points, query, {inputs, norm, 0.9, {0.6, 0.9}, {0.1, 1.4}, largestChange});
                QVERIFY(picksThese(found.above, points, above));
                DL_VERIFY_NEAR(found.nearbyChange, nearbyChange, 1e-13);
            }
        });
    }

    void gainScanMatches() {
        forEachCase([](const PointColumns& points, const Row& query, Norm norm) {
            const std::size_t states = points.dimension() / 2;
            double expected = -INFINITY;
            std::vector<std::size_t> above;
            for (std::size_t index = 0; index < points.size(); ++index) {
                const Row point = points.at(index);
                const double push = std::abs(point[states] - query[states]);
                if (plainDistance(point.data(), query.data(), states, norm) <= 1.2 && push >= 0.25) {
                    const double excess =
                        plainDistance(&point[states + 1], &query[states + 1], states, norm) - 0.4 * push;
                    expected = std::max(expected, excess);
                    if (excess > 0) {
                        above.push_back(index);
                    }
                }
            }
            const GainScan found = scanGain(points, query, {norm, 1.2, 0.25, 0.4});
            QVERIFY(found.excess == expected || std::abs(found.excess - expected) < 1e-13);
            QVERIFY(picksThese(found.above, points, above));
        });
    }

    void kernelRowMatches() {
        forEachCase([](const PointColumns& points, const Row& query, Norm /*unused*/) {
            PerCentre row{};
            const double largest = fillKernelRow(points, query, 0.8, 0, row);
            double squares = 0;
            for (std::size_t index = 0; index < points.size(); ++index) {
                const double apart =
                    plainDistance(points.at(index).data(), query.data(), query.size(), Norm::Euclidean);
                DL_VERIFY_NEAR(row[index], std::exp(-apart * apart / (2 * 0.8 * 0.8)), 1e-14);
                squares += row[index] * row[index];
            }
            QCOMPARE(largest, std::ranges::max(row));
            DL_VERIFY_NEAR(dot(row, row, row.size()), squares, 1e-12);
            PerCentre sum = row;
            addScaled(sum, 2, row, row.size());
            DL_VERIFY_NEAR(sum[points.size() - 1], 3 * row[points.size() - 1], 1e-15);
        });
    }

    void ridgeSolvesItsNormalEquations() {
        Random random(2);
        RidgeRegression regression(4, 1);
        std::vector<Row> samples;
        for (int index = 0; index < 300; ++index) {
            samples.push_back(randomRow(random, 5));
            regression.add(samples.back(), {&samples.back().back(), 1});
        }
        const std::vector<double> weights = regression.solve(7).front();
        for (std::size_t feature = 0; feature < 4; ++feature) {
            double gradient = 7 * weights[feature];
            for (const Row& sample : samples) {
                gradient += sample[feature] * std::inner_product(weights.begin(), weights.end(),
                                                                 sample.begin(), -sample.back());
            }
            DL_VERIFY_NEAR(gradient, 0, 1e-9);
        }
    }
};

DL_TEST_SUITE(PassesTest)

} // namespace dl::test

#include "passes_test.moc"
