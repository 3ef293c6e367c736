// Fitting a controller to a board: what is kept, what is refused, and what the user is told.
#include "core/base/text.h"
#include "core/export/budget/subsets.h"
#include "core/export/budget/table_allocation.h"
#include "core/export/plan_summary.h"
#include "core/settings/scenario.h"
#include "tests/rig/emulators.h"
#include "tests/support/rigs.h"
#include "tests/support/scenarios.h"

#include <QJsonDocument>
#include <QJsonObject>
#include <QRegularExpression>

namespace dl::test {
namespace {

class BudgetTest : public QObject {
    Q_OBJECT

    static QString warningsFor(const Simulation& run, const BudgetChoice& choice) {
        return QString::fromStdString(join(warningsOn(planFor(run, choice)), " "));
    }

private slots:
    void theRoomTellsTheBoard() {
        QCOMPARE(budgetFor({}, 1, 1).board->name, "cortex-m4");
        QCOMPARE(budgetFor({.ram = 1024, .flash = 16'384}, 1, 1).board->name, "uno");
        QCOMPARE(budgetFor({.ram = 4096}, 1, 1).board->name, "mega");
        QCOMPARE(budgetFor({.ram = 4096, .flash = 200'000}, 1, 1).board->name, "cortex-m4");
        // 60% of 10 ms at 16 MHz.
        DL_VERIFY_NEAR(budgetFor({&boardNamed("uno")}, 1, 0.01).room.work, 96'000, 1e-6);
        DL_VERIFY_CONTAINS(refusal([] {
                               budgetFor({&boardNamed("uno"), 4096}, 1, 1);
                           }),
                           "2,048 bytes of RAM");
        DL_VERIFY_CONTAINS(refusal([] { boardNamed("nano"); }), "uno, mega");
        for (const char* text : {"", "0", "-5", "1k", "10.5", "1e30", "nan"}) {
            DL_VERIFY_CONTAINS(refusal([&] { byteCount("--ram", text); }), "--ram");
        }
    }

    void noAllocationExceedsItsBudget() {
        Random random(5);
        int allotted = 0;
        for (int trial = 0; trial < 500; ++trial) {
            const bool observer = random.below(2) == 0;
            const LoopShape shape{.states = 1 + random.below(4),
                                  .delay = observer ? random.below(300) : 0,
                                  .observer = observer,
                                  .nonlinearTerms = random.below(2) == 0,
                                  .residual = observer,
                                  .learns = true,
                                  .learnedCentres = random.below(200)};
            const TableSizes whole{shape.delay, observer ? 0U : 2000U, 30,
                                   3000,        kMaxCentres,           observer ? 0U : 10U};
            const Budget budget = budgetFor(
                {&usualBoard(), std::round(random.uniform(500, 9000)), std::round(random.uniform(9e3, 4e4))},
                1, 0);
            refusal([&] {
                const TableAllocation allocation(shape, whole, budget);
                ++allotted;
                for (const TableSizes& sizes : {allocation.sizes(), allocation.favouringDictionary().sizes(),
                                                allocation.withWindow(5).value_or(allocation.sizes())}) {
                    QVERIFY(footprintOf(shape, sizes, *budget.board->processor).fitsIn(budget.room));
                }
            });
        }
        QVERIFY(allotted > 200 && allotted < 500);
    }

    void aRefusalNamesTheRoomThatWillDo() {
        const Simulation simulation(studyOf({"plant.name=tank", "data.samples=300"}));
        const QString said = refusal([&] { planFor(simulation, {.ram = 300, .flash = 8000}); });
        DL_VERIFY_CONTAINS(said, "controller=");
        const QRegularExpressionMatch needs =
            QRegularExpression("needs (\\d+) bytes of RAM and (\\d+) of flash")
                .match(QString(said).remove(','));
        const double ram = needs.captured(1).toDouble();
        const double flash = needs.captured(2).toDouble();
        QVERIFY(planFor(simulation, {.ram = ram, .flash = flash}).footprint.fitsIn({ram, flash, INFINITY}));
        DL_VERIFY_CONTAINS(refusal([&] { planFor(simulation, {.ram = ram - 1, .flash = flash}); }),
                           "not fit");
        DL_VERIFY_CONTAINS(refusal([&] { planFor(simulation, {.ram = ram, .flash = flash - 1}); }),
                           "not fit");
    }

    void withoutRoomForTheMonitorNothingIsLearned() {
        const Simulation simulation(studyOf({"plant.name=tank", "data.samples=300"}));
        const BudgetChoice tight{.ram = 1024, .flash = 14'500};
        QVERIFY(!planFor(simulation, tight).cut.shape.learns);
        DL_VERIFY_CONTAINS(warningsFor(simulation, tight), "no room for learning");
        QVERIFY(planFor(simulation, {.ram = 1024, .flash = 16'384}).cut.shape.learns);
    }

    void aStepTakesNoLongerBehindALongDeadTime() {
        // The plant integrates, so nothing would make an error in the predictor's running sum fade.
        std::vector<double> work;
        for (const std::size_t delay : {10, 150}) {
            Rig rig = withDeadTime(rigNamed("servo"), delay);
            rig.feedback.reset();
            rig.dwell = 40;
            Simulation run(studyOf(rig, recordOf(rig, 1),
                                   {"controller=local-linear", "observer=on", "model.order=2",
                                    "model.delay=" + std::to_string(delay)}));
            CompiledController compiled(run);
            QVERIFY(!compiled.plan().cut.shape.nonlinearTerms);
            while (run.steps() < 20'000) {
                const StepRecord expected = run.step();
                DL_VERIFY_NEAR(compiled.stepOwn(expected.state), expected.input, 2e-3 * rig.limits.width());
            }
            work.push_back(runOnItsBoard(compiled).taken.work);
        }
        DL_VERIFY_NEAR(work[1], work[0], 0.1 * work[0]);
    }

    void whatWasLearnedSurvivesTheCut() {
        Simulation run(studyOf(loadScenario(sourcePath("resources/examples/payload.json"))));
        const BudgetChoice small{.ram = 1024, .flash = 16'384};
        const auto firstPassError = [&] {
            Simulation cut(planFor(run, small).cut.study);
            cut.runTo(cut.options().target.cycle(), Progress());
            return cut.metrics().meanErrorPercent;
        };
        const double untaught = firstPassError();
        run.runTo(2400, Progress());
        QVERIFY(firstPassError() < 0.7 * untaught);

        // Its period is 10 ms.
        DL_VERIFY_CONTAINS(warningsFor(run, small), "Name the board");
        DL_VERIFY_CONTAINS(warningsFor(run, {&boardNamed("uno")}), "times the program's");
        QCOMPARE(warningsFor(run, {}), "");
    }

    void aSimplerNominalStillHoldsEverySample() {
        const auto study = studyOf({"plant.name=duffing", "data.samples=600"});
        const auto simpler = withSimplerNominal(study->trainingSet(), 3, {}, Progress());
        const Calibration& calibration = simpler->calibration();
        QCOMPARE(calibration.about->nominal.kernels().size(), 3U);
        for (const Sample& sample : simpler->samples()) {
            const Interval envelope =
                simpler->envelope(calibration.coordinates.omega(sample.state, sample.next));
            QVERIFY(envelope.width() >= 0);
            QVERIFY(std::abs(envelope.clamp(sample.input) - sample.input) <= calibration.envelopeNoise());
        }
    }

    void theCommandReportsTheCut() {
        const Workshop workshop;
        const QString command =
            "directloop export --set plant.name=tank --set data.samples=300 --out . --name tank ";
        const QJsonObject answer =
            QJsonDocument::fromJson(workshop.shell(command + "--ram 1024 --flash 16384 2>err").toUtf8())
                .object();
        QCOMPARE(answer["board"].toString(), "uno");
        QVERIFY(answer["ram_bytes"].toInt() > 0 && answer["ram_bytes"].toInt() <= 1024);
        QVERIFY(answer["envelope_samples"].toInt() < 100);
        QVERIFY(answer["exported"]["mean_error_percent"].toDouble() > 0);
        const std::string header = readText(workshop.path("tank.h"));
        DL_VERIFY_CONTAINS(QString::fromStdString(header), "Arduino Uno");

        DL_VERIFY_CONTAINS(workshop.shell(command + "--ram 100 || echo status $?"), "status 2");
        DL_VERIFY_CONTAINS(workshop.shell(command + "--board cortex-m4 --sketch || true"),
                           "Uno and the Mega");
        QCOMPARE(readText(workshop.path("tank.h")), header);

        workshop.shell("mkdir tank; echo 'float share = input / tank_INPUT_MAX;' >tank/tank_wiring.h");
        DL_VERIFY_CONTAINS(workshop.shell(command + "--set controller=pid --sketch"), "gives full power");
    }
};

DL_TEST_SUITE(BudgetTest)

} // namespace
} // namespace dl::test

#include "budget_test.moc"
