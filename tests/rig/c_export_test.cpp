#include "core/base/text.h"
#include "core/control/export/c_text.h"
#include "core/export/budget/subsets.h"
#include "core/settings/scenario.h"
#include "tests/rig/emulators.h"
#include "tests/rig/workshop.h"
#include "tests/support/endurance.h"
#include "tests/support/rigs.h"
#include "tests/support/scenarios.h"

#include <QRegularExpression>

namespace dl::test {
namespace {

class CExportTest : public QObject {
    Q_OBJECT

    /// The manual's first block of code in that language.
    static std::string manualBlock(const QString& language) {
        const QRegularExpression block("```" + language + "\n(.*?)```",
                                       QRegularExpression::DotMatchesEverythingOption);
        return block.match(readText(sourcePath("docs/firmware.md")).c_str()).captured(1).toStdString();
    }

private slots:
    void givesTheProgramsInputsStepByStep_data() {
        QTest::addColumn<QString>("settings");
        for (const char* settings :
             {"observer=on", "observer=on reference.shaping=false", "data.lags=1", "data.velocity=true"}) {
            QTest::newRow(settings) << QString(settings);
        }
    }
    void givesTheProgramsInputsStepByStep() {
        QFETCH(QString, settings);
        Rig rig = commonRigs().front();
        // Without learning, rounding cannot tip a decision.
        rig.rows = 300;
        rig.dwell = 30;
        const TrainingData record = recordOf(rig, 2);
        const Workshop workshop;
        std::ostringstream csv;
        writeCsv(record, csv);
        writeText(workshop.path("record.csv"), csv.str());
        const Simulation simulation(studyOf(
            split(settings.toStdString() + " learning.mode=frozen data.input=u data.states=y data.file=" +
                      workshop.path("record.csv").string(),
                  " ")));
        Simulation own = simulation.handedOver();
        CompiledController compiled(simulation, uncut());
        for (const double reading : std::span(record.states[0].values).first(200)) {
            const StepRecord expected = own.stepOn({reading});
            DL_VERIFY_NEAR(compiled.step({&reading, 1}, expected.target), expected.input,
                           2e-3 * rig.limits.width());
        }
    }

    void learnsAndFallsBackAsTheProgramDoes_data() {
        QTest::addColumn<QString>("settings");
        for (const char* settings :
             {"plant.name=dead-time plant.gain=0.7 reference.kind=sine",
              "plant.name=dead-time plant.gain=0.7 defaults=3",
              "plant.name=dead-time plant.gain=0.7 reference.kind=ramp reference.period=203",
              "plant.name=dead-time plant.gain=0.7 reference.preview=always reference.hold=70",
              "plant.name=dead-time plant.gain=0.7 reference.kind=profile "
              "reference.profile=2:0,20.1:0.4,31:0.4,50:-0.2",
              "plant.name=dead-time plant.gain=0.7 plant.load=0.3 reference.kind=sine "
              "reference.levels=0.3,1.4 stability.sigma=0.15",
              "plant.name=sine plant.gain=0.8 stability.sigma=0.4", "plant.name=sine preset=paper",
              "plant.name=tank plant.gain=0.8 stability.sigma=0.25 reference.levels=0.2,0.9"}) {
            QTest::newRow(settings) << QString(settings);
        }
    }
    void learnsAndFallsBackAsTheProgramDoes() {
        QFETCH(QString, settings);
        // The export keeps its estimates fixed.
        Simulation own(studyOf(split(settings.toStdString() + " learning.mode=fixed data.samples=600", " ")));
        CompiledController compiled(own, uncut());
        Regulator frozen = own.regulator();
        RegulatorOptions withoutLearning = own.options().regulator;
        withoutLearning.tuning.learning.mode = LearningMode::Frozen;
        const double tolerance = 2e-3 * frozen.units().inputLimits.width();
        double learned = 0;
        while (own.steps() < 500) {
            const StepRecord expected = own.step();
            DL_VERIFY_NEAR(compiled.stepOwn(expected.state), expected.input, tolerance);
            learned = std::max(
                learned, std::abs(frozen
                                      .track({expected.state}, own.options().target.setpointAt(expected.step),
                                             withoutLearning)
                                      .input -
                                  expected.input));
        }
        QVERIFY2(learned > 5 * tolerance, "Too little was learned for a fault to show.");
    }

