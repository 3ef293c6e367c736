#include "tests/support/scenarios.h"

#include "core/base/files.h"
#include "core/exploration/searches/remedy.h"
#include "core/stability/map.h"

#include <QTemporaryDir>

namespace dl::test {

class StabilityTest : public QObject {
    Q_OBJECT

    StageReuse reuse_;

    static double gapAt(const TrainingSet& trainingSet, const State& state, const State& reference) {
        return trainingSet.envelope(trainingSet.calibration().coordinates.omega(state, reference)).width();
    }

    static Report reportFor(const Texts& assignments) { return reportOf(Simulation(studyOf(assignments))); }

private slots:
    void bracketHoldsEverySampleAndIsTightForOneState() {
        Random random(3);
        for (const char* plant : {"sine", "tank", "duffing"}) {
            for (const char* norm : {"inf", "2"}) {
                const auto study = studyOf(
                    {std::string("plant.name=") + plant, std::string("norm=") + norm, "data.samples=400"});
                const Calibration& calibration = study->calibration();
                const auto inBall = [&](double radius) {
                    State point(calibration.states());
                    std::ranges::generate(point, [&] { return random.uniform(-1.2 * radius, 1.2 * radius); });
                    const double shrink = std::min(1.0, radius / length(point, calibration.norm));
                    std::ranges::for_each(point, [&](double& value) { value *= shrink; });
                    return point;
                };
                for (int trial = 0; trial < 25; ++trial) {
                    const double radius = std::exp(random.uniform(-3, 4));
                    const Interval bracket = study->analysis->gap.at(radius);
                    double sampled = 0;
                    for (int probe = 0; probe < 1500; ++probe) {
                        sampled = std::max(sampled, gapAt(study->trainingSet(), inBall(radius),
                                                          inBall(study->analysis->referenceBound)));
                    }
                    QVERIFY(sampled <= bracket.upper && bracket.lower <= bracket.upper);
                    QVERIFY(calibration.states() > 1 ||
                            (bracket.width() <= 0.02 * bracket.lower && sampled > 0.85 * bracket.lower));
                    const Supremum& knot = study->analysis->gap.below(radius);
                    DL_VERIFY_NEAR(gapAt(study->trainingSet(), knot.state, knot.reference),
                                   knot.bracket.lower, 1e-12);
                    QVERIFY(length(knot.state, calibration.norm) <= radius * (1 + 1e-12));
                }
            }
        }
    }

    void stateBoundFollowsTheFormula() {
        const auto study = studyOf(Texts{});
        const Estimates& trained = study->calibration().trained;
        const double gain = 1.1 * trained.gammaG;
        const Evaluation found = evaluate(*study->analysis, {{1.2, 1.3, 0.01}}, {0.2, 0.1});
        DL_VERIFY_NEAR(found.gammaDeltaLimit, 1 / (gain * 1.3), 1e-12);
        DL_VERIFY_NEAR(
            found.xBar,
            (1.2 * study->analysis->referenceBound + gain * 1.3 * 0.2 + 1.3 * 1.2 * trained.epsilon + 0.01) /
                (1 - gain * 1.3 * 0.1),
            1e-12);
    }

    void sigmaIsBoundedOnBothSides() {
        const Simulation simulation(studyOf({"envelope=paper"}));
        const Analysis& analysis = *simulation.study().analysis;
        const auto at = [&](double sigma) {
            return evaluate(analysis, simulation.premises(), {sigma, 0.03});
        };
        // The least valid σ is the fixed point of σ = D₀(x̄(σ))/2.
        Interval half;
        for (int iteration = 0; iteration < 50; ++iteration) {
            half = {at(half.lower).d0.lower / 2, at(half.upper).d0.upper / 2};
        }
        QCOMPARE(at(0.999 * half.lower).sigma, Status::Fail);
        QVERIFY(at(0.999 * half.lower).verdict != Verdict::Guaranteed);
        QCOMPARE(at(half.middle()).sigma, Status::Undecided);
        QCOMPARE(at(half.middle()).verdict, Verdict::OperatingRegion);
        QCOMPARE(at(1.01 * half.upper).verdict, Verdict::Guaranteed);
        QCOMPARE(at(2).sigma, Status::Fail);
        QCOMPARE(at(2).verdict, Verdict::OperatingRegion);
    }

