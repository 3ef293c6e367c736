// The method beside the PID, both tuned for the same actuator and the same margins, on the true rig.
#include "core/design/findings/second_signal_description.h"
#include "core/design/findings/signal_findings.h"
#include "core/design/loop_checks.h"
#include "tests/support/rigs.h"
#include "tests/support/scenarios.h"

namespace dl::test {

class ActuatorTrialsTest : public QObject {
    Q_OBJECT

    /// Its lower three quarters of the range become a cooler's, with a third of the heater's strength.
    static Rig withCooler(Rig rig) {
        rig.rates = [rates = rig.rates, limits = rig.limits](const State& x, double u) {
            return rates(x, limits.at(0.25 + 0.0075 * (u > 0 ? u : u / 3)));
        };
        rig.limits = {-100, 100};
        return rig;
    }

private slots:
    void tracksAsWellAsThePid_data() {
        QTest::addColumn<QString>("name");
        QTest::addColumn<QString>("actuator");
        for (const auto& [name, actuator] : {std::pair("heater", "input.cycle=12"),
                                             {"dead-time", "input.cycle=4"},
                                             {"four-lags", "input.rate=0.06"},
                                             {"servo", "input.rate=0.06"},
                                             {"dead-time", "data.opposing_input=cooler"},
                                             {"four-lags", "data.opposing_input=cooler"}}) {
            QTest::addRow("%s, %s", name, actuator) << name << actuator;
        }
    }
    void tracksAsWellAsThePid() {
        QFETCH(QString, name);
        QFETCH(QString, actuator);
        const bool cools = actuator.contains("cooler");
        const Rig rig = cools ? withCooler(rigNamed(name.toStdString())) : rigNamed(name.toStdString());
        TrainingData record = recordOf(rig, 1);
        record.opposingInput = cools ? "cooler" : "";
        const auto study = studyOf(rig, record, {actuator.toStdString()});
        const Actuator limits = study->actuator;
        OutsideLoop loop{Simulation(study)};
        double last = NAN;
        std::size_t breaches = 0;
        const RigScore method = tryOnRig(
            rig,
            [&](double reading, double target) {
                const StepRecord step = loop.track({&reading, 1}, target);
                const bool between = step.input != rig.limits.lower && step.input != rig.limits.upper;
                const bool sidesAgree = !cools || (step.sides[0] * step.sides[1] == 0 &&
                                                   step.sides[0] - step.sides[1] == step.input);
                breaches += (limits.isRelay() && between) ||
                                    std::abs(step.input - last) > limits.rate + 1e-12 || !sidesAgree
                                ? 1
                                : 0;
                return last = step.input;
            },
            1);
        const RigScore pid =
            tryOnRig(rig, studyOf(rig, record, {actuator.toStdString(), "controller=pid"}, *study), 1);
        qInfo("error %.2f%%, the PID's %.2f%%", method.error, pid.error);
        QCOMPARE(breaches, 0U);
        QVERIFY(method.error <= pid.error);
        if (cools) {
            DL_VERIFY_NEAR(opposingStrengthOf(*study->identification), 1.0 / 3, 0.02);
        }
    }

    void marginsAndBandAllowForARelay() {
        const auto study = studyOf({"plant.name=dead-time", "input.cycle=10", "data.samples=1200"});
        RunOptions options = runOptionsOf(*study, study->settings);
        const ModelSet models = modelSetOf(*study, std::array{0.0});
        const auto marginsUnder = [&](const Actuator& actuator) {
            options.regulator.actuator = actuator;
            return robustnessOf(study->regulatorWith(*study->law), options.regulator, models)->margins;
        };
        QVERIFY(marginsUnder({.cycle = 10}).sensitivityPeak < 1.05 * 1.7);
        QVERIFY(marginsUnder({.cycle = 40}).sensitivityPeak >
                1.1 * marginsUnder({.cycle = 10}).sensitivityPeak);
        QVERIFY(marginsUnder({.rate = 0.005}).sensitivityPeak > 1.1 * marginsUnder({}).sensitivityPeak);

        Simulation run(study);
        run.change(Key::ReferenceLevels, Numbers{0});
        Interval swing = kNoRange;
        for (int step = 0; step < 2000; ++step) {
            run.step();
            swing = step < 1500 ? kNoRange : hull(swing, rangeOf(run.trueSignals()));
        }
        QVERIFY2(Interval({0.6, 1.1}).contains(swing.width() / study->analysis->loop->ripple),
                 qPrintable(QString::number(swing.width() / study->analysis->loop->ripple)));
        // Two switchings in each cycle of ten steps.
        DL_VERIFY_NEAR(run.metrics().jitterPercent, 20, 2);
    }

    void aTwoValuedRecordSuggestsACycleAndSetsNone() {
        const auto generated = studyOf({"plant.name=dead-time", "data.experiment=prbs", "data.samples=1200"});
        const Rig& rig = rigNamed("dead-time");
        const auto study = studyOf(rig, *generated->data);
        QVERIFY(!study->actuator.isRelay());
        const Fix fix = conditionNamed(study->findings.warnings, kRelayCondition).fixes.at(0);
        QCOMPARE(fix.changes.at(0).name, "input.cycle");
        QCOMPARE(fix.changes.at(0).text, "4");
        QVERIFY(!suggestedCycle(*studyOf(rig, *generated->data, {"input.cycle=4"}, *study)));
        Study other = *study;
        for (const Experiment experiment : {Experiment::RandomLevels, Experiment::FourSteps}) {
            other.data = std::make_shared<const TrainingData>(recordOf(rig, 1, experiment));
            QVERIFY(!suggestedCycle(other));
        }
    }
};

DL_TEST_SUITE(ActuatorTrialsTest)

} // namespace dl::test

#include "actuator_trials_test.moc"