    void observesAOneStepModelAsTheProgramDoes_data() {
        QTest::addColumn<QString>("name");
        QTest::addColumn<bool>("oneSensor");
        QTest::addColumn<QString>("setting");
        QTest::addColumn<QString>("board");
        QTest::newRow("a hidden state") << "sine-map" << true << "learning.mode=fixed"
                                        << "";
        QTest::newRow("two sensors and a rate limit") << "neuron" << false << "input.rate=10"
                                                      << "";
        QTest::newRow("cut for a Cortex-M4") << "neuron" << false << "learning.mode=fixed"
                                             << "cortex-m4";
        QTest::newRow("cut for an Uno") << "gain-map" << true << "learning.mode=fixed"
                                        << "uno";
    }
    void observesAOneStepModelAsTheProgramDoes() {
        QFETCH(QString, name);
        QFETCH(bool, oneSensor);
        QFETCH(QString, setting);
        QFETCH(QString, board);
        const Rig rig =
            oneSensor ? withOneSensor(rigNamed(name.toStdString())) : rigNamed(name.toStdString());
        const auto study = studyOf(rig, recordOf(rig, 1), {setting.toStdString()});
        QVERIFY(study->usesObserver && study->oneStep);
        CompiledController compiled(
            Simulation(study), board.isEmpty() ? uncut() : BudgetChoice{&boardNamed(board.toStdString())});
        Simulation cut(compiled.plan().cut.study);
        while (cut.steps() < 400) {
            const StepRecord expected = cut.step();
            DL_VERIFY_NEAR(compiled.stepOwn(expected.state), expected.input, 2e-3 * rig.limits.width());
        }
        if (!board.isEmpty()) {
            const Footprint taken = runOnItsBoard(compiled).taken;
            const Footprint& counted = compiled.plan().footprint;
            qInfo("RAM %.0f of %.0f, flash %.0f of %.0f, work %.0f of %.0f, error %.3g%% for %.3g%%",
                  taken.ram, counted.ram, taken.flash, counted.flash, taken.work, counted.work,
                  compiled.plan().cut.errors.percent, compiled.plan().cut.wholeErrors.percent);
            const Footprint& room = compiled.plan().budget.room;
            // An Uno needs more than its usual 20 ms for the search along a curved input.
            QVERIFY(taken.fitsIn(counted) &&
                    counted.fitsIn({room.ram, room.flash, board == "uno" ? INFINITY : room.work}));
        }
    }

    void judgesWhatItLearnsAsTheProgramDoes_data() {
        QTest::addColumn<bool>("pauses");
        QTest::newRow("behind the observer, up to a pause") << true;
        QTest::newRow("the inverse, through a pass without") << false;
    }
    void judgesWhatItLearnsAsTheProgramDoes() {
        QFETCH(bool, pauses);
        Simulation own(pauses
                           ? mismatchedStudy("2*exp(-3*s)/((5*s+1)*(s+1))", "3.2*exp(-3*s)/((5*s+1)*(s+1))",
                                             {"reference.preview=off", "learning.mode=fixed"})
                           : studyOf({"plant.name=sine", "plant.gain=0.8", "stability.sigma=0.4",
                                      "learning.mode=fixed", "data.samples=600"}));
        CompiledController compiled(own, uncut());
        while (own.steps() < 9000) {
            const StepRecord expected = own.step();
            DL_VERIFY_NEAR(compiled.stepOwn(expected.state), expected.input,
                           2e-3 * own.regulator().units().inputLimits.width());
        }
        QCOMPARE(own.regulator().law().learningPause().has_value(), pauses);
    }

    void idlesAndResumesAsTheProgramDoes() {
        Simulation own(studyOf(settingsOf({"run.events=", "learning.mode=fixed"},
                                          loadScenario(sourcePath("resources/examples/payload.json")))));
        CompiledController compiled(own, uncut());
        const auto learned = [&] {
            return std::ranges::any_of(own.regulator().law().kernels().weights(),
                                       [](double weight) { return weight != 0; });
        };
        while (own.steps() < 10'000) {
            if (own.steps() == 8100) {
                QVERIFY(!learned());
                own.apply({"plant.constants.payload", "0.2"});
            }
            const StepRecord expected = own.step();
            DL_VERIFY_NEAR(compiled.stepOwn(expected.state), expected.input,
                           2e-3 * own.regulator().units().inputLimits.width());
        }
        QVERIFY(learned());
    }

