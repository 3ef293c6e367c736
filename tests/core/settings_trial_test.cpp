#include "tests/support/scenarios.h"

#include "core/verdict/settings_trial.h"

namespace dl::test {

/// The simulated trial and the check of a run speak of the settings that are in force.
class SettingsTrialTest : public QObject {
    Q_OBJECT

    StageReuse reuse_;

    static constexpr const char* kReachable = "reference.levels=0.2 0.3";

    static Settings outOfReach() { return settingsOf({"plant.name=two-tank", "reference.levels=0.2,2"}); }

private slots:
    void aMendedLoopIsNotCondemnedOnARig() {
        Simulation edited(studyOf(outOfReach()));
        QCOMPARE(reportOf(edited).decidedBy, "rehearsal");
        edited.runTo(50, Progress());
        edited.apply(*splitAssignment(kReachable));
        const Simulation scheduled(
            studyOf(settingsOf({std::string("run.events=0:") + kReachable}, outOfReach())));
        for (const Simulation& mended : {edited, scheduled}) {
            QCOMPARE(weakestReport(mended.handedOver(), Progress()).verdict, Verdict::Guaranteed);
        }
    }

    void aLiveEditIsTriedBeforeItIsSaidToTrack() {
        Simulation simulation(studyOf(settingsOf({kReachable, "stability.sigma=20"}, outOfReach())));
        DL_VERIFY_CONTAINS(QString::fromStdString(reportOf(simulation).summary),
                           "tracks in a simulated trial");
        simulation.runTo(50, Progress());
        simulation.change(Key::ReferenceLevels, Numbers{0.2, 2});
        const Report early = reportSoFar(simulation, *simulation.currentAnalysis(Progress()));
        QVERIFY(early.untried && early.summary.find("tracks") == std::string::npos);
        QCOMPARE(reportOf(simulation).decidedBy, "rehearsal");
    }

    void editsNeitherBlindNorClearTheCheckOfARun() {
        Simulation run = Simulation(studyOf({"plant.name=tank"})).handedOver();
        // A sensor that is stuck, which no trial can know of.
        const State stuck{run.options().target.swing.at(1.4)};
        while (run.steps() < 1200) {
            run.stepOn(stuck);
            if (run.steps() % 150 == 0) {
                run.change(Key::Beta, 1e-6 * static_cast<double>(run.steps()));
            }
        }
        QCOMPARE(conditionNamed(reportOf(run).conditions, "run").title, "The run is not tracking");
    }

    void everyLevelIsTriedHoweverLongTheHold() {
        const Settings settings =
            settingsOf({"reference.levels=0.2,0.3,0.25,0.2,2", "reference.hold=5000"}, outOfReach());
        QCOMPARE(reportOf(Simulation(studyOf(settings))).decidedBy, "rehearsal");
    }

    void checkLooksAheadToTheEnd() {
        // The trial ends long before this plant runs away.
        const Settings drifting =
            settingsOf({"plant.name=equations", "plant.equations=x+ = 0.5*x + u + (t/14000)^40; t+ = t + 1",
                        "plant.sensors=x", "plant.noise=0.001,0", "observer=off", "data.samples=300"});
        const Simulation start(studyOf(drifting));
        QVERIFY(reportAhead(start, 12'000, Progress()).verdict != Verdict::Violated);
        QCOMPARE(reportAhead(start, 16'000, Progress()).verdict, Verdict::Violated);
    }

    void anUndecidedBracketIsNoWeakerThanAFailure() {
        const Simulation simulation(studyOf(Texts{}));
        const Analysis& analysis = *simulation.study().analysis;
        int undecided = 0;
        for (double sigma = 0.01; sigma < 1; sigma *= 1.001) {
            const Evaluation found = evaluate(analysis, simulation.premises(), {sigma, 0.01});
            if (found.sigma == Status::Undecided && found.operating == Status::Pass) {
                QCOMPARE(found.verdict, Verdict::OperatingRegion);
                ++undecided;
            }
        }
        QVERIFY(undecided > 0);
    }

    void aTrialCanBeCancelledAndIsKept() {
        const Simulation simulation(studyOf({"plant.name=tank", "data.samples=300"}));
        Progress cancelled;
        cancelled.cancel();
        const Settings tried = settingsToTry(simulation);
        QVERIFY_THROWS_EXCEPTION(Cancelled, trialOf(simulation.study(), tried, cancelled));
        QVERIFY(!trialOf(simulation.study(), tried, Progress()).fault);
        QVERIFY(!trialOf(simulation.study(), tried, cancelled).fault);
    }
};

DL_TEST_SUITE(SettingsTrialTest)

} // namespace dl::test

#include "settings_trial_test.moc"
