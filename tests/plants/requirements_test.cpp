// Limits on the output, overshoot and settling time, judged on true rigs that differ from their models.
#include "core/design/loop_checks.h"
#include "core/design/requirements.h"
#include "core/session/session_file.h"
#include "core/tuning/observer_tuning.h"
#include "core/tuning/one_step_tuning.h"
#include "core/tuning/peak_ladder.h"
#include "core/tuning/pid_tuning.h"
#include "core/verdict/requirement_conditions.h"
#include "plants/registry.h"
#include "tests/support/scenarios.h"
#include "tests/support/step_trials.h"

#include "core/base/text.h"

#include <QTemporaryDir>

namespace dl::test {

class RequirementsTest : public QObject {
    Q_OBJECT

    static double overshootOn(const Rig& rig, const std::shared_ptr<const Study>& study) {
        return overshootIn(rig, secondPassOn(rig, study));
    }

    /// On every model, apart from what is negligible.
    static bool isAsGentle(std::span<const StepFigures> now, std::span<const StepFigures> before) {
        constexpr double kRounding = 1e-9;
        return std::ranges::equal(now, before, [](const StepFigures& figures, const StepFigures& earlier) {
            const StepFigures most = worseOf(earlier, kNegligibleStep);
            return figures.overshoot <= most.overshoot + kRounding &&
                   figures.travel <= most.travel + kRounding;
        });
    }

    /// Of the tracked signal in the study's own run, after its first level.
    static Interval outputsOf(const Settings& settings) {
        Simulation run(studyOf(settings));
        Interval outputs = kNoRange;
        while (run.steps() < runLengthOf(run.study(), settings)) {
            run.step();
            const double output = run.trueSignals()[run.study().tracked];
            outputs = run.steps() > run.options().target.hold ? hull(outputs, {output, output}) : outputs;
        }
        return outputs;
    }

    static Settings lagWithDeadTime(const Texts& more) {
        return settingsOf(more, settingsOf({"plant.name=dead-time", "data.samples=800", "model.order=1",
                                            "model.delay=16", "reference.levels=-0.3,0.4"}));
    }

private slots:
    void aLimitIsJudgedFromTheStart() {
        const Report flung =
            reportOf(Simulation(studyOf({"plant.name=duffing", "reference.levels=-0.3,0.3", "output.max=0.8",
                                         "rig.max=0.9", "plant.initial=0.7,2"})));
        QVERIFY(!flung.requirements.at(0).met && flung.requirements.at(0).reached > 1);
        QCOMPARE(conditionNamed(flung.conditions, "rig.max").status, Status::Warning);

        const Report cold = reportOf(
            Simulation(studyOf({"plant.name=tank", "plant.initial=0.05", "output.min=0.1", "rig.min=0.08"})));
        QVERIFY(cold.requirements.at(0).met);
        DL_VERIFY_CONTAINS(QString::fromStdString(conditionNamed(cold.conditions, "output.min").advice),
                           "starts beyond it");
        DL_VERIFY_CONTAINS(QString::fromStdString(conditionNamed(cold.conditions, "rig.min").advice),
                           "at once");
    }

    void stepsAreJudgedOnTheTargetsInForce() {
        Simulation run(studyOf({"plant.name=tank", "reference.levels=0.2,0.21", "tuning.settling_time=60"}));
        const double small = reportOf(run).requirements.at(0).reached;
        run.change(Key::ReferenceLevels, Numbers{0.05, 0.4});
        const Requirement large = reportOf(run).requirements.at(0);
        QCOMPARE_GT(large.reached, small);
        QVERIFY(!large.met);

        const Report none = reportOf(Simulation(studyOf(
            {"plant.name=tank", "reference.levels=0.3,0.35", "output.max=0.25", "tuning.settling_time=1"})));
        QVERIFY(!none.requirements.back().met && std::isnan(none.requirements.back().reached));
    }