    void aCutControllerIsTheOneThatWasJudged_data() {
        QTest::addColumn<QString>("settings");
        QTest::addColumn<int>("stepsBefore");
        for (const auto& [settings, steps] :
             {std::pair{
                  "plant.name=dead-time model.order=1 model.delay=16 plant.gain=0.7 reference.kind=sine", 0},
              {"plant.name=dead-time model.order=1 model.delay=16 plant.gain=0.7 reference.kind=sine", 900},
              {"plant.name=sine plant.gain=0.8", 0},
              {"plant.name=tank plant.gain=0.8", 0},
              {"plant.name=tank plant.delay=30 model.order=1 model.delay=30 observer=on", 0},
              {"plant.name=dead-time model.order=1 model.delay=16 controller=pid reference.kind=ramp", 0},
              {"plant.name=dead-time model.order=1 model.delay=16 controller=local-linear", 0},
              {"plant.name=sine controller=local-linear", 0},
              {"plant.name=tank controller=midpoint", 0}}) {
            QTest::addRow("%s after %d", settings, steps) << QString(settings) << steps;
        }
    }
    void aCutControllerIsTheOneThatWasJudged() {
        QFETCH(QString, settings);
        QFETCH(int, stepsBefore);
        Simulation run(studyOf(split(settings.toStdString() + " data.samples=600", " ")));
        run.runTo(stepsBefore, Progress());
        CompiledController compiled(run, {&boardNamed("uno")});
        // A frozen export keeps a centre, though of weight 0.
        QCOMPARE(compiled.plan().centres() > 0,
                 run.study().lawKind->isMethod &&
                     (stepsBefore > 0 || !run.study().usesObserver || compiled.plan().cut.learningLeftOut));
        Simulation cut(compiled.plan().cut.study);
        while (cut.steps() < 500) {
            const StepRecord expected = cut.step();
            DL_VERIFY_NEAR(compiled.stepOwn(expected.state), expected.input,
                           2e-3 * cut.regulator().units().inputLimits.width());
        }
    }

    void badReadingsGiveTheSafeInputAndTeachNothing_data() {
        QTest::addColumn<QString>("observer");
        QTest::newRow("on") << "observer=on";
        QTest::newRow("off") << "observer=off";
    }
    void badReadingsGiveTheSafeInputAndTeachNothing() {
        QFETCH(QString, observer);
        const Simulation simulation(
            studyOf({"plant.name=tank", "data.samples=500", "rig.safe_input=0.125", observer.toStdString()}));
        CompiledController compiled(simulation);
        const double level = simulation.options().target.at(0);
        const auto learned = [&] { return compiled.learnedWeights(); };
        const std::vector untaught = learned();
        for (int step = 0; step < 5; ++step) {
            compiled.step({&level, 1}, (1.01 + 0.001 * step) * level);
        }
        const std::vector taught = learned();
        QVERIFY(taught != untaught);
        for (const double bad : {std::nan(""), HUGE_VAL, -HUGE_VAL, 3e38}) {
            QCOMPARE(compiled.step({&bad, 1}, level), 0.125);
            QCOMPARE(compiled.step({&level, 1}, bad), 0.125);
            QVERIFY(learned() == taught);
        }
        const double input = compiled.step({&level, 1}, level);
        QVERIFY(input != 0.125 && simulation.study().calibration().inputLimits.contains(input));
    }

    void fewerSamplesOnlyWidenTheEnvelope() {
        const auto study = studyOf({"plant.name=duffing", "data.samples=600"});
        const auto few = withFewerSamples(study->trainingSet(), {60, 5}, {}, Progress());
        QVERIFY(few->samples().size() <= 60);
        Random random(3);
        int wider = 0;
        for (int trial = 0; trial < 500; ++trial) {
            Point omega(4);
            std::ranges::generate(omega, [&] { return random.uniform(-1, 1); });
            const Interval whole = study->trainingSet().envelope(omega);
            const Interval cut = few->envelope(omega);
            QVERIFY(cut.lower <= whole.lower + 1e-12 && cut.upper >= whole.upper - 1e-12);
            wider += cut.width() > whole.width() + 1e-9 ? 1 : 0;
        }
        QVERIFY(wider > 0);
    }

    void theHeaderStatesTheExportsOwnVerdict() {
        const auto headerOf = [](const Simulation& simulation) {
            return QString::fromStdString(exportAsC(planFor(simulation), "unit").header);
        };
        Simulation simulation(studyOf({"plant.name=sine"}));
        DL_VERIFY_CONTAINS(headerOf(simulation), "Verdict:  guaranteed");
        simulation.change(Key::Sigma, 1e-6);
        DL_VERIFY_CONTAINS(headerOf(simulation), "Verdict:  violated");

        const Simulation large(studyOf({"plant.name=duffing", "data.samples=6000"}));
        const FirmwarePlan plan = planFor(large);
        QVERIFY(plan.samples() < large.study().trainingSet().samples().size());
        QVERIFY(plan.report.conditions != reportOf(large).conditions);
    }

