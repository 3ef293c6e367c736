#include "tests/support/scenarios.h"

#include "core/exploration/searches/sweep.h"
#include "plants/equation_plant.h"
#include "tests/support/scenarios.h"

namespace dl::test {

class EquationTextTest : public QObject {
    Q_OBJECT

private slots:
    void spacesMayFollowAFunctionsName() {
        const Plant plant = equationPlant("x+ = sin (x) + 2 * (max \t (u, cos  (x)))", 1, {});
        QCOMPARE(nextState(plant, {0.5}, 0.25, {})[0], std::sin(0.5) + 2 * std::cos(0.5));
        DL_VERIFY_CONTAINS(refusal([] { equationPlant("x+ = sin  (gain) + u", 1, {}); }), "column 12");
    }

    void feedbackReadsTheConstantsInForce() {
        const TrialSetup setup = trialSetupOf(
            {"plant.name=equations", "plant.equations=k = 1; x+ = 0.5*x + k*u; feedback = (y - 0.5*x)/k",
             "data.samples=300"});
        Progress progress;
        const Sweep swept = runSweep(setup, {sweepAxis(Assignment{"plant.constants.k", "4"})}, 1, progress);
        const Session given = finishedRun(settingsOf({"plant.constants.k=4"}, setup.settings));
        const Session written = finishedRun(settingsOf(
            {"plant.equations=k = 4; x+ = 0.5*x + k*u; feedback = (y - 0.5*x)/k"}, setup.settings));
        QCOMPARE(swept.points.at(0).outcomes.at(0).metrics.rmsError, given.simulation.metrics().rmsError);
        QVERIFY(given.simulation.study().data->input.values == written.simulation.study().data->input.values);
    }
};

DL_TEST_SUITE(EquationTextTest)

} // namespace dl::test

#include "equation_text_test.moc"
