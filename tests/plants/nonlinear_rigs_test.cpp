#include "core/design/findings/model_test.h"
#include "core/design/loop_checks.h"
#include "core/exploration/data_report.h"
#include "core/model/one_step/one_step_judgement.h"
#include "core/session/session_file.h"
#include "tests/support/rigs.h"
#include "tests/support/scenarios.h"

#include <QTemporaryDir>

namespace dl::test {
namespace {

class NonlinearRigsTest : public QObject {
    Q_OBJECT

    /// A map that no fixed structure follows, behind a dead time. `load` adds to its input.
    static Settings mapWith(const std::string& load, const Texts& more) {
        return settingsOf(
            more, settingsOf({"plant.name=equations",
                              "plant.equations=" + load + "; y+ = 0.9*sin(1.6*y) + u + load",
                              "plant.measurement_noise=0.004", "plant.delay=1", "data.samples=800",
                              "reference.levels=0.8,-0.5,0.6,-0.9", "reference.hold=50", "run.steps=1200"}));
    }

    /// Saves and loads the run at each of those steps.
    static std::string interruptedTrace(const Session& whole, std::initializer_list<std::size_t> steps) {
        const QTemporaryDir folder;
        const std::filesystem::path file = folder.filePath("run.dls").toStdString();
        Progress progress;
        Session session(whole.simulation.retrainer().first());
        for (const std::size_t step : steps) {
            session.runTo(step, progress);
            saveSession(session, file, progress);
            session = loadSession(file, makePlant, progress);
        }
        session.runTo(session.runLength(), progress);
        return csvOf(session.trace);
    }

private slots:
    void aTrialChoosesTheDesignAndItMatchesTheBestPid_data() {
        QTest::addColumn<QString>("name");
        QTest::addColumn<bool>("oneSensor");
        QTest::addColumn<bool>("observer");
        QTest::addColumn<double>("ofBestPid");
        QTest::newRow("a map with a hidden state") << "sine-map" << true << true << 0.4;
        QTest::newRow("a gain that varies sixfold") << "gain-map" << true << true << 1.1;
        QTest::newRow("a limit cycle") << "neuron" << false << true << 1.0;
        QTest::newRow("the paper's own loop") << "propeller-arm" << false << false << 1.0;
    }
    void aTrialChoosesTheDesignAndItMatchesTheBestPid() {
        QFETCH(QString, name);
        QFETCH(bool, oneSensor);
        QFETCH(bool, observer);
        QFETCH(double, ofBestPid);
        const Rig& whole = rigNamed(name.toStdString());
        const Rig rig = oneSensor ? withOneSensor(whole) : whole;
        const auto study = studyOf(rig, recordOf(rig, 1));
        QVERIFY(study->oneStep && !study->findings.data);
        QCOMPARE(study->usesObserver, observer);
        const RigScore score = tryOnRig(rig, study, 1);
        QVERIFY2(score.error < ofBestPid * bestPidOn(withOneSensor(rig)).error,
                 qPrintable(QString::number(score.error)));
        QVERIFY(score.jitter < 2.5);
        DL_VERIFY_NEAR(forecastOf(rig, study) / score.error, 1, 0.25);
        QCOMPARE(forecastFor(*study, Progress()).has_value(), observer);
    }

    void aPlantThatFlaresIsHeldWithOneSensorAndAPoorModelIsNotTrusted() {
        const Rig rig{
            .name = "ignition",
            .rates =
                [](const State& x, double u) {
                    const double rate = 7.2e10 * std::exp(-8750 / std::max(x[1], 200.0)) * x[0];
                    return State{1 - x[0] - rate, 350 - x[1] + (5e4 * rate + 500 * (u - x[1])) / 239};
                },
            .start = {0.8, 330},
            .period = 0.02,
            .limits = {250, 350},
            .levels = {330, 350, 370, 340, 360, 380},
            .hold = 200,
            .dwell = 120,
            .noise = 0.05,
            .feedback = RecordFeedback{7, 8, 0.2},
            .substeps = 10};
        const double best = bestPidOn(rig).error;
        ModelStage stage;
        for (const std::uint64_t seed : {1, 2, 3}) {
            const auto study = studyOf(rig, recordOf(rig, seed));
            QVERIFY(study->observesOneStep() && !poorHiddenStates(*study));
            const double share = tryOnRig(rig, study, seed).error / best;
            QVERIFY2(share < 2, qPrintable(QString::number(share)));
            stage = static_cast<const ModelStage&>(*study);
        }
        // The same model, had it missed a part of the reaction.
        OneStepFit poor = *stage.oneStep;
        KernelNetwork network = poor.tested.model.network();
        std::ranges::for_each(network.weights, [](State& weights) { weights[0] *= 0.5; });
        network.linear[0][1] *= 0.5;
        poor.tested.model = {network, 1, poor.tested.model.delay()};
        poor.report = fitOf(poor.tested, poor, stage.data->wholeRecord(), poor.report.firstRow);
        stage.oneStep = std::make_shared<const OneStepFit>(poor);
        QCOMPARE(poorHiddenStates(stage).value().status, Status::Fail);
    }

    void aMeasuredDisturbanceIsFedForward() {
        const Settings settings = mapWith("load = measured(-0.3, 0.3)", {"plant.delay=0"});
        const Session run = finishedRun(settings);
        const Study& study = run.simulation.study();
        QVERIFY(study.observesOneStep());
        QCOMPARE(study.oneStep->fitted.paths.size(), 1U);
        QVERIFY(interruptedTrace(run, {333}) == csvOf(run.trace));
        Simulation stepped(run.simulation.sharedStudy());
        stepped.change(Key::DisturbanceValues, Numbers{-0.2});
        stepped.runTo(35, Progress());
        stepped.change(Key::DisturbanceValues, Numbers{0.2});
        // Feedback alone would come a step late, and let the whole 0.4 through.
        while (stepped.steps() < 48) {
            DL_VERIFY_NEAR(stepped.step().error, 0, 0.05);
        }
    }