    void usersTextStaysInItsComment() {
        const std::string title =
            "a */ #error out /* b ?\?/\n#error line\\\n@NAME@ \xE2\x80\xAE \xFF °C *\\\n/ \\";
        const CompiledController compiled{
            Simulation(studyOf(settingsOf({"plant.name=sine", "data.samples=200"}).with(Key::Title, title)))};
        const QString header = QString::fromStdString(compiled.exported().header);
        DL_VERIFY_CONTAINS(header, "a * / #error out / * b");
        DL_VERIFY_CONTAINS(header, "@NAME@");
        DL_VERIFY_CONTAINS(header, "°C");
    }

    void refusesWhatItCannotExport() {
        for (const char* name : {"", "2fast", "a-b", "../up", "a b", "ä", "int", "math"}) {
            DL_VERIFY_CONTAINS(refusal([&] { requireCName(name); }), "identifier");
        }
        for (const char* name : {"con", "Aux", "NUL", "com3", "lpt9"}) {
            DL_VERIFY_CONTAINS(refusal([&] { requireCName(name); }), "device on Windows");
        }
        for (const char* name : {"Tank_2", "control", "com10"}) {
            QCOMPARE(refusal([&] { requireCName(name); }), "");
        }
        const auto refusalOf = [](const Texts& settings) {
            const Simulation simulation(studyOf(settings));
            return refusal([&] { planFirmware(simulation, simulation.settings(), {}, Progress()); });
        };
        DL_VERIFY_CONTAINS(refusalOf({"plant.name=sine", "data.samples=200", "input.min=0.1"}),
                           "rig.safe_input");
        DL_VERIFY_CONTAINS(refusal([] { cFloat(1e39); }), "float");
    }

    void theManualsExamplesWork() {
        const Workshop workshop;
        workshop.shell(QString::fromStdString(manualBlock("sh")));
        writeText(workshop.path("try.py"), manualBlock("python"));
        DL_VERIFY_NEAR(workshop.shell("python3 try.py").section(' ', -1).toDouble(), 45, 0.5);

        writeText(workshop.path("board.c"),
                  "#include <stdio.h>\n"
                  "static float last = -1;\n"
                  "static float read_temperature(void) { return 25; }\n"
                  "static void set_power(float power) { last = power; }\n" +
                      manualBlock("c") +
                      "int main(void) { start(); once_a_period(); return printf(\"%f\", last) < 0; }\n");
        const double power = workshop
                                 .shell("gcc -std=c99 -pedantic -Wall -Wextra -Werror -Ifirmware board.c "
                                        "firmware/heater.c -lm; ./a.out")
                                 .toDouble();
        QVERIFY(power > 50 && power <= 100);
        // Nothing but libm, and what a compiler itself may call to fill or copy memory.
        QCOMPARE(workshop.shell("gcc -O2 -fno-stack-protector -c firmware/heater.c; nm -u heater.o | grep "
                                "-vE ' (sqrtf|memset|memcpy|memmove)$' || true"),
                 "");
    }

    void firmwareForTheFirstHeaderStillWorks() {
        const Workshop workshop;
        for (const QString options : {"", "--board uno", "--set controller=pid"}) {
            workshop.shell("directloop export --example heater --out . --name heater " + options +
                           "\ngcc -std=c99 -pedantic -Wall -Wextra -Werror -I. "
                           "\"$TOP/tests/rig/boards/first_interface.c\" heater.c -lm");
            DL_VERIFY_NEAR(workshop.shell("./a.out").toDouble(), 45, 0.5);
        }
    }

    void theSketchBuildsForAnUno() {
        const QString size = Workshop().shell(
            "sh -e \"$TOP/tests/rig/boards/build_sketch.sh\" \"$TOP/resources/arduino/directloop_line\" "
            "atmega328p standard\n"
            "avr-size sketch.elf | tail -1");
        const int flash = size.simplified().section(' ', 0, 0).toInt();
        QVERIFY2(flash > 1000 && flash < 32'256, qPrintable(size));
    }

    void theSketchGoesSafeWithoutValidAnswers() {
        QCOMPARE(Workshop().shell("g++ -std=c++17 -I\"$TOP/resources/arduino/directloop_line\" "
                                  "\"$TOP/tests/rig/boards/arduino_stand_in.cc\"\n"
                                  "printf '40\\n1x\\nnan\\n250\\n\\n\\n' | ./a.out"),
                 "102/3 0/6 0/9 255/12 0/15 0/18 ");
    }
};

DL_TEST_SUITE(CExportTest)

} // namespace
} // namespace dl::test

#include "c_export_test.moc"
