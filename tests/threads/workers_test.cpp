// The threads of a job, a rig and a retraining, against an owner who changes their mind.
#include "app/document/job.h"
#include "app/rig/rig_worker.h"
#include "core/rig/drive_task.h"
#include "tests/support/scenarios.h"

namespace dl::test {

class WorkersTest : public QObject {
    Q_OBJECT

private slots:
    void aJobDeliversOnlyItsLatestWork() {
        Job job;
        std::vector<int> delivered;
        for (int round = 0; round < 60; ++round) {
            job.start(
                {}, [round](Progress& /*progress*/) { return std::vector(100, round); },
                [&](const std::vector<int>& result) { delivered.push_back(result.back()); });
            if (round % 20 == 19) {
                QVERIFY(QTest::qWaitFor([&] { return !job.isBusy(); }, 60'000));
            }
        }
        QCOMPARE(delivered, (std::vector{19, 39, 59}));
    }

    void aRigTakesEditsAndGivesSnapshotsWhileItRuns() {
        const Simulation simulation(
            studyOf({"plant.name=heater", "data.samples=300", "observer=off", "reference.levels=40"}));
        const auto drive = std::make_shared<DriveTask>(simulation, DriveOptions());
        RigWorker worker({.port = "demo:200"});
        worker.post([drive](RigLoop& loop) {
            loop.arm({drive, {.inputLimits = {0, 100}, .timeout = 600}}, steadySeconds());
        });
        std::size_t steps = 0;
        for (int level = 0; steps < 100; ++level) {
            QVERIFY2(level < 100'000, "The rig has stopped stepping.");
            const auto promise = std::make_shared<std::promise<Simulation>>();
            std::future<Simulation> snapshot = promise->get_future();
            worker.post([drive, promise, level](RigLoop& /*loop*/) {
                drive->run().change(Key::ReferenceLevels, Numbers{40.0 + level % 5});
                promise->set_value(drive->snapshot().run);
            });
            QCOMPARE(snapshot.get().options().target.at(0), 40.0 + level % 5);
            steps += worker.takeUpdate().news.steps.size();
        }
        worker.stop({StopCause::User, "Stopped."});
        worker.close();
        QCOMPARE(worker.takeUpdate().news.ended.size(), 1U);
    }

    void copiesOfARunShareTheirRetraining() {
        Simulation run(studyOf({"plant.transfer=exp(-0.5*s)/(3*s+1)", "plant.period=0.25", "data.samples=300",
                                "observer=on", "model.order=1", "model.delay=2", "reference.hold=100",
                                "reference.levels=-0.15,0.15", "learning.retrain=auto", "plant.gain=0.4"}));
        // Just after the work has begun. One copy is dropped at once, and the others wait on threads of their
        // own.
        run.runTo(401, Progress());
        std::vector copies(3, run);
        copies.pop_back();
        {
            std::vector<std::jthread> threads;
            threads.reserve(copies.size());
            for (Simulation& copy : copies) {
                threads.emplace_back([&copy] { copy.runTo(700, Progress()); });
            }
        }
        QVERIFY(copies[0].study().retrained.has_value());
        QCOMPARE(&copies[0].study(), &copies[1].study());
        QCOMPARE(copies[0].state()[0], copies[1].state()[0]);
    }
};

DL_TEST_SUITE(WorkersTest)

} // namespace dl::test

#include "workers_test.moc"
