#include "core/exploration/learning_effect.h"
#include "core/exploration/pictures/correction_picture.h"
#include "core/session/session_file.h"
#include "core/settings/scenario.h"
#include "plants/registry.h"
#include "tests/support/learning_trials.h"
#include "tests/support/running_rig.h"
#include "tests/support/scenarios.h"

#include <QTemporaryDir>

namespace dl::test {

/// The kernels learn forces that come again, and keep them.
class MemoryTest : public QObject {
    Q_OBJECT

    static Settings payload(const Texts& more = {}) {
        return settingsOf(more, loadScenario(sourcePath("resources/examples/payload.json")));
    }

private slots:
    void eachForceIsLearned() {
        const Rig& servo = rigNamed("servo");
        const TrainingData record = recordOf(servo, 7);
        const auto first = studyOf(servo, record);
        for (const RepeatedForce& force : repeatedForces()) {
            const auto lastPassWith = [&](const char* mode) {
                Texts settings = force.settings();
                settings.emplace_back(mode);
                OutsideLoop loop{Simulation(studyOf(servo, record, settings, *first))};
                return passErrorsOn(force.rig, loop, force.period, 12, 7).back();
            };
            const double learned = lastPassWith("learning.mode=adaptive");
            QVERIFY2(learned <= 0.6 && learned <= lastPassWith("learning.mode=frozen") / 2,
                     force.name.c_str());
        }
    }

    void loadsOutliersAndALongRestDoNotSpoilIt() {
        const RepeatedForce force = repeatedForces().front();
        OutsideLoop loop{
            Simulation(studyOf(rigNamed("servo"), recordOf(rigNamed("servo"), 7), force.settings()))};
        const std::vector<double> learning = passErrorsOn(force.rig, loop, force.period, 12, 7);
        const auto errorAfter = [&](OutsideLoop copy) {
            return passErrorsOn(force.rig, copy, force.period, 2, 8).back();
        };

        OutsideLoop rested = loop;
        RunningRig plant(force.rig, 9, RandomStream::RunNoise);
        for (std::size_t step = 0; step < 1'000'000; ++step) {
            const double reading = plant.read() + (step % 977 == 0 ? 2 : 0);
            plant.apply(rested.track({&reading, 1}, 0).input, step / 5000 % 2 == 0 ? 0.16 : 0);
        }
        QCOMPARE_LT(errorAfter(rested), 1.2 * errorAfter(loop));

        // A load that comes during the motion is learned for a while, and then unlearned.
        const std::vector<double> loaded =
            passErrorsOn(force.rig, loop, force.period, 12, 8,
                         [](std::size_t step) { return step > 130 && step < 790 ? 0.16 : 0; });
        QVERIFY2(std::ranges::max(loaded) < 1.2 * learning.front() && loaded.back() < 1.5 * learning.back(),
                 qPrintable(QString("%1, at last %2").arg(std::ranges::max(loaded)).arg(loaded.back())));
    }

    void theLearnedForceIsTheTrueOne() {
        const Session run = finishedRun(payload({"run.steps=4000"}));
        const CorrectionPicture picture = pictureCorrection(run.simulation, Progress());
        QCOMPARE(picture.truth.x.size(), 200U);
        double miss = 0;
        for (std::size_t index = 0; index < 200; ++index) {
            DL_VERIFY_NEAR(picture.truth.y[index], -0.2 * std::sin(picture.truth.x[index]), 0.01);
            miss += std::abs(picture.learned.y[index] + 0.2 * std::sin(picture.learned.x[index])) / 200;
        }
        QVERIFY2(miss < 0.03, qPrintable(QString::number(miss)));
    }

    void theBandHoldsWhileItLearns() {
        const Session run = finishedRun(payload({"run.events=", "plant.load=0", "stability.sigma=0.1"}));
        const Session pushed = finishedRun(payload({"stability.sigma=0.1"}));
        const Session frozen = finishedRun(payload({"stability.sigma=0.1", "learning.mode=frozen"}));
        double farthest = 0;
        for (std::size_t step = 0; step < pushed.trace.end(); ++step) {
            farthest = std::max(farthest, std::abs(pushed.trace.value({Series::State}, step) -
                                                   frozen.trace.value({Series::State}, step)));
        }
        const double band = reportOf(run.simulation).band.value();
        QVERIFY2(farthest <= band && farthest > band / 10,
                 qPrintable(QString("%1 in %2").arg(farthest).arg(band)));
    }

    void forgettingBringsTheFirstErrorBack() {
        const Session run =
            finishedRun(payload({"run.events=0:plant.constants.payload=0.2,2200:learning.action=forget"}));
        const std::vector<double> errors = run.simulation.metrics().passErrorsPercent;
        QCOMPARE(errors.size(), 12U);
        QVERIFY(errors[10] < errors[1] / 2 && errors[11] > errors[1]);
        double sum = 0;
        for (std::size_t step = 201; step <= 400; ++step) {
            sum += std::abs(run.trace.value({Series::Error}, step));
        }
        DL_VERIFY_NEAR(errors[1], 100 * sum / (200 * 2.6), 0.03);
    }

    void whatARigHasLearnedIsSaved() {
        const RepeatedForce force = repeatedForces().front();
        Session session(studyOf(rigNamed("servo"), recordOf(rigNamed("servo"), 7), force.settings()));
        Simulation onRig = session.simulation.handedOver();
        RunningRig plant(force.rig, 7, RandomStream::RunNoise);
        while (onRig.steps() < 12 * force.period) {
            plant.apply(onRig.stepOn({plant.read()}).input, 0);
        }
        session.learnedOnRig = onRig.learnedState();
        const QTemporaryDir folder;
        Progress progress;
        QCOMPARE(saveSession(session, folder.filePath("rig.dls").toStdString(), progress), "");
        const Session reopened = loadSession(folder.filePath("rig.dls").toStdString(), makePlant, progress);
        const auto errorOf = [&](const Simulation& start) {
            OutsideLoop loop(start);
            return passErrorsOn(force.rig, loop, force.period, 2, 8).back();
        };
        QCOMPARE(errorOf(reopened.withLearnedState()), errorOf(session.withLearnedState()));
        QVERIFY(errorOf(reopened.withLearnedState()) < errorOf(reopened.simulation) / 2);
    }
};

DL_TEST_SUITE(MemoryTest)

} // namespace dl::test

#include "memory_test.moc"