    void failuresNameTheirRemedy() {
        const auto adviceOn = [](const Texts& assignments, std::string_view name) {
            return QString::fromStdString(conditionNamed(reportFor(assignments).conditions, name).advice);
        };
        DL_VERIFY_CONTAINS(adviceOn({"stability.sigma=0.02"}, "sigma"), "Raise σ into");
        DL_VERIFY_CONTAINS(adviceOn({"stability.sigma=2", "envelope=paper"}, "sigma"), "Lower σ into");
        DL_VERIFY_CONTAINS(adviceOn({"stability.sigma=3"}, "protection"), "never acts");
        DL_VERIFY_CONTAINS(adviceOn({"stability.gamma_delta=0.9"}, "gamma_delta"), "Lower γ_Δ below");
        DL_VERIFY_CONTAINS(adviceOn({"plant.name=tank", "envelope=paper"}, "sigma"), "No σ is proven");
        DL_VERIFY_CONTAINS(
            adviceOn({"preset=paper", "kernel.width=0.001", "data.samples=2100"}, "dictionary"),
            "grows no more");
        DL_VERIFY_CONTAINS(adviceOn({"reference.levels=9"}, "coverage"), "no samples there");
    }

    void eachPremiseCanWithholdTheGuarantee() {
        QCOMPARE(reportFor({"stability.sigma=0.14"}).verdict, Verdict::Guaranteed);
        for (const auto& [change, name] : {std::pair{"plant.initial=4", "start"},
                                           {"stability.reference_bound=0.1", "reference"},
                                           {"reference.integral=0.1", "reference"},
                                           {"stability.beta=0.6", "data_range"},
                                           {"input.max=1.5", "input_range"},
                                           {"stability.gamma_delta=5", "gamma_delta"},
                                           {"plant.gain=0.9", "plant"}}) {
            const Report found = reportFor({"stability.sigma=0.14", change});
            QVERIFY2(found.verdict != Verdict::Guaranteed &&
                         conditionNamed(found.conditions, name).status == Status::Fail,
                     change);
        }
        const Report shaped = reportFor({"stability.sigma=0.14", "reference.shaping=true"});
        QCOMPARE(conditionNamed(shaped.conditions, "reference").status, Status::Fail);
        QCOMPARE(shaped.proof, Proof::Region);
        const Report baseline = reportFor({"stability.sigma=0.14", "controller=pid"});
        QCOMPARE(baseline.verdict, Verdict::OperatingRegion);
        QCOMPARE(conditionNamed(baseline.conditions, "controller").status, Status::Warning);
    }

    void guaranteedRunsKeepThePromise() {
        int guaranteed = 0;
        for (int seed = 1; seed <= 12; ++seed) {
            Settings settings = settingsOf({"seed=" + std::to_string(seed),
                                            seed % 2 == 0 ? "preset=paper" : "preset=recommended",
                                            seed % 3 == 0 ? "norm=2" : "norm=inf"});
            if (seed > 8) {
                settings = settingsOf({"reference.shaping=true", "stability.reference_bound=0.25"}, settings);
            }
            const Report before = reportOf(Simulation(studyOf(settings)));
            if (before.verdict == Verdict::Guaranteed) {
                ++guaranteed;
                const Session session = finishedRun(settings);
                const AxisScale& scale = session.simulation.study().calibration().scaling.states[0];
                const Interval states = scale.scaled(session.trace.extremes({Series::State}, 0, 1200));
                const Interval references =
                    scale.scaled(session.trace.extremes({Series::Reference}, 0, 1200));
                QCOMPARE(session.simulation.metrics().emptyStrips, 0U);
                QVERIFY(std::max(-states.lower, states.upper) <= before.evaluation.xBar);
                QVERIFY(std::max(-references.lower, references.upper) <=
                        session.simulation.study().analysis->referenceBound + 1e-12);
            }
        }
        QCOMPARE(guaranteed, 12);
    }

    void aRunThatContradictsTheGuaranteeLosesIt() {
        // These guesses promise a bound that the loop does not keep.
        const Settings settings =
            settingsOf({"stability.lambda1=0.05", "stability.lambda2=0.05", "run.steps=50"});
        QCOMPARE(reportOf(Simulation(studyOf(settings))).verdict, Verdict::Guaranteed);
        const Report after = reportOf(finishedRun(settings).simulation);
        QCOMPARE(after.verdict, Verdict::Violated);
        QCOMPARE(after.decidedBy, "run");
    }

