// Whatever is done to a document, the controller that a rig or an export gets is the one that its settings
// show.
#include "app/document/checks.h"
#include "core/base/text.h"
#include "core/export/c_export.h"
#include "core/rig/drive_task.h"
#include "core/session/session_file.h"
#include "plants/registry.h"
#include "tests/support/scenarios.h"

#include <QSignalSpy>
#include <QTemporaryDir>

namespace dl::test {

class DocumentSequencesTest : public QObject {
    Q_OBJECT

    static Settings smallLoop() {
        return settingsOf({"plant.transfer=exp(-0.5*s)/(3*s+1)", "plant.period=0.25", "data.samples=300",
                           "observer=on", "model.order=1", "model.delay=2", "reference.hold=100",
                           "reference.levels=-0.15,0.15", "learning.retrain=auto", "run.steps=900",
                           "pid.gain=1", "pid.integral_time=3", "pid.derivative_time=0"});
    }
    static void settle(const Document& document) {
        QVERIFY(QTest::qWaitFor([&] { return Job::busyJobs().empty() && !document.playback().isRunning(); },
                                600'000));
    }
    static void edit(Document& document, const std::string& assignment) {
        document.edit(settingsOf({assignment}, document.settings()), "Edit");
    }

    /// On a plant with that share of the recorded gain. Returns the changes of the model.
    static std::size_t runOnRig(Document& document, double gain) {
        DriveTask task(document.session().withLearnedState(), {});
        task.bind({"y"});
        RunningPlant plant = document.study().plantAtStart();
        PlantConditions conditions = document.study().recordedConditions();
        conditions.actuatorGain = gain;
        Random noise(1);
        for (TaskNews news; task.run().steps() < 800;) {
            plant.advance(task.answer(plant.measure(conditions, noise)), conditions, noise);
            task.run().awaitRetraining(Progress());
            task.afterAnswer(news);
        }
        document.keepLearnedOnRig(task.run().learnedState());
        return task.run().retrainer().changes().size();
    }

    static std::vector<double> answersOf(const Session& session) {
        Simulation run = session.withLearnedState().handedOver();
        std::vector<double> inputs;
        while (run.steps() < 30) {
            inputs.push_back(run.stepOn({0.002 * static_cast<double>(run.steps())}).input);
        }
        return inputs;
    }

    static void verifyLaw(const Study& study, const Law& law, const Settings& shown) {
        QCOMPARE(std::string(study.lawKind->name), shown.text(Key::ControllerKind));
        QCOMPARE(law.pidGains().has_value(), shown.text(Key::ControllerKind) == "pid");
        if (const std::optional<PidGains> gains = law.pidGains()) {
            DL_VERIFY_NEAR(gains->proportional * study.calibration().scaling.input.halfRange /
                               study.trackedScale().halfRange,
                           shown.number(Key::PidGain), 1e-9);
        }
    }
    static void verifyAgreement(const Session& session) {
        const Simulation run = session.withLearnedState();
        QCOMPARE(&run.firstStudy(), &session.simulation.firstStudy());
        QVERIFY(run.study().settings == run.firstStudy().settings);
        QVERIFY(runSurvives(run.study().settings, session.settings));
        verifyLaw(run.study(), run.regulator().law(), session.settings);
        const Settings inForce = settingsInForce(session);
        for (const Key key : {Key::ReferenceIntegral, Key::ReferenceLevels, Key::LearningMode}) {
            QVERIFY2(run.settings().value(key) == inForce.value(key), setting(key).name.c_str());
        }
        QCOMPARE(answersOf(session).size(), 30U);
    }

private slots:
    void theControllerInUseAgreesWithTheSettings_data() {
        QTest::addColumn<int>("seed");
        QTest::addColumn<QString>("controller");
        QTest::newRow("from the method") << 1 << "controller=kernel";
        QTest::newRow("from a PID") << 2 << "controller=pid";
    }
    void theControllerInUseAgreesWithTheSettings() {
        QFETCH(int, seed);
        QFETCH(QString, controller);
        const QTemporaryDir folder;
        const std::filesystem::path file = folder.filePath("session.dls").toStdString();
        Random random(seed);
        Progress progress;
        Document document;
        document.replace(Session(studyOf(settingsOf({controller.toStdString()}, smallLoop()))));
        document.playback().setSpeed(kFlatOut);
        const QSignalSpy faults(&document, &Document::failed);
        const auto number = [&](double least, double most) {
            return roundedText(random.uniform(least, most));
        };
        const std::vector<std::function<void()>> actions{
            [&] { edit(document, "pid.gain=" + number(0.5, 1.5)); },
            [&] { edit(document, "reference.integral=" + number(0, 0.01)); },
            [&] { edit(document, "reference.levels=-0.15," + number(0.1, 0.2)); },
            [&] { edit(document, random.below(2) == 0 ? "learning.mode=fixed" : "learning.mode=adaptive"); },
            [&] {
                edit(document, "run.events=0:reference.integral=0.002,50:plant.gain=0.4,850:learning.action="
                               "undo-retraining");
            },
            [&] { edit(document, random.below(2) == 0 ? "controller=pid" : "controller=kernel"); },
            [&] { document.toggleRun(); },
            [&] { document.reset(); },
            [&] { document.undo(); },
            [&] { document.redo(); },
            [&] { runOnRig(document, random.below(2) == 0 ? 1 : 0.4); },
            [&] {
                const std::vector<double> before = answersOf(document.session());
                QCOMPARE(saveSession(document.session(), file, progress), "");
                document.replace(loadSession(file, makePlant, progress));
                QCOMPARE(answersOf(document.session()), before);
            },
            [&] {
                const FirmwarePlan plan =
                    planFirmware(document.session().withLearnedState(), document.settings(),
                                 {&boardNamed("computer")}, progress);
                verifyLaw(plan.study(), *plan.study().law, document.settings());
                QVERIFY(!exportAsC(plan, "unit").source.empty());
            }};

        // So that there is something to go stale. A PID of given gains gains nothing from a new model.
        QCOMPARE(runOnRig(document, 0.4) > 0, document.study().lawKind->isMethod);
        std::vector<std::size_t> order(2 * actions.size());
        for (std::size_t place = 0; place < order.size(); ++place) {
            order[place] = place % actions.size();
            std::swap(order[place], order[random.below(place + 1)]);
        }
        for (const std::size_t action : order) {
            actions[action]();
            settle(document);
            verifyAgreement(document.session());
            QVERIFY2(!QTest::currentTestFailed() && faults.empty(),
                     qPrintable(QString("after action %1").arg(action)));
        }
    }

    void aRigsLearningOutlivesAnEditAndItsUndo() {
        Document document;
        document.replace(Session(studyOf(smallLoop())));
        document.playback().setSpeed(kFlatOut);
        document.toggleRun();
        settle(document);
        edit(document, "run.events=10:reference.integral=0.002");
        settle(document);
        QVERIFY(runOnRig(document, 0.4) > 0);
        document.undo();
        settle(document);
        QVERIFY(document.session().withLearnedState().study().retrained.has_value());
    }

    void aFaultOnAnotherThreadIsReportedAndLosesNothing() {
        Study study = *studyOf({"plant.name=sine", "data.samples=100"});
        Plant failing = *study.plant;
        failing.advance = [](const State&, double, std::span<const double>) -> State {
            throw std::runtime_error("out of luck");
        };
        study.plant = std::make_shared<const Plant>(std::move(failing));
        study.trials = std::make_shared<TrialCache>();
        Document document;
        const Checks checks(document);
        QString told;
        connect(&document, &Document::failed, [&](const InputError& fault) { told = fault.what(); });
        document.replace(Session(std::make_shared<const Study>(study)));
        settle(document);
        QCOMPARE(checks.report()->verdict, Verdict::Undecided);
        DL_VERIFY_CONTAINS(
            QString::fromStdString(conditionNamed(checks.report()->conditions, "unchecked").advice),
            "out of luck");

        document.playback().setSpeed(kFlatOut);
        document.toggleRun();
        settle(document);
        DL_VERIFY_CONTAINS(told, "step 0 failed: out of luck");
        QCOMPARE(document.simulation().steps(), document.session().trace.end());
    }
};

DL_TEST_SUITE(DocumentSequencesTest)

} // namespace dl::test

#include "document_sequences_test.moc"
