#include "tests/support/scenarios.h"

#include "core/base/text.h"
#include "core/identification/mode_search.h"
#include "core/plant/plant_at_rest.h"
#include "core/study/study_checks.h"
#include "core/verdict/robustness_conditions.h"
#include "plants/registry.h"

#include <numeric>

namespace dl::test {

/// Margins on plants that their models describe only in part.
class ModelErrorTest : public QObject {
    Q_OBJECT

    static constexpr const char* kFastResonance = "100/((10*s+1)*(s^2+0.01*s+100))";
    static constexpr const char* kTwoResonances = "25/((3*s+1)*(s^2+0.2*s+1)*(s^2+0.02*s+25)*(0.5*s+1))";

    static Settings typed(const std::string& transfer, const Texts& more = {}) {
        return settingsOf(more, settingsOf({"plant.name=transfer-function", "plant.transfer=" + transfer}));
    }

    /// The study of the same record, as one who has only its file gets it.
    static std::shared_ptr<const Study> fromRecordOf(const Study& known, const Texts& more = {}) {
        const Settings settings =
            settingsOf(more, settingsOf({"data.file=record", "input.min=-1", "input.max=1"})
                                 .with(Key::ReferenceLevels, known.automaticLevels));
        Progress progress;
        return buildStudy(settings, makePlant, progress, {.settings = settings, .data = known.data});
    }

    static Margins marginsOf(const Study& study) {
        return robustnessUnder(study, runOptionsOf(study, study.settings)).value().margins;
    }

    /// Whether the swing after a faint kick grows, when that controller runs on the plant of `known`.
    static bool swings(const std::shared_ptr<const Study>& controller, const Study& known, double gain,
                       double moreDelay) {
        constexpr std::size_t kPart = 5000;
        const Simulation start(controller);
        RegulatorOptions options = start.options().regulator;
        options.tuning.learning.mode = LearningMode::Frozen;
        Wiring wiring = known.wiring;
        wiring.delay += static_cast<std::size_t>(moreDelay);
        PlantConditions conditions = recordedConditionsOf(known);
        std::ranges::fill(conditions.sensorNoise, 0.0);
        conditions.actuatorGain = gain;
        ClosedLoop loop{start.regulator(), {*known.plant, wiring, known.plant->start}, Random()};
        std::array<Interval, 3> inputs{kNoRange, kNoRange, kNoRange};
        for (std::size_t step = 0; step < inputs.size() * kPart; ++step) {
            conditions.load = step == 0 ? 1e-3 : 0;
            const double input = loop.step({0}, options, conditions).input;
            inputs[step / kPart] = hull(inputs[step / kPart], {input, input});
        }
        return inputs[2].width() > std::min(0.02, inputs[1].width() + 1e-9);
    }

    static void addPlants() {
        QTest::addColumn<QString>("transfer");
        QTest::newRow("a fast resonance") << kFastResonance;
        QTest::newRow("two resonances") << kTwoResonances;
        QTest::newRow("three, behind a dead time")
            << "144*exp(-0.5*s)/((2*s+1)*(s^2+0.05*s+1)*(s^2+0.05*s+4)*(s^2+0.05*s+36))";
    }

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
    void theStatedMarginsHoldOnThePlant_data() { addPlants(); }
    void theStatedMarginsHoldOnThePlant() {
        QFETCH(QString, transfer);
        const auto known = studyOf(typed(transfer.toStdString()));
        for (const auto& study : {known, fromRecordOf(*known)}) {
            const Margins margins = marginsOf(*study);
            QVERIFY(margins.stable);
            QCOMPARE_LT(margins.sensitivityPeak, 1.8);
            QVERIFY(!swings(study, *known, 0.97 * margins.gainUp, 0));
            QCOMPARE_GT(margins.gainUp, 2);
            QCOMPARE(reportOf(Simulation(study)).verdict, Verdict::OperatingRegion);
            for (const double share : {0.1, 0.25, 0.5, 0.97}) {
                QVERIFY(!swings(study, *known, 1, share * margins.moreDelay));
            }
        }
    }