    void theGovernorFollowsItsFormula() {
        const Governor governor{.limits = {-INFINITY, 81}, .margin = 1, .overshoot = 0.5, .lag = 4};
        RunningGovernor running;
        double origin = 20;
        for (int step = 0; step < 200; ++step) {
            // The reading leads the lagged target, but by nothing that counts as an offset.
            const double target = running.govern({80}, step == 0 ? 20 : origin, governor).target;
            QVERIFY(target + 0.5 * (target - origin) <= 80 + 1e-9);
            QVERIFY(step > 0 || target == 60);
            QCOMPARE(running.heldBack(), target - 80);
            origin += (target - origin) / 4;
        }
        DL_VERIFY_NEAR(origin, 80, 1e-6);
        QCOMPARE(running.govern({30}, 80, governor).target, 30.0);
    }

    void stepFiguresAreThoseOfTheTextbook() {
        // An integrator under a gain of 0.1 leaves 0.9 of its error in each step, and one of 1.5 overshoots
        // by half.
        const Plant integrator{
            .advance = [](const State& x, double u, std::span<const double>) { return State{x[0] + u}; },
            .disturbance = {0.0},
            .sensorNoise = {0.0},
            .resolution = {0.0}};
        const Surrogate surrogate = surrogateOf(integrator, [](double level) { return State{level}; });
        const SurrogateSet units{.scaling = {.states = {AxisScale()}}, .inputLimits = {-5, 5}};
        const auto figuresUnder = [&](double gain) {
            return stepFiguresOf(pidRegulator({.proportional = gain}, units), surrogate, {{0, 1}, 100, 300},
                                 Progress());
        };
        DL_VERIFY_NEAR(figuresUnder(0.1).settlingTime, std::log(0.02) / std::log(0.9), 0.05);
        DL_VERIFY_NEAR(figuresUnder(0.1).travel, 0.2 / 10, 1e-4);
        QCOMPARE(figuresUnder(0.1).overshoot, 0.0);
        DL_VERIFY_NEAR(figuresUnder(1.5).overshoot, 0.5, 1e-9);
        QVERIFY(!figuresUnder(2).settles && std::isinf(figuresUnder(-1).overshoot));
    }

    void aLimitHoldsOnTheTrueRig_data() {
        QTest::addColumn<QString>("name");
        QTest::addColumn<QString>("controller");
        QTest::newRow("it first goes the wrong way") << "inverse-response"
                                                     << "kernel";
        QTest::newRow("its gain varies") << "valve"
                                         << "kernel";
        QTest::newRow("under a PID") << "four-lags"
                                     << "pid";
    }
    void aLimitHoldsOnTheTrueRig() {
        QFETCH(QString, name);
        QFETCH(QString, controller);
        const Rig& rig = rigNamed(name.toStdString());
        const Interval levels = rangeOf(rig.levels);
        const Interval limits{levels.at(0.05), levels.at(0.95)};
        Interval outputs = kNoRange;
        for (const Numbers& level : secondPassOn(rig, studyOf(rig, recordOf(rig, 1),
                                                              {"output.min=" + exactText(limits.lower),
                                                               "output.max=" + exactText(limits.upper),
                                                               "controller=" + controller.toStdString()}))) {
            outputs = hull(outputs, rangeOf(level));
        }
        QVERIFY(hull(outputs, limits) == limits);
        QVERIFY(outputs.width() > limits.width() - 0.06 * levels.width());
    }

    void aLimitHoldsInEveryDesign_data() {
        QTest::addColumn<Texts>("settings");
        QTest::addColumn<double>("limit");
        QTest::addColumn<double>("reached");
        QTest::newRow("the paper's loop")
            << Texts{"plant.name=tank", "data.samples=500", "reference.levels=0.15,0.3"} << 0.28 << 0.27;
        QTest::newRow("a one-step observer")
            << Texts{"plant.name=duffing", "plant.sensors=1",     "data.samples=1000",
                     "observer=on",        "model.kind=one-step", "reference.levels=0,0.6"}
            << 0.5 << 0.45;
        QTest::newRow("a profile") << Texts{"plant.name=reflow", "data.samples=1000",
                                            "reference.kind=profile",
                                            "reference.profile=0:70,150:220,170:220,400:70"}
                                   << 200.0 << 190.0;
        QTest::newRow("a relay under measured disturbances")
            << Texts{"plant.name=room", "data.samples=1500", "input.cycle=6", "input.least_pulse=2",
                     "reference.levels=18,23"}
            << 22.0 << 21.0;
    }
    void aLimitHoldsInEveryDesign() {
        QFETCH(Texts, settings);
        QFETCH(double, limit);
        QFETCH(double, reached);
        const double highest = outputsOf(settingsOf(settings).with(Key::OutputMax, limit)).upper;
        QVERIFY2(highest <= limit && highest > reached, qPrintable(QString::number(highest)));
    }

