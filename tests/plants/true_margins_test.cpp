#include "tests/support/scenarios.h"

#include "core/design/loop_checks.h"
#include "core/verdict/robustness_conditions.h"
#include "plants/registry.h"

namespace dl::test {

/// Margins on plants that their models describe only in part.
class TrueMarginsTest : public QObject {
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
        return buildStudy(settings, makePlant, progress, cacheOf({settings, known.data}));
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
        PlantConditions conditions = known.recordedConditions();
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
        QCOMPARE(QString::fromStdString(reportOf(run).headline), "Holds the changed plant");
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
        const auto today = buildStudy(typed(kTwoResonances), makePlant, progress, old->cache);
        QVERIFY(!swings(today, *today, 1, 3));
    }

    void theVerdictSeesThePlantAndTuningDoesNot() {
        const auto recorded = studyOf(typed("1/(5*s+1)", {"plant.period=0.25"}));
        const auto on = [&](const std::string& transfer) {
            const Settings settings = typed(transfer, {"data.file=record", "input.min=-1", "input.max=1"});
            Progress progress;
            return buildStudy(settings, makePlant, progress, cacheOf({settings, recorded->data}));
        };
        const auto same = on("1/(5*s+1)");
        const auto later = on("exp(-4*s)/(5*s+1)");
        QCOMPARE(later->tuned.costs.input, same->tuned.costs.input);
        QCOMPARE(later->tuned.noise.load, same->tuned.noise.load);
        QCOMPARE(reportOf(Simulation(same)).verdict, Verdict::Guaranteed);
        const Report found = reportOf(Simulation(later));
        QVERIFY(swings(later, *later, 1, 0));
        QCOMPARE(found.verdict, Verdict::Violated);
        QVERIFY(!found.robustness->margins.stable);
        QCOMPARE(conditionNamed(found.conditions, kRobustnessCondition).title,
                 "The loop is unstable on the simulated plant");
    }

    void aPoorFitIsAWarningOfTheVerdict() {
        // A one-step model would fit it.
        const Report poor = reportOf(Simulation(studyOf(typed(kFastResonance, {"model.kind=dynamic"}))));
        QCOMPARE(conditionNamed(poor.conditions, "fit").status, Status::Warning);
        const Report good = reportOf(Simulation(studyOf(typed("1/(5*s+1)"))));
        QCOMPARE(std::ranges::count(good.conditions, "fit", &Condition::name), 0);
    }
};

DL_TEST_SUITE(TrueMarginsTest)

} // namespace dl::test

#include "true_margins_test.moc"
