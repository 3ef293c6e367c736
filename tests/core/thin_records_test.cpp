#include "tests/support/plain_records.h"
#include "tests/support/running_rig.h"
#include "tests/support/scenarios.h"

#include "core/design/findings/description.h"
#include "core/design/findings/next_experiment.h"
#include "core/exploration/data_report.h"
#include "core/model/diagnostics/feedback.h"
#include "core/model/diagnostics/judgement.h"

namespace dl::test {

/// Step tests and logs of running loops: what they tell, and what they cannot.
class ThinRecordsTest : public QObject {
    Q_OBJECT

    /// 2 e^(−6s) / ((40 s + 1)(8 s + 1)), sampled twice a second.
    static Rig oven(double noise) {
        return {.name = "oven",
                .rates =
                    [](const State& x, double u) {
                        return State{(2 * u - x[0]) / 40, (x[0] - x[1]) / 8};
                    },
                .start = {0, 0},
                .period = 0.5,
                .limits = {-1, 1},
                .levels = {0.2, 0.6, 0.3, 0.5, 0.1, 0.4},
                .hold = 600,
                .dwell = 150,
                .noise = noise,
                .delay = 12};
    }

    using Inputs = std::function<double(std::size_t row, double reading)>;

    /// `drift` is the size of the steps by which an unmeasured load wanders.
    static TrainingData logOf(const Rig& rig, std::size_t rows, const Inputs& inputs, std::uint64_t seed = 1,
                              double drift = 0) {
        TrainingData data{.input = {"u"}, .states = {{"y"}}, .measuredStates = 1, .sampleTime = rig.period};
        RunningRig plant(rig, seed, RandomStream::TrainingNoise);
        Random random(seed);
        double load = 0;
        for (std::size_t row = 0; row < rows; ++row) {
            data.states[0].values.push_back(plant.read());
            data.input.values.push_back(inputs(row, data.states[0].values.back()));
            load = 0.995 * load + random.uniform(-drift, drift);
            plant.apply(data.input.values.back(), load);
        }
        return data;
    }

    static Inputs stepAt(std::size_t first) {
        return [first](std::size_t row, double /*reading*/) { return row < first ? 0 : 0.4; };
    }

    static Inputs piLoop(double stepOfSetPoint) {
        return [stepOfSetPoint, integral = 0.0](std::size_t row, double reading) mutable {
            const double error = (row < 300 ? 0 : stepOfSetPoint) - reading;
            integral += error / 160;
            return integral + 0.5 * error;
        };
    }

    static Identification likeliest(const TrainingData& data) {
        Progress progress;
        return identify(data, 0, {}, progress).front().found;
    }

    struct GainAndLag {
        double gain;
        double lag; ///< the sum of the time constants and the dead time
    };

    static GainAndLag constantsOf(const Identification& found, const TrainingData& data) {
        const auto [above, below, deadTime] = transferFunctionAt(found.scaling.states[0].centre, found, data);
        return {above.back() / below.back(),
                below[below.size() - 2] / below.back() -
                    (above.size() > 1 ? above[above.size() - 2] / above.back() : 0) + deadTime};
    }

    static Condition causeOf(const std::shared_ptr<const Study>& study) {
        const Report report = reportOf(Simulation(study));
        return report.verdict == Verdict::Violated ? conditionNamed(report.conditions, report.decidedBy)
                                                   : Condition{};
    }

private slots:
    void oneStepGivesLagsUnlessItShowsASwing() {
        const auto leastDampingOf = [](const TrainingData& data, const ModelChoice& choice) {
            Progress progress;
            double least = 1;
            for (const std::complex<double> pole :
                 polesOf(identify(data, 0, choice, progress).front().found.model)) {
                least = std::min(least, -std::cos(std::arg(pole)));
            }
            return least;
        };
        // A draught that comes and goes bends the rise, which never turns back.
        TrainingData draughty = logOf(oven(0.001), 240, stepAt(40));
        for (std::size_t row = 52; row < draughty.rows(); ++row) {
            const auto time = static_cast<double>(row - 52);
            draughty.states[0].values[row] += 0.02 * (1 - std::cos(time / 12)) + 0.003 * std::sin(time / 3.7);
        }
        QVERIFY(leastDampingOf(draughty, {.prefersLags = false}) < 0.7);
        DL_VERIFY_NEAR(leastDampingOf(draughty, {}), 1, 0.05);
        DL_VERIFY_NEAR(leastDampingOf(logOf(rigNamed("resonant"), 500, stepAt(40)), {}), 0.15, 0.03);
    }