    void fullStepsHoldNearTheStatedGain_data() {
        QTest::addColumn<QString>("law");
        QTest::newRow("kernel") << "controller=kernel";
        QTest::newRow("PID") << "controller=pid";
    }
    void fullStepsHoldNearTheStatedGain() {
        QFETCH(QString, law);
        const auto study =
            studyOf(typed(kFastResonance, {law.toStdString(), "learning.mode=frozen", "reference.hold=600"}));
        Simulation run(study);
        run.change(Key::PlantGain, 0.9 * marginsOf(*study).gainUp);
        QCOMPARE(reportOf(run).headline, "Holds the changed plant");
    }

    void aLoopThatLeansOnThePhaseTurnsUnstableWhereTheySay() {
        const auto study = studyOf(typed(kFastResonance, {"defaults=5"}));
        const Margins margins = marginsOf(*study);
        QVERIFY(!swings(study, *study, 0.98 * margins.gainUp, 0));
        QVERIFY(swings(study, *study, 1.15 * margins.gainUp, 0));
        QVERIFY(!swings(study, *study, 1, margins.moreDelay));
        QVERIFY(swings(study, *study, 1, margins.moreDelay + 1));
        const Condition said = conditionNamed(reportOf(Simulation(study)).conditions, kRobustnessCondition);
        DL_VERIFY_CONTAINS(QString::fromStdString(said.advice), "a resonance that the model lacks");
    }

    void earlierDefaultsKeepTheirTuningButGetTrueMargins() {
        const auto old = studyOf(typed(kTwoResonances, {"defaults=5"}));
        // That tuning sees room for 31 steps on its models.
        QCOMPARE_GT(robustnessOnRecord(*old, runOptionsOf(*old, old->settings))->margins.moreDelay, 25);
        QVERIFY(swings(old, *old, 1, 3));
        QCOMPARE_LT(marginsOf(*old).moreDelay, 3);
        QCOMPARE_LT(marginsOf(*fromRecordOf(*old, {"defaults=5"})).moreDelay, 3);

        Progress progress;
        const auto today = buildStudy(typed(kTwoResonances), makePlant, progress, *old);
        QVERIFY(!swings(today, *today, 1, 3));
    }

    void theVerdictSeesThePlantAndTuningDoesNot() {
        const auto recorded = studyOf(typed("1/(5*s+1)", {"plant.period=0.25"}));
        const auto on = [&](const std::string& transfer) {
            const Settings settings = typed(transfer, {"data.file=record", "input.min=-1", "input.max=1"});
            Progress progress;
            return buildStudy(settings, makePlant, progress, {.settings = settings, .data = recorded->data});
        };
        const auto same = on("1/(5*s+1)");
        const auto later = on("exp(-4*s)/(5*s+1)");
        QCOMPARE(later->tuned->costs.input, same->tuned->costs.input);
        QCOMPARE(later->tuned->noise.load, same->tuned->noise.load);
        QCOMPARE(reportOf(Simulation(same)).verdict, Verdict::OperatingRegion);
        const Report found = reportOf(Simulation(later));
        QVERIFY(swings(later, *later, 1, 0));
        QCOMPARE(found.verdict, Verdict::Violated);
        QVERIFY(!found.robustness->margins.stable);
        QCOMPARE(conditionNamed(found.conditions, kRobustnessCondition).title,
                 "The loop is unstable on the simulated plant");
    }

    void aPoorFitIsAWarningOfTheVerdict() {
        const Report poor = reportOf(Simulation(studyOf(typed(kFastResonance))));
        QCOMPARE(conditionNamed(poor.conditions, "fit").status, Status::Warning);
        const Report good = reportOf(Simulation(studyOf(typed("1/(5*s+1)"))));
        QCOMPARE(std::ranges::count(good.conditions, "fit", &Condition::name), 0);
    }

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
        QVERIFY(!dl::marginsOf(sweepLoop(loop, 0, 2, std::array{1.00, 1.01}), 0).stable);
    }
};

DL_TEST_SUITE(ModelErrorTest)

} // namespace dl::test

#include "model_error_test.moc"
