// The export of measured disturbances, two opposing actuators, a rate limit and a relay.
#include "core/base/text.h"
#include "core/export/sketch_export.h"
#include "tests/rig/emulators.h"
#include "tests/support/scenarios.h"
#include "tests/support/signal_records.h"

namespace dl::test {
namespace {

class SignalsExportTest : public QObject {
    Q_OBJECT

    Workshop workshop_;

    /// Compares the C with the controller that was cut for that board, and then runs it there.
    static void compareStepByStep(const Simulation& run, const char* boardName) {
        CompiledController compiled(run, {&boardNamed(boardName)});
        Simulation cut(compiled.plan().cut.study);
        const std::size_t sensors = cut.study().wiring.sensors.size();
        while (cut.steps() < 400) {
            const StepRecord expected = cut.step();
            DL_VERIFY_NEAR(
                compiled.stepOwn(joined(std::span(expected.state).first(sensors), expected.disturbances)),
                expected.input, 2e-3 * cut.regulator().units().inputLimits.width());
        }
        const BoardFigures board = runOnItsBoard(compiled);
        const Footprint& counted = compiled.plan().footprint;
        qInfo("RAM %.0f of %.0f, flash %.0f of %.0f, work %.0f of %.0f", board.taken.ram, counted.ram,
              board.taken.flash, counted.flash, board.taken.work, counted.work);
        QVERIFY(board.isWithin(counted));
        DL_VERIFY_NEAR(board.differenceFromHost, 0, 0.01);
    }

    std::shared_ptr<const Study> twoHeaters() const {
        writeText(workshop_.path("record.csv"), csvOfColumns(twoHeaterRecord()));
        return studyOf({"data.file=" + workshop_.path("record.csv").string(), "data.input=Q1",
                        "data.states=T1", "data.disturbances=Q2", "reference.hold=100", "model.order=1",
                        "model.delay=3"});
    }

private slots:
    void feedsAnEffectOnTheOutputForward() {
        const Simulation run(twoHeaters());
        QCOMPARE(run.study().identification->model.paths.at(0).entry, PathEntry::Output);
        compareStepByStep(run, "uno");

        // One that fails keeps its last value.
        CompiledController given(run);
        CompiledController lacking(run);
        for (const double value : {35.0, std::nan(""), HUGE_VAL, -1e9}) {
            QCOMPARE(lacking.step(std::array{60.0, value}, 60), given.step(std::array{60.0, 35.0}, 60));
        }
        double difference = 0;
        for (int step = 0; step < 20; ++step) {
            difference += given.step(std::array{60.0, 35.0}, 60) - lacking.step(std::array{60.0, 90.0}, 60);
        }
        QVERIFY(difference > 0);
        DL_VERIFY_CONTAINS(given.exported().header.c_str(), "measured[1]: the disturbance \"Q2\"");
    }

    void feedsAForceForward() {
        const Simulation run(studyOf(
            {"plant.name=equations",
             "plant.equations=draw = measured(-0.3, 0.3); level' = 0.2*(u - draw); feedback = y - level",
             "plant.measurement_noise=0.01", "plant.delay=5", "model.order=1", "model.delay=5",
             "plant.gain=0.8", "data.samples=1000", "reference.levels=-0.5,0.5", "reference.kind=sine"}));
        QCOMPARE(run.study().identification->model.paths.at(0).entry, PathEntry::Input);
        compareStepByStep(run, "mega");
    }

    void actuatesAsTheProgramDoes_data() {
        QTest::addColumn<QString>("settings");
        for (const char* settings :
             {"plant.name=dead-time model.order=1 model.delay=16 input.cycle=4",
              "plant.name=dead-time model.order=1 model.delay=16 input.rate=0.02 controller=pid",
              "plant.name=dead-time model.order=1 model.delay=16 data.opposing_input=cooler input.cycle=5 "
              "input.rate=0.1",
              "plant.name=dead-time model.order=1 model.delay=16 input.cycle=10 input.least_pulse=3",
              "plant.name=dead-time model.order=1 model.delay=16 output.max=0.3 controller=pid",
              "plant.transfer=(1-s)/(s+1)^2 plant.period=0.2 reference.levels=-0.4,0.4 output.min=-0.3 "
              "output.max=0.3",
              "plant.name=tank reference.levels=0.15,0.3 output.max=0.28 reference.integral=0.05",
              "plant.name=tank input.rate=0.03 plant.gain=0.8"}) {
            QTest::newRow(settings) << QString(settings);
        }
    }
    void actuatesAsTheProgramDoes() {
        QFETCH(QString, settings);
        compareStepByStep(
            Simulation(studyOf(
                split(settings.toStdString() + " data.samples=600 reference.hold=100 tuning.rehearsal=false",
                      " "))),
            "uno");
    }

    void invertsAValveAsTheProgramDoes_data() {
        QTest::addColumn<Hysteresis>("hysteresis");
        QTest::newRow("stiction") << Hysteresis{0.02, 0.06};
        QTest::newRow("partial") << Hysteresis{0.2, 0, 0.4};
    }
    void invertsAValveAsTheProgramDoes() {
        QFETCH(Hysteresis, hysteresis);
        Random random(1);
        Valve valve;
        std::string record = "u,y\n";
        double input = 0;
        double output = 0;
        for (int row = 0; row < 1200; ++row) {
            input = row % 5 == 0 ? random.uniform(0, 1) : input;
            record +=
                std::to_string(input) + "," + std::to_string(output + random.uniform(-1e-3, 1e-3)) + "\n";
            output += 0.1 * (valve.move(hysteresis, input) - output);
        }
        writeText(workshop_.path("valve.csv"), record);
        const Simulation run(
            studyOf({"data.file=" + workshop_.path("valve.csv").string(), "data.input=u", "data.states=y",
                     "reference.hold=100", "model.order=1", "model.delay=0"}));
        DL_VERIFY_NEAR(run.study().estimator->hysteresis().band(), hysteresis.band(), 0.02);
        compareStepByStep(run, "uno");
    }

    void givesBothSides() {
        const Simulation run(studyOf({"plant.name=dead-time", "data.opposing_input=cooler",
                                      "data.samples=600", "controller=pid", "observer=off"}));
        writeSketch(exportAsSketch(planFor(run, {&boardNamed("uno")}), "cell"), workshop_.path());
        writeText(workshop_.path("sides.c"), "#include \"cell/cell.c\"\n#include <stdio.h>\n"
                                             "int main(void) {\n"
                                             "    float own, opposing;\n"
                                             "    for (int sign = -cell_TWO_SIDED; sign <= 1; ++sign) {\n"
                                             "        cell_sides(0.5f * sign, &own, &opposing);\n"
                                             "        printf(\"%g,%g \", own, opposing);\n"
                                             "    }\n"
                                             "}\n");
        QCOMPARE(workshop_.shell("gcc sides.c -lm; ./a.out"), "0,0.5 0,0 0.5,0 ");
        DL_VERIFY_CONTAINS(workshop_.shell(buildSketchForEmulator(workshop_, "cell", boardNamed("uno")) +
                                           " 0.3 1 0.1:0,0 '0.2:?'"),
                           "directloop input 0.000000,0.000000");
    }
};

DL_TEST_SUITE(SignalsExportTest)

} // namespace
} // namespace dl::test

#include "signals_export_test.moc"
