#include "core/control/monitors/invariance_filter.h"
#include "core/exploration/searches/remedy.h"
#include "core/model/one_step/one_step_fit.h"
#include "core/session/session_file.h"
#include "core/stability/proven_region.h"
#include "plants/registry.h"
#include "tests/support/scenarios.h"

#include <QTemporaryDir>
#include <numeric>

namespace dl::test {
namespace {

const Texts kTypedMap{"plant.name=equations", "plant.equations=x+ = 0.6*x/(1+x^2) + u + 0.1*u^3",
                      "input.min=-2", "input.max=2", "plant.noise=0.01"};

/// Steps the true plant. In each step it takes the input, the target and the noise that lead farthest in a
/// direction, which it changes now and then.
class Adversary {
public:
    Adversary(const Simulation& run, StripTuning strip)
        : study_(run.study()), strip_(strip), targets_(*run.options().regulator.tuning.filteredTargets) {}

    /// The first state for which `isInside` fails, if any.
    std::optional<State> escape(const std::function<bool(const State&)>& isInside) {
        constexpr int kSteps = 20'000;
        State state = study_.start;
        State direction(state.size());
        for (int step = 0; step < kSteps; ++step) {
            if (step == 0 || random_.below(step % 4000 < 2000 ? 60 : 6) == 0) {
                std::ranges::generate(direction, [&] { return random_.uniform(-1, 1); });
            }
            state = worstStep(state, direction);
            if (!isInside(state)) {
                return state;
            }
        }
        return std::nullopt;
    }

private:
    State worstStep(const State& state, const State& direction) const {
        const Calibration& calibration = study_.calibration();
        const CellGrid& grid = study_.stepBounds->envelope.grid();
        const Interval admitted =
            cellInputsOf(regionRequestOf(study_, targets_).filter, grid.cellOf(state).value())
                .admitted(strip_, calibration.scaling.input);
        const auto gainOf = [&](const State& next) {
            const State scaled = calibration.scaling.scaled(next);
            return std::inner_product(scaled.begin(), scaled.end(), direction.begin(), 0.0);
        };
        std::array<State, 2> ends;
        std::ranges::transform(std::array{admitted.lower, admitted.upper}, ends.begin(), [&](double input) {
            return nextState(*study_.plant, state, study_.inputLimits.clamp(input), study_.conditions);
        });
        State next = std::ranges::max(ends, {}, gainOf);
        for (std::size_t axis = 0; axis < next.size(); ++axis) {
            next[axis] += std::copysign(study_.conditions.disturbance[axis], direction[axis]);
        }
        return next;
    }

    const Study& study_;
    StripTuning strip_;
    Interval targets_;
    Random random_{7};
};

/// Of the true plant's steps without noise, from the centre of each cell of that layer and with both ends of
/// the admitted inputs.
double shareBreakingTheBounds(const Simulation& run, const Report& report) {
    const Study& study = run.study();
    const FilterDesign filter =
        regionRequestOf(study, *run.options().regulator.tuning.filteredTargets).filter;
    const CellGrid& grid = filter.envelope.grid();
    double steps = 0;
    double misses = 0;
    for (std::size_t cell = 0; cell < grid.cells(); ++cell) {
        if (study.analysis->region->layerOf(cell) <= report.evaluation.layer) {
            const Interval admitted = cellInputsOf(filter, cell).admitted(report.strip, filter.scaling.input);
            for (const double end : {admitted.lower, admitted.upper}) {
                Sample step{grid.centreOf(cell), study.inputLimits.clamp(end)};
                step.next = nextState(*study.plant, step.state, step.input, study.conditions);
                ++steps;
                misses += filter.envelope.admits(step) ? 0 : 1;
            }
        }
    }
    return misses / steps;
}

} // namespace

class ProvenRegionTest : public QObject {
    Q_OBJECT

    Progress progress_;

private slots:
    void anAdversaryNeverLeavesIt_data() {
        QTest::addColumn<QString>("plant");
        for (const char* plant :
             {"tank", "two-tank", "three-tank", "duffing", "inverted-pendulum", "population"}) {
            QTest::newRow(plant) << plant;
        }
    }
    void anAdversaryNeverLeavesIt() {
        QFETCH(QString, plant);
        const Simulation run(studyOf({"plant.name=" + plant.toStdString()}));
        const Report report = reportOf(run);
        QCOMPARE(report.verdict, Verdict::Guaranteed);
        QCOMPARE(report.proof, Proof::Region);
        const double broken = shareBreakingTheBounds(run, report);
        const Interval bounds = report.stateBounds[run.study().tracked];
        qInfo("sigma %.2f, proven %.3g to %.3g, %.2f times the targets' span, %.1f%% of the steps break the "
              "bounds",
              report.strip.sigma, bounds.lower, bounds.upper,
              bounds.width() / run.options().target.range().width(), 100 * broken);
        QCOMPARE_LT(broken, 0.05);
        const ProvenRegion& region = *run.study().analysis->region;
        const auto isInside = [&](const State& state) {
            const std::optional<std::size_t> layer = region.layerHolding(state);
            return layer && layer <= report.evaluation.layer;
        };
        QVERIFY(!Adversary(run, report.strip).escape(isInside));
        QVERIFY(Adversary(run, {8 * report.strip.sigma, report.strip.gammaDelta}).escape(isInside));
    }