    void lessOvershootIsHadOnTheTrueRig() {
        const Rig& rig = rigNamed("servo");
        const TrainingData record = recordOf(rig, 1);
        const auto study = studyOf(rig, record, {"tuning.overshoot=0.5"});
        QVERIFY(overshootOn(rig, study) < 0.01);
        QVERIFY(overshootOn(rig, studyOf(rig, record, {"tuning.overshoot=0.5", "controller=pid"}, *study)) <
                0.01);
    }

    void aPeakIsTunedOnTheRungBelow() {
        const auto rungs = [](double peak) { return rungsFor({.sensitivity = peak, .gentle = true}); };
        QCOMPARE(rungs(1.99), (Numbers{1.7}));
        QCOMPARE(rungs(1.55), (Numbers{1.7, 1.6, 1.5}));
        QCOMPARE(rungs(2.5), (Numbers{1.7, 2, 2.5}));
        QCOMPARE(rungs(setting(Key::TuningSensitivity).range.lower).back(), 1.05);
        QCOMPARE(rungs(5), (Numbers{5}));
        QCOMPARE(tunedPeakOf({.sensitivity = 1.55}), 1.55);
        QCOMPARE(tunedPeakOf({.sensitivity = 1.55, .requirements = {.settlingTime = 9}, .gentle = true}),
                 1.55);
    }

    void towardRobustNothingGrowsOnAnyModel_data() {
        QTest::addColumn<QString>("name");
        QTest::addColumn<bool>("thin");
        QTest::addColumn<bool>("underPid");
        QTest::newRow("a thin record") << "heater" << true << false;
        QTest::newRow("a resonance") << "resonant" << false << false;
        QTest::newRow("an integrator under a PID") << "servo" << false << true;
    }
    void towardRobustNothingGrowsOnAnyModel() {
        QFETCH(QString, name);
        QFETCH(bool, thin);
        QFETCH(bool, underPid);
        const Rig& rig = rigNamed(name.toStdString());
        const TrainingData record = recordOf(rig, 1, thin ? Experiment::FourSteps : Experiment::RandomLevels);
        std::shared_ptr<const Study> study = std::make_shared<const Study>();
        std::vector<StepFigures> before;
        for (const double peak : {3.0, 2.3, 1.7, 1.45, 1.2}) {
            study = studyOf(
                rig, record,
                {"tuning.sensitivity=" + exactText(peak), underPid ? "controller=pid" : "controller=kernel"},
                *study);
            const Identification& found = *study->identification;
            const std::vector<StepFigures> now =
                modelTrial(found, rig.limits, study->demands, study->tuned.hold, 1)
                    .stepsOnModels(underPid ? study->regulatorWith(*study->law)
                                            : modelRegulator(found, study->tuned, rig.limits, 1),
                                   {}, Progress());
            QVERIFY2(before.empty() || isAsGentle(now, before), exactText(peak).c_str());
            QCOMPARE_LE(
                robustnessOnRecord(*study, runOptionsOf(*study, study->settings))->margins.sensitivityPeak,
                1.02 * peak);
            before = now;
        }
    }

