#include "tests/support/rigs.h"
#include "tests/support/scenarios.h"

#include "core/design/findings/description.h"
#include "core/design/tasks/stage_build.h"
#include "core/model/diagnostics/sensor_noise.h"
#include "plants/registry.h"

namespace dl::test {

class IdentificationTest : public QObject {
    Q_OBJECT

    /// Gain 2, lags of 30 and 8 rows, and 11 rows of dead time.
    static Rig twoLags() {
        return {.name = "two lags",
                .rates =
                    [](const State& x, double u) {
                        return State{(2 * u - x[0]) / 30, (x[0] - x[1]) / 8};
                    },
                .start = {0, 0},
                .period = 1,
                .limits = {-1, 1},
                .levels = {-1, 1},
                .hold = 300,
                .dwell = 80,
                .noise = 0.01,
                .delay = 11,
                .rows = 1500};
    }

    static Identification likeliest(const TrainingData& data, const ModelChoice& choice = {}) {
        Progress progress;
        return identify(data, 0, choice, progress).front().found;
    }

    static std::vector<double> timeConstants(const Model& model) {
        std::vector<double> rows;
        for (const std::complex<double> pole : polesOf(model)) {
            rows.push_back(-1 / pole.real());
        }
        std::ranges::sort(rows);
        return rows;
    }

private slots:
    void samplingIsExact() {
        // (1 + s)(1 + s/4) in units of 10 rows.
        const SampledModel model(
            Model{.structure = {.order = 2}, .timeScale = 10, .denominator = {1, 1.25, 0.25}});
        ModelState state{};
        for (int row = 1; row <= 40; ++row) {
            state = model.next(state, 1);
            DL_VERIFY_NEAR(model.output(state), 1 - (4 * std::exp(-row / 10.0) - std::exp(-row / 2.5)) / 3,
                           1e-12);
        }
    }

    void curvesRiseAndInvert() {
        Random random(2);
        for (int trial = 0; trial < 200; ++trial) {
            std::vector<double> shape(1 + random.below(kMaxCurveDegree));
            std::ranges::generate(shape, [&] { return random.uniform(-1, 1); });
            const StaticNonlinearity curve(shape);
            const double x = random.uniform(-1.5, 1.5);
            DL_VERIFY_NEAR(curve(1), 1, 1e-12);
            DL_VERIFY_NEAR(curve(-1), -1, 1e-12);
            QVERIFY(curve(x + 0.01) > curve(x));
            DL_VERIFY_NEAR(curve.inverse(curve(x)), x, 1e-9);
        }
    }

    void fitFollowsItsFormula() {
        DL_VERIFY_NEAR(fitPercent(std::array{1.0, 2.0, 6.0}, std::array{1.0, 3.0, 5.0}),
                       100 * (1 - std::sqrt(2.0 / 14)), 1e-12);
    }

    void findsLagsDeadTimeAndNoise() {
        for (const std::uint64_t seed : {1, 2, 3}) {
            const TrainingData record = recordOf(twoLags(), seed);
            const Identification found = likeliest(record);
            QCOMPARE(found.model.structure.order, 2U);
            DL_VERIFY_NEAR(found.model.delay, 11, 1);
            DL_VERIFY_NEAR(timeConstants(found.model)[0], 8, 1);
            DL_VERIFY_NEAR(timeConstants(found.model)[1], 30, 1.5);
            DL_VERIFY_NEAR(found.noise[0] / std::sqrt(3.0), 0.01, 0.002);
            QVERIFY(found.fit.percent[0] > 95);
        }
    }

    void findsADeadTimeOfHundredsOfRows_data() {
        QTest::addColumn<int>("rows");
        QTest::addColumn<int>("delay");
        QTest::newRow("a sixth of the record") << 3000 << 500;
        QTest::newRow("longer than a searched piece allows") << 20'000 << 700;
    }
    void findsADeadTimeOfHundredsOfRows() {
        QFETCH(int, rows);
        QFETCH(int, delay);
        Rig rig = rigNamed("valve");
        rig.rows = rows;
        rig.delay = delay;
        DL_VERIFY_NEAR(likeliest(recordOf(rig, 1), {}).model.delay, delay, 2);
        QVERIFY(likeliest(recordOf(rig, 1), {.delay = rig.delay}).fit.percent[0] > 90);
    }

    void refusesADeadTimeThatLeavesNoRows() {
        Rig rig = twoLags();
        rig.rows = 1200;
        QVERIFY_THROWS_EXCEPTION(InputError, likeliest(recordOf(rig, 1), {.delay = 880}));
    }

    void givenOrderAndDeadTimeWin() {
        const Model model = likeliest(recordOf(twoLags(), 1), {.order = 1, .delay = 4}).model;
        QCOMPARE(model.structure.order, 1U);
        QCOMPARE(model.wholeDelay(), 4U);
    }

    void aBreakIsNotTakenForDynamics() {
        TrainingData record = recordOf(twoLags(), 1);
        const TrainingData second = recordOf(twoLags(), 2);
        record.breaks.push_back(record.input.values.size());
        record.input.values.insert(record.input.values.end(), second.input.values.begin() + 700,
                                   second.input.values.end());
        record.states[0].values.insert(record.states[0].values.end(), second.states[0].values.begin() + 700,
                                       second.states[0].values.end());
        DL_VERIFY_NEAR(timeConstants(likeliest(record).model).back(), 30, 1.5);
    }

    void findsTheSensorsGrid() {
        Random random(3);
        std::vector<double> coarse;
        std::vector<double> fine;
        for (int row = 0; row < 500; ++row) {
            fine.push_back(20 + 9 * std::sin(row / 40.0) + random.uniform(-0.1, 0.1));
            coarse.push_back(rounded(fine.back(), 0.322));
        }
        DL_VERIFY_NEAR(resolutionOf(coarse), 0.322, 1e-6);
        QCOMPARE(resolutionOf(fine), 0.0);
    }

    void fitsPublicRecords() {
        DL_NEED_MEASUREMENTS();
        for (const auto& [file, least] :
             {std::pair{"dataBenchmark.csv", 70}, {"PRBS-FS500.csv", 70}, {"quarter-drone.csv", 75}}) {
            Settings settings = settingsOf({"data.file=" + measurementPath(file).string()});
            if (std::string_view(file) == "dataBenchmark.csv") {
                settings = settingsOf({"data.input=uEst", "data.states=yEst"}, settings);
            }
            Progress progress;
            const StageCache none;
            StageBuild build{settings, none};
            QVERIFY2(modelStageOf(recordStageOf(build, makePlant, progress), build, makePlant, progress)
                             .plant->fit->percent[0] >= least,
                     file);
        }
    }

    void canBeCancelled() {
        Progress cancelled;
        cancelled.cancel();
        QVERIFY_THROWS_EXCEPTION(Cancelled, identify(recordOf(twoLags(), 1), 0, {}, cancelled));
    }
};

DL_TEST_SUITE(IdentificationTest)

} // namespace dl::test

#include "identification_test.moc"
