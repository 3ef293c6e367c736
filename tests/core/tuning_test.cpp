#include "tests/support/scenarios.h"

#include "core/exploration/pictures/controller_picture.h"
#include "core/exploration/searches/auto_tune.h"
#include "core/exploration/searches/baselines.h"
#include "core/exploration/searches/sweep.h"
#include "plants/registry.h"

namespace dl::test {

class TuningTest : public QObject {
    Q_OBJECT

    Progress progress_;

private slots:
    void sweepEqualsSingleRuns() {
        const TrialSetup setup = trialSetupOf({"plant.name=tank", "seed=3", "data.samples=400"});
        const Sweep sweep = runSweep(
            setup,
            {sweepAxis(Key::Coherence, "0.5,0.9"), sweepAxis(Key::LearningMode, "frozen,fixed,adaptive")}, 2,
            progress_);
        QCOMPARE(sweep.points.size(), 6U);
        for (const SweepPoint& point : sweep.points) {
            const Settings single = setup.settings.with(Key::Coherence, point.values[0])
                                        .with(Key::LearningMode, point.values[1])
                                        .with(Key::Seed, 4.0);
            QVERIFY(point.outcomes.at(1).metrics.rmsError ==
                    finishedRun(single).simulation.metrics().rmsError);
        }
    }

    void sweepRefusesWhatItCannotDo() {
        const TrialSetup setup = trialSetupOf({});
        DL_VERIFY_CONTAINS(
            refusal([&] { runSweep(setup, {sweepAxis(Key::Norm, "inf,2")}, kMaxSweepRuns, progress_); }),
            "from 1 to 100000 runs");
        DL_VERIFY_CONTAINS(
            refusal([&] { runSweep(setup, {sweepAxis(Key::ReferenceState, "1,2")}, 2, progress_); }),
            "there is no state 2");
        Progress cancelled;
        cancelled.cancel();
        QVERIFY_THROWS_EXCEPTION(Cancelled, runSweep(setup, {}, 5, cancelled));
    }

    void baselinesShareTheirNoise() {
        const std::vector<PinnedRun> runs = runBaselines(trialSetupOf({}), progress_);
        QCOMPARE(runs.size(), 6U);
        const auto noiseOf = [](const PinnedRun& run, std::size_t step) {
            const StepRecord record = run.trace.record(step);
            return run.trace.value({Series::State}, step + 1) -
                   (0.5 * std::sin(record.state[0]) + record.input + 0.2 * std::sin(record.input));
        };
        for (const PinnedRun& run : std::span(runs).subspan(1)) {
            DL_VERIFY_NEAR(noiseOf(run, 777), noiseOf(runs[0], 777), 1e-12);
            QVERIFY(run.metrics.rmsError != runs[0].metrics.rmsError);
        }
    }

    void baselinesFaceTheSameTargets() {
        const std::vector<PinnedRun> runs =
            runBaselines(trialSetupOf({"plant.name=dead-time", "data.samples=600"}), progress_);
        for (const PinnedRun& run : runs) {
            QCOMPARE(run.trace.end(), runs[0].trace.end());
            QCOMPARE(run.trace.value({Series::Target}, 777), runs[0].trace.value({Series::Target}, 777));
        }
    }

    void pidHoldsEveryPlant_data() { addMeasuredPlantRows(); }
    void pidHoldsEveryPlant() {
        QFETCH(QString, plant);
        QVERIFY(finishedRun(settingsOf({"plant.name=" + plant.toStdString(), "controller=pid"}))
                    .simulation.metrics()
                    .settledErrorPercent < 2);
    }

    void pidDoesNotWindUp() {
        Pid pid({1, 0.5, 0});
        for (int step = 0; step < 100; ++step) {
            QCOMPARE(pid.step(0, 5, {-1, 1}), 1.0);
        }
        QVERIFY(pid.step(5.2, 5, {-1, 1}) < 0);
    }

    void pidFollowsItsFormula() {
        Pid pid({2, 0.1, 3, 0.75, 0.5});
        Random random(5);
        double last = 0;
        double slope = 0;
        double sum = 0;
        const double first = pid.step(0, 0, {-1e3, 1e3});
        for (int step = 0; step < 50; ++step) {
            const double reading = random.uniform(-1, 1);
            const double target = random.uniform(-1, 1);
            slope = 0.75 * slope + 0.25 * (reading - std::exchange(last, reading));
            sum += 0.1 * (target - reading);
            DL_VERIFY_NEAR(pid.step(reading, target, {-1e3, 1e3}) - first,
                           2 * (0.5 * target - reading) + sum - 3 * slope, 1e-12);
        }
    }

    void learningBeatsFrozenAfterTheActuatorWeakens() {
        for (const std::string plant : {"sine", "tank"}) {
            const TrialSetup setup = trialSetupOf({"plant.name=" + plant, "stability.sigma=0.6",
                                                   "reference.integral=0", "run.events=300:plant.gain=0.75"});
            const Sweep sweep =
                runSweep(setup, {sweepAxis(Key::LearningMode, "frozen,adaptive")}, 10, progress_);
            for (std::size_t seed = 0; seed < 10; ++seed) {
                QVERIFY(sweep.points[0].outcomes[seed].error() >= 5 * sweep.points[1].outcomes[seed].error());
                // The theorem gave no guarantee to be lost, and the loop holds.
                QCOMPARE(sweep.points[1].outcomes[seed].verdict, Verdict::OperatingRegion);
            }
        }
    }

    void autoTuneMendsATuningThatFailsOnOneSeed() {
        const TuningResult result = autoTune(trialSetupOf({"plant.name=motor", "stability.sigma=0.2",
                                                           "dictionary.coherence=0.5", "kernel.width=1.4"}),
                                             progress_);
        QVERIFY(result.ownErrorBefore > 10 && result.errorBefore < 1);
        QVERIFY(result.confirmed && result.ownErrorAfter < 1);
    }

    void autoTuneMendsAPoorTuningAndLeavesAGoodOne() {
        const TrialSetup poor = trialSetupOf(
            {"plant.name=two-tank", "shaper.input_cost=10", "kernel.width=3", "data.samples=600"});
        const TuningResult mended = autoTune(poor, progress_);
        QVERIFY(mended.confirmed && mended.errorAfter < 0.7 * mended.errorBefore);
        const auto unseen = [](const Settings& settings) {
            return finishedRun(settings.with(Key::Seed, 99.0)).simulation.metrics().settledErrorPercent;
        };
        QVERIFY(unseen(mended.settings) < unseen(poor.settings));

        // Here the error is the noise, which no tuning can lower.
        const TuningResult kept = autoTune(trialSetupOf({}), progress_);
        QVERIFY(!kept.confirmed && kept.settings == Settings());
    }

    void sliceShowsTheInverse() {
        const ControllerSlice slice = sliceThroughState(Simulation(studyOf(Texts{})));
        const auto plantAtRest = [](double input) { return input + 0.2 * std::sin(input); };
        DL_VERIFY_NEAR(slice.trueInverse.x[7], plantAtRest(slice.trueInverse.y[7]), 1e-12);
        for (std::size_t index = 30; index < 130; ++index) {
            DL_VERIFY_NEAR(plantAtRest(slice.learned.y[index]), slice.learned.x[index], 0.1);
            QVERIFY(slice.envelopeLower.y[index] < slice.learned.y[index] &&
                    slice.learned.y[index] < slice.envelopeUpper.y[index]);
        }
    }
};

DL_TEST_SUITE(TuningTest)

} // namespace dl::test

#include "tuning_test.moc"