    void aModelIsNotCondemnedWhereItHadToExtrapolate() {
        Rig steep = oven(0.005);
        steep.rates = [rates = steep.rates](const State& x, double u) {
            return rates(x, u + 8 * std::pow(std::max(0.0, u - 0.3), 2));
        };
        const TrainingData data = logOf(steep, 3000, [](std::size_t row, double /*reading*/) {
            const std::size_t turn = row / 125;
            return (row < 2250 ? 0.3 : 1) * std::sin(2.4 * static_cast<double>(turn));
        });
        QCOMPARE(judgingFor(data, 0), Judging::LastQuarter);
        const Identification found = likeliest(data);
        QCOMPARE(found.judging, Judging::WholeRecord);
        QVERIFY(found.isUsable());
    }

    void theTransferFunctionIsInPhysicalUnits() {
        // (1 − s/2) / (2 + 3 s + s²) in units of 10 rows of 0.1 s.
        const Model model{.structure = {.order = 2, .zeros = 1},
                          .timeScale = 10,
                          .delay = 7,
                          .denominator = {2, 3, 1},
                          .numerator = {1, -0.5}};
        const TransferFunction found = transferFunctionOf({model, 0}, {50, 50}, {30, 200}, 0.1);
        const std::vector numerator{-1.0, 2.0};
        const std::vector denominator{0.5, 1.5, 1.0};
        const auto near = [](double left, double right) { return std::abs(left - right) < 1e-12; };
        QVERIFY(std::ranges::equal(found.numerator, numerator, near));
        QVERIFY(std::ranges::equal(found.denominator, denominator, near));
        DL_VERIFY_NEAR(found.deadTime, 0.7, 1e-12);
    }

    void oneStepGivesTheModel_data() {
        QTest::addColumn<int>("before");
        QTest::addColumn<int>("rows");
        QTest::newRow("settles") << 60 << 600;
        QTest::newRow("flat for most of its length") << 60 << 6000;
        QTest::newRow("ends long before it settles") << 30 << 170;
        QTest::newRow("steps in its third row") << 2 << 600;
        QTest::newRow("steps in its last quarter") << 2000 << 2500;
    }
    void oneStepGivesTheModel() {
        QFETCH(int, before);
        QFETCH(int, rows);
        const Rig rig = oven(0.002);
        const auto study = studyOf(rig, logOf(rig, rows, stepAt(before)));
        QVERIFY(study->usesObserver);
        const GainAndLag found = constantsOf(*study->identification, *study->data);
        DL_VERIFY_NEAR(found.gain, 2, 0.15);
        DL_VERIFY_NEAR(found.lag, 54, 5);
        const Report report = reportOf(Simulation(study));
        QCOMPARE(report.verdict, Verdict::OperatingRegion);
        DL_VERIFY_CONTAINS(QString::fromStdString(conditionNamed(report.conditions, "record").advice),
                           " s each");
        DL_VERIFY_CONTAINS(
            QString::fromStdString(conditionNamed(dataReport(*study, {0.2, 0.6}), "fit").inequality),
            "that it was fitted to");
    }

    void aCleanStepOfAMeasuredStateStillGetsAModel() {
        Rig rig = oven(0);
        rig.rates = [](const State& x, double u) { return State{(2 * u - x[0]) / 10}; };
        rig.start = {0};
        rig.delay = 0;
        const auto study = studyOf(rig, logOf(rig, 300, stepAt(20)));
        QVERIFY(study->usesObserver && tryOnRig(rig, study, 1).error < 3);
    }

    void theStandardErrorsMatchTheScatter() {
        constexpr std::uint64_t kSeeds = 24;
        double missed = 0;
        double stated = 0;
        for (std::uint64_t seed = 1; seed <= kSeeds; ++seed) {
            const TrainingData record = logOf(oven(0.05), 500, stepAt(125), seed);
            const Identification found = likeliest(record);
            missed += std::pow(constantsOf(found, record).gain / 2 - 1, 2);
            stated += std::pow(found.uncertainty.value().gain, 2);
        }
        QVERIFY2(Interval({0.5, 2}).contains(std::sqrt(missed / stated)),
                 qPrintable(QString::number(std::sqrt(missed / stated))));
    }

    void aNoisierRecordAllowsMoreModelsAndWidensTheForecast() {
        const auto spreadWith = [](double noise) {
            const auto study = studyOf(oven(noise), logOf(oven(noise), 400, stepAt(100)));
            const Forecast forecast = forecastFor(*study, Progress()).value();
            const double simulated = runThrough(study, Progress()).metrics.meanErrorPercent;
            return std::tuple(
                forecast.errors.upper / forecast.errors.lower, forecast.models,
                Interval{0.98 * forecast.errors.lower, 1.02 * forecast.errors.upper}.contains(simulated));
        };
        const auto [cleanSpread, cleanModels, cleanHolds] = spreadWith(0.001);
        const auto [noisySpread, noisyModels, noisyHolds] = spreadWith(0.08);
        QVERIFY(noisyModels > cleanModels && noisySpread > cleanSpread);
        QVERIFY(cleanHolds && noisyHolds);
    }

