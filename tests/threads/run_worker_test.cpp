#include "tests/support/scenarios.h"

#include "app/document/run_worker.h"
#include "core/exploration/searches/sweep.h"

namespace dl::test {

class RunWorkerTest : public QObject {
    Q_OBJECT

    static Texts smallPlant() { return {"plant.name=two-tank", "data.samples=200"}; }

private slots:
    void handsOverEveryStepWhateverTheOwnerDoes() {
        const auto study = studyOf(smallPlant());
        RunWorker worker;
        Random random(8);
        for (int round = 0; round < 5; ++round) {
            Session session(study);
            worker.load(session.simulation);
            for (int turn = 0; session.simulation.steps() < 3000; ++turn) {
                QVERIFY2(turn < 100'000, "The worker has stopped stepping.");
                const std::size_t action = random.below(8);
                if (action == 0) {
                    worker.pause();
                } else if (action == 1 && random.below(20) == 0) {
                    worker.change(std::array{Edit{Key::Sigma, random.uniform(0.2, 0.9)}});
                } else if (action < 5) {
                    worker.run({action == 2 ? 5000 : kFlatOut, 3000});
                }
                std::this_thread::sleep_for(std::chrono::microseconds(random.below(200)));
                const Batch batch = worker.take();
                for (const StepRecord& record : batch.records) {
                    QCOMPARE(record.step, session.trace.end());
                    session.trace.append(record);
                }
                session.simulation = batch.simulation;
                QCOMPARE(session.simulation.steps(), session.trace.end());
            }
            QVERIFY(
                csvOf(finishedRun(session.simulation.replaySettings().with(Key::RunSteps, 3000.0)).trace) ==
                csvOf(session.trace));
            // Left running, so that the next load and the destructor meet a busy worker.
            worker.run({kFlatOut, kMaxCounter});
        }
    }

    void waitsForAnOwnerWhoFallsBehind() {
        RunWorker worker;
        worker.load(Simulation(studyOf({"data.samples=30"})));
        worker.run({kFlatOut, kMaxCounter});
        std::size_t taken = 0;
        for (int wait = 50; taken < RunWorker::kMostRecords; wait *= 2) {
            QVERIFY2(wait < 60'000, "The worker never fills its batch.");
            std::this_thread::sleep_for(std::chrono::milliseconds(wait));
            taken = worker.take().records.size();
        }
        QCOMPARE(taken, RunWorker::kMostRecords);
    }

    void editsDoNotHurryASlowRun() {
        RunWorker worker;
        worker.load(Simulation(studyOf({"data.samples=30"})));
        const RunOrder stepAnHour{1.0 / 3600, kMaxCounter};
        for (int edit = 0; edit < 50; ++edit) {
            worker.change(std::array{Edit{Key::Sigma, 0.2 + 0.01 * edit}});
            worker.run(stepAnHour);
            std::this_thread::sleep_for(std::chrono::milliseconds(1));
        }
        QVERIFY(worker.take().simulation.steps() <= 1);
    }

    void sweepWorkersShareTheirStudy() {
        Progress progress;
        TrialSetup setup = trialSetupOf(
            {"plant.name=equations", "plant.equations=x+ = 0.5*x + u", "data.samples=200", "run.steps=200"});
        std::array<Sweep, 2> sweeps;
        for (const std::size_t index : {0, 1}) {
            setup.workers = 1 + 3 * index;
            sweeps[index] = runSweep(setup, {sweepAxis(Key::Sigma, "0.05,0.1,0.2,0.4")}, 3, progress);
        }
        for (std::size_t point = 0; point < 4; ++point) {
            QVERIFY(sweeps[0].points[point].medianError() == sweeps[1].points[point].medianError());
        }
    }
};

DL_TEST_SUITE(RunWorkerTest)

} // namespace dl::test

#include "run_worker_test.moc"
