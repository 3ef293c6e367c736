#include "tests/support/scenarios.h"

#include "core/base/text.h"
#include "plants/registry.h"

#include <QRegularExpression>

namespace dl::test {

/// Verdicts against what the runs really do.
class OverclaimTest : public QObject {
    Q_OBJECT

    static Verdict verdictAfter(const Texts& assignments) {
        return outcomeOf(finishedRun(settingsOf(assignments)).simulation, Progress()).verdict;
    }
    static Report checked(const Texts& assignments) {
        return reportAhead(Simulation(studyOf(assignments)), 1200, Progress());
    }

    static std::string randomEdit(Random& random) {
        const auto between = [&](double lower, double upper) {
            return roundedText(std::exp(random.uniform(std::log(lower), std::log(upper))));
        };
        switch (random.below(7)) {
        case 0:
            return "stability.sigma=" + between(0.03, 0.4);
        case 1:
            return "stability.gamma_delta=" + between(0.005, 0.2);
        case 2:
            return "stability.lambda1=" + between(0.3, 1.3);
        case 3:
            return "stability.beta=" + between(1e-9, 0.05);
        case 4:
            return "learning.window=" + std::to_string(1 + random.below(20));
        default:
            return "reference.levels=" + between(0.05, 2) + " -" + between(0.05, 2);
        }
    }

    /// Whether each step starts and ends within the x̄ that is in force, with a strip that is not empty.
    static bool keepsThePromise(Simulation& simulation, std::size_t steps) {
        const AxisScale& scale = simulation.study().trackedScale();
        bool kept = true;
        double bound = 0;
        for (std::optional<std::size_t> edits; simulation.steps() < steps;) {
            if (std::exchange(edits, simulation.edits().size()) != simulation.edits().size()) {
                bound = reportOf(simulation).evaluation.xBar;
            }
            const StepRecord record = simulation.step();
            kept = kept && record.action != StripAction::Empty &&
                   std::abs(scale.scaled(record.state[0])) <= bound &&
                   std::abs(scale.scaled(simulation.state()[0])) <= bound;
        }
        return kept;
    }

private slots:
    void anEditOrAShortRunHidesNoContradiction() {
        for (const char* more : {"run.events=1199:stability.beta=1e-9", "run.steps=1"}) {
            QCOMPARE(verdictAfter({"stability.lambda1=0.05", "stability.lambda2=0.05", more}),
                     Verdict::Violated);
        }
    }

    void narrowedTargetsMustStartInsideTheirBound() {
        QCOMPARE(checked({"reference.levels=2,-2"}).verdict, Verdict::Guaranteed);
        QVERIFY(checked({"reference.levels=2,-2", "run.events=150:reference.levels=0.05 -0.05"}).verdict !=
                Verdict::Guaranteed);
    }

    void aGuaranteeHoldsOnEveryStepOfRandomlyEditedRuns() {
        Random random(8);
        const Settings base = settingsOf({"data.samples=1000", "reference.hold=20", "run.steps=200"});
        const TrialSetup setup = trialSetupOn(studyOf(base), base, makePlant);
        int guaranteed = 0;
        int broken = 0;
        for (int trial = 0; trial < 80; ++trial) {
            Texts events;
            for (std::size_t count = 1 + random.below(3); count > 0; --count) {
                events.push_back(std::to_string(random.below(200)) + ":" + randomEdit(random));
            }
            Progress progress;
            Simulation simulation(
                buildStudy(settingsOf({randomEdit(random)}, base).with(Key::RunEvents, events), makePlant,
                           progress, setup.cache));
            const Verdict ahead = reportAhead(simulation, 200, progress).verdict;
            const bool kept = keepsThePromise(simulation, 200);
            const Verdict after = outcomeOf(simulation, progress).verdict;
            QVERIFY2(kept || (ahead != Verdict::Guaranteed && after != Verdict::Guaranteed),
                     join(events, ", ").c_str());
            guaranteed += after == Verdict::Guaranteed ? 1 : 0;
            broken += kept ? 0 : 1;
        }
        QVERIFY2(guaranteed >= 10 && broken >= 10,
                 qPrintable(QString("%1 and %2").arg(guaranteed).arg(broken)));
    }