    void anUnrelatedEditDoesNotEraseAContradiction() {
        Simulation simulation =
            finishedRun(settingsOf({"stability.lambda1=0.01", "stability.sigma=0.14", "run.steps=600"}))
                .simulation;
        simulation.change(Key::LearningWindow, 5.0);
        QCOMPARE(reportOf(simulation).decidedBy, "run");
        simulation.change(Key::Lambda1, 1.05);
        QCOMPARE(reportOf(simulation).verdict, Verdict::Guaranteed);
    }

    void aRunHasTheVerdictOfItsWeakestPeriod() {
        const Session session =
            finishedRun(settingsOf({"run.events=10:stability.sigma=0.001,1190:stability.sigma=0.2"}));
        QCOMPARE(reportOf(session.simulation).verdict, Verdict::Guaranteed);
        QCOMPARE(outcomeOf(session.simulation, Progress()).verdict, Verdict::Violated);
        const Simulation start = session.simulation.restarted();
        QVERIFY(reportAhead(start, 1200, Progress()).summary.starts_with("From step 10"));
        QCOMPARE(reportFor({"run.events=0:stability.sigma=0.001"}).verdict, Verdict::Violated);
    }

    void measuredDataGuaranteeOnlyTheirOwnPlant() {
        const QTemporaryDir folder;
        const std::string file = folder.filePath("sine.csv").toStdString();
        writeFile(file, [](std::ostream& out) { writeCsv(*studyOf(Texts{})->data, out); });
        const auto reportWith = [&](const char* change) {
            return reportFor({"data.file=" + file, "plant.name=sine", "reference.levels=1,-1", change});
        };
        QCOMPARE(reportWith("seed=2").verdict, Verdict::Guaranteed);
        QCOMPARE(reportWith("plant.constants.state_gain=5").decidedBy, "plant");
        QCOMPARE(reportWith("plant.noise=0.5").decidedBy, "plant");
    }

    void estimatesThatTheDataBreakProveNothing() {
        const Report found = reportFor({"estimation.horizon=1"});
        QVERIFY(found.verdict != Verdict::Guaranteed && found.evaluation.holdOut == Status::Fail);
    }

    void warnsWhenTheRunOutgrowsTheEstimates() {
        const Simulation simulation(studyOf(Texts{}));
        RunFacts facts = factsOf(simulation);
        const auto warns = [&] {
            const Report found = report(*simulation.study().analysis, simulation.premises(),
                                        simulation.options().regulator.tuning.strip, facts);
            return std::ranges::count(found.conditions, "estimates", &Condition::name) == 1;
        };
        QVERIFY(!warns());
        facts.online.delta *= 1.3;
        QVERIFY(warns());
    }

    void mapShowsTheVerdictOfEachCell() {
        const Simulation simulation(studyOf(Texts{}));
        const StabilityMap map = mapVerdicts(simulation.study().analysis, simulation.premises());
        for (std::size_t cell = 0; cell < map.cells.size(); cell += 37) {
            const std::size_t row = cell / StabilityMap::kColumns;
            QCOMPARE(map.cells[cell],
                     map.evaluate(map.at(cell % StabilityMap::kColumns + 0.5, row + 0.5)).verdict);
        }
        for (const Verdict verdict : {Verdict::Guaranteed, Verdict::OperatingRegion, Verdict::Violated}) {
            QVERIFY(std::ranges::count(map.cells, verdict) > 100);
        }
    }

    void remediesAreGuaranteed() {
        Progress progress;
        for (const auto& [fault, action] :
             {std::pair{"reference.levels=3.9,-3.9", "Narrow"}, {"data.samples=30", "Generate"}}) {
            QVERIFY(reportFor({fault}).verdict != Verdict::Guaranteed);
            const Remedy remedy = findRemedy(trialSetupOf({fault}), progress);
            QVERIFY2(!remedy.proposals.empty() && remedy.proposals.back().action.starts_with(action), fault);
            for (const Proposal& proposal : remedy.proposals) {
                QCOMPARE(reportOf(Simulation(studyOf(proposal.appliedTo(settingsOf({fault}))))).verdict,
                         Verdict::Guaranteed);
            }
        }
        DL_VERIFY_CONTAINS(
            QString::fromStdString(
                findRemedy(trialSetupOf({"plant.name=two-tank", "stability.reference_bound=1"}), progress)
                    .findings.front()),
            "no amount of data");
    }
};

DL_TEST_SUITE(StabilityTest)

} // namespace dl::test

#include "stability_test.moc"