    void towardRobustNothingGrowsInThePapersLoop() {
        std::vector<StepFigures> before;
        for (const double peak : {2.5, 1.7, 1.3}) {
            const auto study = studyOf(
                settingsOf({"plant.name=duffing", "data.samples=600"}).with(Key::TuningSensitivity, peak));
            QVERIFY(study->oneStep && !study->usesObserver);
            const std::vector<StepFigures> now =
                oneStepTrial(*study->oneStep, study->inputLimits, study->demands, study->tuned.hold)
                    .stepsOnModels(
                        directRegulator(study->oneStep, study->trained.inverse, study->tuned.costs),
                        directOptions(study->tuned.integral), Progress());
            QVERIFY2(before.empty() || isAsGentle(now, before), exactText(peak).c_str());
            before = now;
        }
    }

    void eachIsMetOrSaysWhatItGaveWayTo() {
        const auto reportUnder = [](const Texts& more) {
            return reportOf(Simulation(studyOf(lagWithDeadTime(more))));
        };
        const Report met = reportUnder({"tuning.overshoot=1", "tuning.settling_time=25", "controller=pid"});
        QCOMPARE(met.requirements.size(), 2U);
        for (const Requirement& each : met.requirements) {
            QVERIFY(each.met && each.reached <= each.asked);
        }
        // The dead time alone is 4 s.
        const Report hurried = reportUnder({"tuning.overshoot=1", "tuning.settling_time=4"});
        QVERIFY(hurried.requirements[0].met && !hurried.requirements[1].met);
        QVERIFY(hurried.robustness->recordPeak < 1.75);
        const Condition slow = conditionNamed(hurried.conditions, "tuning.settling_time");
        DL_VERIFY_CONTAINS(slow.advice.c_str(), "even the full input needs");
        QVERIFY(
            reportUnder({"tuning.overshoot=1", "tuning.settling_time=" + slow.fixes.at(0).changes.at(0).text})
                .requirements[1]
                .met);

        const Report typed =
            reportUnder({"tuning.overshoot=1", "controller=pid", "pid.gain=1", "pid.integral_time=4",
                         "pid.derivative_time=0", "pid.setpoint_weight=1"});
        QVERIFY(!typed.requirements[0].met && typed.requirements[0].reached > 10);
        DL_VERIFY_CONTAINS(conditionNamed(typed.conditions, "tuning.overshoot").advice.c_str(),
                           "that you gave");
    }

    void aTripIsForetoldAndItsRemedyWorks() {
        const Settings tripping = lagWithDeadTime({"rig.max=0.38"});
        const Fix fix =
            conditionNamed(reportOf(Simulation(studyOf(tripping))).conditions, "rig.max").fixes.at(0);
        const Report mended = reportOf(
            Simulation(studyOf(settingsOf({fix.changes.at(0).name + "=" + fix.changes[0].text}, tripping))));
        QCOMPARE(std::ranges::count(mended.conditions, "rig.max", &Condition::name), 0);
        QVERIFY(mended.requirements.at(0).met && mended.verdict == Verdict::OperatingRegion);
    }

    void aSessionGoesOnUnderItsGovernor() {
        const Settings settings = lagWithDeadTime({"output.max=0.3", "input.cycle=6", "input.least_pulse=2",
                                                   "reference.hold=100", "run.steps=300"});
        const QTemporaryDir folder;
        const std::string file = folder.filePath("governed.dls").toStdString();
        Progress progress;
        Session session(studyOf(settings));
        session.runTo(120, progress);
        saveSession(session, file, progress);
        Session reopened = loadSession(file, makePlant, progress);
        session.runTo(300, progress);
        reopened.runTo(300, progress);
        QCOMPARE(csvOf(reopened.trace), csvOf(session.trace));
    }

    void limitsThatLeaveNoRoomAreRefused() {
        DL_VERIFY_CONTAINS(refusal([] {
                               studyOf(Texts{"output.min=2", "output.max=2"});
                           }),
                           "above output.min");
        DL_VERIFY_CONTAINS(refusal([] {
                               studyOf(Texts{"input.least_pulse=5", "input.cycle=4"});
                           }),
                           "input.cycle is 4");
    }
};

DL_TEST_SUITE(RequirementsTest)

} // namespace dl::test

#include "requirements_test.moc"
