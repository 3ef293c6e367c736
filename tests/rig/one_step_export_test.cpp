// The export of the observer on a one-step model, where it meets a measured disturbance, a relay or
// retraining.
#include "core/model/one_step/one_step_fit.h"
#include "tests/rig/emulators.h"
#include "tests/support/scenarios.h"

namespace dl::test {
namespace {

class OneStepExportTest : public QObject {
    Q_OBJECT

private slots:
    void stepsAsTheProgramDoes_data() {
        QTest::addColumn<QString>("equations");
        QTest::addColumn<QString>("setting");
        QTest::newRow("a disturbance") << "d = measured(-0.3, 0.3); y+ = 0.9*sin(1.6*y) + u + d"
                                       << "plant.delay=1";
        QTest::newRow("a relay") << "y+ = 0.93*y + 0.07*u + 0.012*sin(14*y)"
                                 << "input.cycle=2";
    }
    void stepsAsTheProgramDoes() {
        QFETCH(QString, equations);
        QFETCH(QString, setting);
        const Simulation run(studyOf({"plant.name=equations", "plant.equations=" + equations.toStdString(),
                                      setting.toStdString(), "plant.measurement_noise=0.0005",
                                      "data.samples=2000", "reference.levels=0.4,-0.35,0.1"}));
        QVERIFY(run.study().observesOneStep());
        CompiledController compiled(run, {&boardNamed("cortex-m4")});
        Simulation cut(compiled.plan().cut.study);
        while (cut.steps() < 400) {
            const StepRecord expected = cut.step();
            DL_VERIFY_NEAR(compiled.stepOwn(joined(expected.state, expected.disturbances)), expected.input,
                           4e-3);
        }
        QVERIFY(runOnItsBoard(compiled).isWithin(compiled.plan().footprint));
    }

    void theCutOfARetrainedModelHoldsBeyondItsLatestRows() {
        const Simulation run =
            finishedRun(
                settingsOf({"plant.name=equations", "plant.equations=y+ = 0.9*sin(1.6*y) + u",
                            "plant.measurement_noise=0.004", "plant.delay=1", "data.samples=800",
                            "reference.levels=0.1,0.9,0.2,1.1", "reference.hold=50", "learning.retrain=auto",
                            "run.events=100:plant.gain=0.5", "run.steps=1000"}))
                .simulation;
        const Study& whole = run.study();
        QVERIFY(whole.retrained && whole.observesOneStep());
        QVERIFY(rangeOf(whole.data->states[0].values).lower > -0.5);
        const CompiledController compiled(run, {.ram = 1024, .flash = 16'384});
        const CutController& cut = compiled.plan().cut;
        QVERIFY(cut.sizes.modelKernels < whole.oneStep->fitted.model.network().centres.size());
        const AxisScale& scale = whole.trackedScale();
        for (const double level : {-1.6, -1.2, -0.8, -0.4, 0.4, 0.8}) {
            const auto nextOn = [&](const Study& study) {
                return scale.physical(study.shaper->reachFrom({scale.scaled(level)}).drift[0]);
            };
            DL_VERIFY_NEAR(nextOn(*cut.study), nextOn(whole), 0.002);
        }
    }
};

DL_TEST_SUITE(OneStepExportTest)

} // namespace
} // namespace dl::test

#include "one_step_export_test.moc"