    void theObserverIsRetrainedOnAChangedPlantAndNotOnLoads() {
        const Settings changed = mapWith("load = 0", {"run.events=100:plant.gain=0.6", "run.steps=1600"});
        const Session run = finishedRun(settingsOf({"learning.retrain=auto"}, changed));
        QVERIFY(run.simulation.study().observesOneStep());
        QVERIFY(!run.simulation.retrainer().changes().empty());
        const ModelChange& change = run.simulation.retrainer().changes().front();
        DL_VERIFY_CONTAINS(QString::fromStdString(change.description), "gain ×0.6");
        QVERIFY(run.simulation.metrics().passErrorsPercent.back() <
                0.7 * finishedRun(changed).simulation.metrics().passErrorsPercent.back());
        QVERIFY(interruptedTrace(run, {change.step - 30, change.step + 2}) == csvOf(run.trace));
        const Session loaded = finishedRun(
            mapWith("load = 0", {"learning.retrain=auto",
                                 "run.events=320:plant.load=0.2,470:plant.load=-0.15,660:plant.load=0.1"}));
        QCOMPARE(loaded.simulation.retrainer().changes().size(), 0U);
    }

    void aRelayIsRunOnTheModelOfItsOwnPulses() {
        const Settings settings =
            settingsOf({"plant.name=equations", "plant.equations=y+ = 0.93*y + 0.07*u + 0.012*sin(14*y)",
                        "input.cycle=2", "plant.measurement_noise=0.0005", "data.samples=2000",
                        "reference.levels=0.4,-0.35,0.1", "reference.hold=300"});
        Simulation run(studyOf(settings));
        QVERIFY(run.study().observesOneStep());
        QCOMPARE(run.study().oneStep->fitted.model.network().sharpness.back(), 0.0);
        for (int level = 0; level < 3; ++level) {
            double offset = 0;
            for (int age = 0; age < 300; ++age) {
                const StepRecord step = run.step();
                QCOMPARE(std::abs(step.input), 1.0);
                offset += age < 200 ? 0 : step.error / 100;
            }
            // A single pulse moves the signal by 0.07.
            DL_VERIFY_NEAR(offset, 0, 0.02);
        }
    }

    void aLinearPlantKeepsTheModelOfFixedStructure() {
        const auto study =
            studyOf({"plant.transfer=exp(-1*s)/(3*s+1)", "plant.period=1", "plant.measurement_noise=0.002"});
        QVERIFY(study->observesStructure());
    }

    void theStatedGainMarginIsThatOfTheSimulatedLoop() {

        const Rig rig = withOneSensor(rigNamed("sine-map"));
        const auto onMap =
            studyOf(rig, recordOf(rig, 1), {"reference.levels=0.3,0.32", "learning.mode=frozen"});
        const double margin = robustnessUnder(*onMap, runOptionsOf(*onMap, onMap->settings))->margins.gainUp;
        Rig resting = rig;
        resting.levels = {0.3, 0.32};
        resting.hold = 300;
        QVERIFY(tryOnRig(resting, onMap, 1, 0.9 * margin).jitter < 3);
        QVERIFY(tryOnRig(resting, onMap, 1, 1.1 * margin).jitter > 3);
    }

    void aSavedRunGoesOnAsIfNothingHadHappened_data() {
        QTest::addColumn<QString>("settings");
        QTest::newRow("direct") << "plant.name=population data.samples=500";
        QTest::newRow("observer") << "plant.name=population data.samples=500 plant.delay=1";
    }
    void aSavedRunGoesOnAsIfNothingHadHappened() {
        QFETCH(QString, settings);
        Session session(studyOf(split(settings.toStdString(), " ")));
        QVERIFY(session.simulation.study().oneStep);
        QCOMPARE(session.simulation.study().usesObserver, settings.contains("delay"));
        Progress progress;
        session.runTo(130, progress);
        const QTemporaryDir folder;
        const std::filesystem::path file = folder.filePath("map.dls").toStdString();
        saveSession(session, file, progress);
        Session loaded = loadSession(file, makePlant, progress);
        session.runTo(330, progress);
        loaded.runTo(330, progress);
        QVERIFY(csvOf(loaded.trace) == csvOf(session.trace));
    }

    void learningMendsAShortOrStaleRecord_data() {
        QTest::addColumn<QString>("settings");
        QTest::newRow("a weaker actuator") << "plant.name=duffing run.events=0:plant.gain=0.7";
        QTest::newRow("chaos") << "plant.name=population run.events=0:plant.gain=0.8";
        QTest::newRow("25 samples") << "plant.name=sine data.samples=25";
        QTest::newRow("behind the observer")
            << "plant.name=swing-up data.samples=1500 run.events=0:plant.constants.gravity=12";
    }
    void learningMendsAShortOrStaleRecord() {
        QFETCH(QString, settings);
        const auto study = studyOf(split(settings.toStdString() + " reference.kind=sine", " "));
        const auto lastErrorWith = [&](const std::string& mode) {
            Simulation run(study);
            run.change(Key::LearningMode, mode);
            run.runTo(3600, Progress());
            return run.metrics().passErrorsPercent.back();
        };
        QVERIFY(lastErrorWith("adaptive") < 0.7 * lastErrorWith("frozen"));
    }
};

DL_TEST_SUITE(NonlinearRigsTest)

} // namespace
} // namespace dl::test

#include "nonlinear_rigs_test.moc"