    void aStepLostInNoiseOrDriftIsNotTrusted() {
        Rig deaf = oven(0.02);
        deaf.rates = [](const State& x, double /*u*/) { return State{-x[0], -x[1]}; };
        for (std::uint64_t seed = 1; seed <= 8; ++seed) {
            QCOMPARE(causeOf(studyOf(deaf, logOf(deaf, 600, stepAt(100), seed))).name, "data");
            const auto faint = [](std::size_t row, double /*reading*/) { return row < 300 ? 0 : 0.002; };
            const Condition cause = causeOf(studyOf(oven(0.002), logOf(oven(0.002), 900, faint, seed, 0.02)));
            QCOMPARE(cause.name, "data");
        }
    }

    void feedbackAtOneSetPointHidesThePlant() {
        const Rig rig = oven(0.002);
        for (std::uint64_t seed = 1; seed <= 3; ++seed) {
            const Condition cause = causeOf(studyOf(rig, logOf(rig, 3000, piLoop(0), seed, 0.01)));
            QCOMPARE(cause.title, "Feedback hides the plant");
            DL_VERIFY_CONTAINS(QString::fromStdString(cause.advice), "Step the set-point");
        }
        const auto study = studyOf(rig, logOf(rig, 3000, piLoop(0.5)));
        QCOMPARE(causeOf(study).title, "");
        DL_VERIFY_NEAR(constantsOf(*study->identification, *study->data).lag, 54, 3);
    }

    void aDoubtfulGuessOfTheInputEarnsNoGoodVerdict() {
        TrainingData record = logOf(oven(0.002), 600, stepAt(60));
        record.roleDoubt = "The data do not tell.";
        const Report report = reportOf(Simulation(studyOf(oven(0.002), record)));
        QCOMPARE(report.verdict, Verdict::Undecided);
        QCOMPARE(conditionNamed(report.conditions, report.decidedBy).fixes.front().changes.front().name,
                 "data.input");
    }

    void anInputFromOutsideIsNotTakenForFeedback() {
        for (const char* plant :
             {"plant.name=tank", "plant.name=sine", "plant.name=heater", "plant.name=motor"}) {
            for (const std::string experiment : {"levels", "prbs", "multisine", "chirp"}) {
                Progress progress;
                const RecordStage study = buildRecordStage(
                    settingsOf({plant, "data.experiment=" + experiment}), makePlant, progress);
                QVERIFY2(!feedbackAtOneSetPoint(*study.data, 0), (plant + experiment).c_str());
            }
        }
    }

    void aRoomUnderAThermostatIsStable() {
        const Rig room = oven(0.004);
        for (std::uint64_t seed = 1; seed <= 6; ++seed) {
            const auto thermostat = [on = true](std::size_t /*row*/, double reading) mutable {
                on = on ? reading < 0.85 : reading < 0.75;
                return on ? 1.0 : 0.0;
            };
            const Identification found = likeliest(logOf(room, 3000, thermostat, seed, 0.02));
            const SmallSignalModel model(found.model, 0.8);
            QVERIFY(model.actsDirectly());
            QCOMPARE(growthOf(model.poles()), 0.0);
        }
    }

    void aRelaysCycleGivesAPlainModel() {
        const Rig& motor = rigNamed("motor");
        for (std::uint64_t seed = 1; seed <= 4; ++seed) {
            const Model model = likeliest(recordOf(motor, seed, PlainRecord::Relay)).model;
            QVERIFY(model.structure.isLinear() && model.structure.order <= 2);
            QVERIFY(SmallSignalModel(model, 0).actsDirectly());
        }
        const double error = tryOnRig(motor, studyOf(motor, recordOf(motor, 3, PlainRecord::Relay)), 3).error;
        QVERIFY2(error <= 1.2 * bestPidOn(motor).error, qPrintable(QString::number(error)));

        // A square wave from outside, and steps of uneven length, are no cycle of a relay.
        const auto square = [](std::size_t row, double /*reading*/) { return row / 30 % 2 == 0 ? 1.0 : 0.0; };
        const auto uneven = [](std::size_t row, double /*reading*/) {
            return row * row / 9000 % 2 == 0 ? 1.0 : 0.0;
        };
        QVERIFY(!relayCycleOf(logOf(oven(0.004), 600, uneven), 0));
        Rig late = oven(0.004);
        late.rates = [](const State& x, double u) { return State{u - x[0], x[0] - x[1]}; };
        QVERIFY(!relayCycleOf(logOf(late, 900, square), 0));

        // Behind a dead time of more than half its period, each switch of a timer falls on a flank.
        TrainingData timed{.states = {{}}};
        double level = 0;
        for (std::size_t row = 0; row < 900; ++row) {
            timed.input.values.push_back(square(row, 0));
            timed.states[0].values.push_back(level);
            level += ((row < 36 ? 0 : square(row - 36, 0)) - level) / 40;
        }
        QVERIFY(!relayCycleOf(timed, 0));
    }