    void withTooLargeASigmaThePendulumFalls() {
        const Simulation run(studyOf({"plant.name=inverted-pendulum", "stability.sigma=1.5"}));
        const Report report = reportOf(run);
        QCOMPARE(report.verdict, Verdict::OperatingRegion);
        QVERIFY(report.stateBounds.empty());
        const Condition leak = conditionNamed(report.conditions, "region");
        QCOMPARE(leak.status, Status::Fail);
        const CellGrid& grid = run.study().analysis->region->grid();
        QVERIFY(Adversary(run, report.strip).escape([&](const State& state) {
            return grid.cellOf(state).has_value();
        }));

        Simulation mended = run;
        mended.apply(leak.fixes.at(0).changes.at(0));
        QCOMPARE(reportOf(mended).proof, Proof::Region);
    }

    void theEnvelopeOfACellHoldsThatOfEachPointInIt() {
        const auto study = studyOf({"plant.name=duffing"});
        const StepEnvelope& envelope = study->stepBounds->envelope;
        Random random(3);
        for (int trial = 0; trial < 2000; ++trial) {
            const Box cell = envelope.grid().placesOf(random.below(envelope.grid().cells()));
            const State place{cell[0].at(random.uniform(0, 1)), cell[1].at(random.uniform(0, 1))};
            const auto node = static_cast<double>(random.below(16));
            const Box whole =
                enclosing(envelope.placesAfter(cell, node), envelope.placesAfter(cell, node + 1));
            const Box point = envelope.placesAfter(boxAt(place), node + random.uniform(0, 1));
            for (std::size_t axis = 0; axis < 2; ++axis) {
                const double rounding = 1e-3 + 1e-6 * whole[axis].width();
                QVERIFY(whole[axis].lower <= point[axis].lower + rounding &&
                        point[axis].upper <= whole[axis].upper + rounding);
            }
        }
        const std::vector<Sample> samples = samplesOf(*study->data, {std::vector<AxisScale>(2)});
        QVERIFY(std::ranges::all_of(samples, [&](const Sample& sample) { return envelope.admits(sample); }));
        Sample moved = samples.front();
        moved.next[1] += 0.2;
        QVERIFY(!envelope.admits(moved));
    }

    void theFilterHoldsAControllerThatAsksForTheWrongTarget() {
        const Simulation run(studyOf({"plant.name=duffing", "reference.levels=-0.5,0.5"}));
        const Study& study = run.study();
        const auto highestUnder = [&](const RegulatorOptions& options) {
            Regulator regulator = study.regulatorWith(*study.law);
            State state = study.start;
            double highest = 0;
            for (int step = 0; step < 300; ++step) {
                state = nextState(*study.plant, state, regulator.track({state}, {0.5, 1.4}, options).input,
                                  study.conditions);
                highest = std::max(highest, state[0]);
            }
            return highest;
        };
        RegulatorOptions options = run.options().regulator;
        const double bound = reportOf(run).stateBounds.at(0).upper;
        QVERIFY(highestUnder(options) < bound);
        options.tuning.filteredTargets.reset();
        QVERIFY(highestUnder(options) > bound);
    }

    void theFilterStandsAsideUnderALargeLoad() {
        const Settings settings =
            settingsOf({"reference.integral=0.2", "reference.levels=1", "run.steps=300", "plant.load=-0.9"},
                       settingsOf(kTypedMap));
        const Session session = finishedRun(settings);
        QVERIFY(session.simulation.options().regulator.tuning.filteredTargets);
        QVERIFY(session.simulation.regulator().filter().standsAside());
        DL_VERIFY_NEAR(session.simulation.state()[0], 1, 0.06);
        QCOMPARE(reportOf(session.simulation).proof, Proof::None);
    }

    void aRunThatLeavesItBreaksTheGuarantee() {
        Simulation run = Simulation(studyOf({"plant.name=tank"})).handedOver();
        State level = run.study().start;
        while (run.steps() < 400) {
            level = nextState(*run.study().plant, level, run.stepOn(level).input, run.study().conditions);
        }
        QCOMPARE(reportOf(run).proof, Proof::Region);
        // Someone empties a bucket into it.
        run.stepOn({0.45});
        run.stepOn({0.44});
        const Report report = reportOf(run);
        QCOMPARE(report.headline, "Guarantee broken");
        QCOMPARE(report.proof, Proof::None);
    }

