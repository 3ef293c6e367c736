// Retraining on the trial rigs, with their whole records.
#include "tests/support/learning_trials.h"
#include "tests/support/running_rig.h"
#include "tests/support/scenarios.h"

#include <thread>

namespace dl::test {

class RetrainingTrialsTest : public QObject {
    Q_OBJECT

private slots:
    void aChangedRigGetsAsGoodAsFromAFreshRecord() {
        for (const Rig& rig : {changedRigs()[0], changedRigs()[2]}) {
            const Rig& recorded = rigNamed(rig.name);
            const auto study = studyOf(recorded, recordOf(recorded, 7), {"learning.retrain=auto"});
            const double fresh = tryOnRig(rig, studyOf(rig, recordOf(rig, 7)), 7).error;
            QVERIFY(tryOnRig(rig, study, 7).error > 1.25 * fresh);
            QCOMPARE_LE(tryWithRetraining(rig, study, 7).error, 1.25 * fresh);
        }
    }

    void loadsAreNoReasonToRetrain() {
        for (const char* name : {"heater", "lower-tank", "motor"}) {
            const Rig& rig = rigNamed(name);
            QCOMPARE(tryWithRetraining(rig, studyOf(rig, recordOf(rig, 7), {"learning.retrain=auto"}), 7)
                         .retrainings,
                     0U);
        }
    }

    void aRigIsAnsweredWhileTheWorkGoesOn() {
        const Rig rig = changedRigs().front();
        Simulation run = Simulation(studyOf(rigNamed(rig.name), recordOf(rigNamed(rig.name), 7),
                                            {"learning.retrain=auto"}))
                             .handedOver();
        RunningRig plant(rig, 7, RandomStream::RunNoise);
        std::size_t answeredWhileDue = 0;
        while (!run.retrainIfDue() && run.steps() < 100'000'000) {
            answeredWhileDue += run.awaitsRetraining() ? 1 : 0;
            plant.apply(run.stepOn({plant.read()}).input, 0);
            std::this_thread::sleep_for(std::chrono::microseconds(answeredWhileDue > 0 ? 500 : 0));
        }
        QVERIFY(answeredWhileDue > 1);
        QCOMPARE(run.study().identification->model.wholeDelay(), 26U);
    }
};

DL_TEST_SUITE(RetrainingTrialsTest)

} // namespace dl::test

#include "retraining_trials_test.moc"