    void theEstimatesAreValidatedOnHeldOutSamples() {
        const HoldOutTest usual = studyOf(Texts{})->analysis->evidence.holdOut;
        QVERIFY(usual.heldOut == 500 && usual.passes());
        const Report few = checked({"data.samples=40", "seed=5", "plant.noise=0.1"});
        QVERIFY(few.verdict != Verdict::Guaranteed);
        DL_VERIFY_CONTAINS(
            QString::fromStdString(conditionNamed(few.conditions, kHoldOutCondition).inequality), "too few");
    }

    void estimatesThatUnseenSamplesBreakAreNoGuarantee() {
        const auto usual = studyOf(Texts{});
        TrainingData data = *usual->data;
        Random random(5);
        // The last segment is among those held out.
        for (double& value : std::span(data.states[0].values).last(40)) {
            value += random.uniform(-1, 1);
        }
        Progress progress;
        const Settings measured =
            settingsOf({"data.file=record", "plant.name=sine", "reference.levels=1,-1"});
        const auto study = buildStudy(measured, makePlant, progress,
                                      cacheOf({measured, std::make_shared<const TrainingData>(data)}));
        const HoldOutTest& test = study->analysis->evidence.holdOut;
        QVERIFY(test.isTelling() && test.misses > test.mostMisses());
        QVERIFY(reportOf(Simulation(study)).verdict != Verdict::Guaranteed);
    }

    void hopelessDataAreViolatedWithTheirCause() {
        for (const auto& [equations, cause] :
             {std::pair{"x+ = 0.5*x + u^2", "No inverse exists"},
              {"x+ = 3.9*(x + 0.3)*(0.7 - x) - 0.3 + 0*u", "The input has no effect"},
              {"x' = x + u", "The experiment ran away"}}) {
            const Report found =
                checked({"plant.name=equations", std::string("plant.equations=") + equations});
            QCOMPARE(found.verdict, Verdict::Violated);
            DL_VERIFY_CONTAINS(QString::fromStdString(found.summary), cause);
            QVERIFY(!conditionNamed(found.conditions, found.decidedBy).fixes.empty());
        }
    }

    void aSettingAtFaultIsNamedAndItsFixWorks() {
        const Settings settings = settingsOf({"plant.name=two-tank", "reference.levels=0.2,2"});
        const Report found = reportOf(Simulation(studyOf(settings)));
        QCOMPARE(found.verdict, Verdict::Violated);
        const Assignment change = conditionNamed(found.conditions, "rehearsal").fixes.at(0).changes.at(0);
        QCOMPARE(
            reportOf(Simulation(studyOf(settingsOf({change.name + "=" + change.text}, settings)))).verdict,
            Verdict::Guaranteed);
    }

    void aRunThatPlainlyFailsIsViolated() {
        const Simulation simulation =
            finishedRun(settingsOf({"plant.name=tank", "run.events=100:reference.levels=3 4"})).simulation;
        QCOMPARE(reportOf(simulation).verdict, Verdict::Violated);
    }

    void everyPrintedInequalityIsTrue_data() { addPlantRows(); }
    void everyPrintedInequalityIsTrue() {
        QFETCH(QString, plant);
        const QRegularExpression comparison(R"(= ([-\d.e+]+) ([<>≤]) (?:[^=]*= )?([-\d.e+]+))");
        Simulation simulation(studyOf({"plant.name=" + plant.toStdString(), "data.samples=600"}));
        int read = 0;
        for (const double sigma : {0.001, 0.1, 1.0, 100.0}) {
            simulation.change(Key::Sigma, sigma);
            for (const Condition& condition : reportOf(simulation).conditions) {
                if (const auto found = comparison.match(QString::fromStdString(condition.inequality));
                    found.hasMatch()) {
                    const double excess = found.captured(1).toDouble() - found.captured(3).toDouble();
                    QVERIFY2(found.captured(2) == ">" ? excess > 0 : excess <= 0,
                             condition.inequality.c_str());
                    ++read;
                }
            }
        }
        QVERIFY(read >= 4);
    }
};

DL_TEST_SUITE(OverclaimTest)

} // namespace dl::test

#include "overclaim_test.moc"