    void forgettingDoesNotBringBackAVoidGuarantee() {
        Simulation run = Simulation(studyOf({"plant.name=tank"})).handedOver();
        // A sensor that is stuck.
        while (run.steps() < 30) {
            run.stepOn({0.1});
        }
        run.apply({"learning.action", "forget"});
        DL_VERIFY_CONTAINS(QString::fromStdString(conditionNamed(reportOf(run).conditions, "region").title),
                           "void from step");
    }

    void aPlantThatIsNotTheFilesHasNoGuarantee() {
        const QTemporaryDir folder;
        const std::string file = folder.filePath("record.csv").toStdString();
        std::ostringstream text;
        writeCsv(*studyOf({"plant.name=tank"})->data, text);
        writeText(file, text.str());
        const Settings settings = settingsOf({"plant.name=tank", "data.file=" + file});
        QCOMPARE(reportOf(Simulation(studyOf(settings))).proof, Proof::Region);
        const Report other =
            reportOf(Simulation(studyOf(settingsOf({"plant.constants.outlet=0.6"}, settings))));
        QCOMPARE(other.proof, Proof::None);
        QCOMPARE(conditionNamed(other.conditions, "region").status, Status::Warning);
    }

    void aWholeNextStateFindsTheStripOpen() {
        const Simulation run(studyOf({"plant.name=duffing"}));
        const Study& study = run.study();
        Regulator regulator = study.regulatorWith(*study.law);
        const State state{0.5, 0.0};
        const StepRecord record = regulator.follow(
            {state}, nextState(*study.plant, state, 1, study.conditions), run.options().regulator);
        QCOMPARE(record.action, StripAction::Idle);
        DL_VERIFY_NEAR(record.input, 1, 0.1);
        QVERIFY(regulator.filter().standsAside());
    }

    void itIsWithheldWhereAnotherPartMovesTheInput_data() {
        QTest::addColumn<QString>("setting");
        for (const char* setting : {"output.max=0.33", "input.rate=0.2", "controller=local-linear",
                                    "defaults=6", "plant.delay=1"}) {
            QTest::newRow(setting) << setting;
        }
    }
    void itIsWithheldWhereAnotherPartMovesTheInput() {
        QFETCH(QString, setting);
        const Report report = reportOf(Simulation(studyOf({"plant.name=tank", setting.toStdString()})));
        QVERIFY(report.verdict != Verdict::Guaranteed);
        QVERIFY(report.stateBounds.empty());
    }

    void aSavedRunKeepsItsRegionAndItsFilter() {
        const QTemporaryDir folder;
        const std::filesystem::path file = folder.filePath("run.dls").toStdString();
        Session session =
            finishedRun(settingsOf({"plant.name=tank", "run.steps=250", "run.events=100: plant.load=0.2"}));
        saveSession(session, file, progress_);
        Session reopened = loadSession(file, makePlant, progress_);
        session.runTo(500, progress_);
        reopened.runTo(500, progress_);
        QCOMPARE(csvOf(reopened.trace), csvOf(session.trace));
        QVERIFY(session.simulation.periods().back().unfilteredFrom);
        QCOMPARE(reopened.simulation.periods().back().unfilteredFrom,
                 session.simulation.periods().back().unfilteredFrom);
        QCOMPARE(reportOf(reopened.simulation).conditions, reportOf(session.simulation).conditions);
    }

    void aProofWithinReachIsTaken() {
        QCOMPARE(reportOf(Simulation(studyOf(kTypedMap))).verdict, Verdict::Guaranteed);

        // Without a region, only the shaping is in the theorem's way.
        Texts earlier = kTypedMap;
        earlier.emplace_back("defaults=6");
        const TrialSetup setup = trialSetupOf(earlier);
        const Proposal proposal = findRemedy(setup, progress_).proposals.at(0);
        QCOMPARE(proposal.action, "Turn shaping off");
        QCOMPARE(reportOf(Simulation(studyOf(proposal.appliedTo(setup.settings)))).proof, Proof::Theorem);
    }

    void narrowerTargetsCloseTheReactorsRegion() {
        const TrialSetup setup = trialSetupOf({"plant.name=reactor"});
        DL_VERIFY_CONTAINS(QString::fromStdString(reportOf(Simulation(setup.base)).whyNoTheorem),
                           "could leave the data");
        const Proposal proposal = findRemedy(setup, progress_).proposals.at(0);
        QCOMPARE(reportOf(Simulation(studyOf(proposal.appliedTo(setup.settings)))).proof, Proof::Region);
    }

    void noFixOffersWhatIsInForce() {
        const auto offers = [](const std::string& levels) {
            const Report report =
                reportOf(Simulation(studyOf({"reference.kind=manual", "reference.value=40", levels})));
            return conditionNamed(report.conditions, "coverage").fixes.size();
        };
        QCOMPARE(offers("reference.levels=9"), 1U);
        QCOMPARE(offers("reference.levels=auto"), 0U);
    }
};

DL_TEST_SUITE(ProvenRegionTest)

} // namespace dl::test

#include "proven_region_test.moc"