    void aLoopsLogShowsAnUnstablePlantUnderAWanderingLoad() {
        const Rig reactor{.name = "reactor",
                          .rates = [](const State& x, double u) { return State{0.03 * x[0] - 0.1 * u}; },
                          .start = {0},
                          .period = 1,
                          .limits = {-8, 8},
                          .levels = {0.5, -0.5, 0.2, -0.2, 0.6, 0},
                          .hold = 130,
                          .dwell = 60,
                          .noise = 0.01};
        const auto loop = [random = Random(2), wanted = 0.0, integral = 0.0](std::size_t row,
                                                                             double reading) mutable {
            wanted = row % 130 == 0 ? random.uniform(-1, 1) : wanted;
            integral += 0.15 * (reading - wanted);
            return 3 * (reading - wanted) + integral + random.uniform(-0.5, 0.5);
        };
        const auto study = studyOf(reactor, logOf(reactor, 2000, loop, 1, 0.15));
        QCOMPARE(causeOf(study).title, "");
        QVERIFY(study->usesObserver && !SmallSignalModel(study->identification->model, 0).actsDirectly());
    }

    void olderDefaultsKeepTheirRuleOnTheSign() {
        const TrainingData data = logOf(oven(0.004), 700, stepAt(100));
        Identification found = likeliest(data);
        found.uncertainty = Uncertainty{.gain = 0.03, .loopGain = 1};
        QVERIFY(!leavesSignInDoubt(found, data, modelChoiceOf(Settings())));
        QVERIFY(leavesSignInDoubt(found, data, modelChoiceOf(settingsOf({"defaults=6"}))));
    }

    void aDriftDoesNotBendTheDynamics() {
        constexpr double kFrequency = 0.05; // in radians a row, near a loop's crossover
        const auto steps = [](std::size_t row, double /*reading*/) {
            return std::array{0.0, 0.3, -0.3, 0.0}[row / 400];
        };
        const std::complex s(0.0, kFrequency);
        const std::complex truth = 2.0 * std::exp(-12.0 * s) / ((80.0 * s + 1.0) * (16.0 * s + 1.0));
        for (std::uint64_t seed = 1; seed <= 4; ++seed) {
            const Identification found = likeliest(logOf(oven(0.002), 1600, steps, seed, 0.006));
            const std::complex response = SmallSignalModel(found.model, 0).responseAt(kFrequency) *
                                          found.scaling.states[0].halfRange / found.scaling.input.halfRange;
            DL_VERIFY_NEAR(std::abs(response / truth - 1.0), 0, 0.12);
        }
    }

    void theAdvisedExperimentEndsTheDoubt() {
        const Rig rig = oven(0.01);
        const auto first = studyOf(rig, logOf(rig, 500, stepAt(50)));
        QVERIFY(isThin(*first));
        const ExperimentPlan plan = nextExperiment(*first, rangeOf(rig.levels));
        DL_VERIFY_NEAR(rangeOf(plan.levels).lower, 0.05, 0.02);
        DL_VERIFY_NEAR(rangeOf(plan.levels).upper, 0.3, 0.02);
        const auto advised = [&](std::size_t row, double /*reading*/) {
            return plan.levels[row / plan.hold];
        };
        QVERIFY(!isThin(*studyOf(rig, logOf(rig, plan.levels.size() * plan.hold, advised))));
        QCOMPARE(clearOf({-INFINITY, 60}, {30, 70}), (Interval{30, 50}));
    }

    void plainRecordsMatchTheBestPid() {
        for (const char* name : {"dead-time", "four-lags"}) {
            const Rig& rig = rigNamed(name);
            const double best = bestPidOn(rig).error;
            for (const auto& [kind, kindName] : kPlainRecords) {
                const double ratio = tryOnRig(rig, studyOf(rig, recordOf(rig, 7, kind)), 7).error / best;
                QVERIFY2(ratio <= 1.2, qPrintable(QString("%1, %2: %3").arg(name, kindName).arg(ratio)));
            }
        }
    }
};

DL_TEST_SUITE(ThinRecordsTest)

} // namespace dl::test

#include "plants/registry.h"
#include "thin_records_test.moc"
