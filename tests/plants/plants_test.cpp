#include "core/model/one_step/one_step_fit.h"
#include "tests/support/scenarios.h"

#include "plants/equation_plant.h"
#include "plants/equation_text.h"
#include "plants/fitted_plant.h"
#include "plants/registry.h"

namespace dl::test {

class PlantsTest : public QObject {
    Q_OBJECT

    static State stepOf(const Plant& plant, const State& state, double input) {
        return nextState(plant, state, input, conditionsOf(plant, Settings()));
    }

private slots:
    void followsItsPublishedEquations_data() { addPlantRows(); }
    void followsItsPublishedEquations() {
        QFETCH(QString, plant);
        const std::string tank = "A = 0.0154; c = 5e-5*sqrt(19.62);";
        const std::string reactor =
            "k = 7.2e10*exp(-8750/T)*x; x' = 1 - x - k; T' = 350 - T + (5e4*k + 500*(u - T))/239";
        const std::map<QString, std::pair<std::string, double>> written{
            {"sine", {"x+ = 0.5*sin(x) + u + 0.2*sin(u)", 1}},
            {"tank", {tank + "x' = (1e-4*u - 0.5*c*sqrt(x))/A", 10}},
            {"two-tank", {tank + "x' = (1e-4*u - 0.5*c*sqrt(x))/A; z' = 0.5*c*(sqrt(x) - sqrt(z))/A", 20}},
            {"three-tank",
             {tank + "a = 0.46*c*sqrt(x-y); b = 0.45*c*sqrt(y-z); x' = (1e-4*u - a)/A; y' = (a-b)/A; z' = (b "
                     "- 0.6*c*sqrt(z))/A",
              20}},
            {"duffing", {"x' = v; v' = x - x^3 - 0.2*v + u", 0.1}},
            {"inverted-pendulum", {"x' = v; v' = 9.81*sin(x) - 0.5*v + u", 0.05}},
            {"swing-up", {"x' = v; v' = u - 9.81*sin(x) - 0.5*v", 0.04}},
            {"population", {"x+ = x*exp(2.8*(1 - x)) + u", 1}},
            {"ignition", {reactor, 0.02}},
            {"motor", {"w' = 90*u - 5*w - 0.01*w*abs(w)", 0.3}},
            {"heater",
             {"a' = 200*u/5720 + (21-a)/20 - (a-b)/100; b' = (21-b)/20 + (a-b)/100; T' = (a-T)/140", 1}},
            {"dead-time", {"x' = (u - x)/5", 0.25}},
            {"arm", {"p' = (u-p)/0.08; v' = 14*p^2 - 18*sin(a) - 1.2*v; a' = v", 0.02}},
            {"reflow", {"e' = 0.06*u - (e-25)/90 - 0.6*(((e+273)/500)^4 - (298/500)^4); b' = (e-b)/25", 1}},
            {"room",
             {"o = measured(-7, 13); r' = (20*u + T - r)/900; w' = (0.1*(T-w) + 0.02*(o-w))/600; "
              "T' = (0.05*(r-T) + 0.1*(w-T) + 0.035*(o-T))/500",
              120}},
            {"payload", {"w' = (12*(u - 0*sin(a)) - w)/0.15; a' = w", 0.01}},
            {"reactor", {reactor, 0.02}}};
        const Plant builtIn =
            makePlant(settingsOf({"plant.name=" + plant.toStdString()}), nullptr, Progress());
        const Plant typed =
            equationPlant(written.at(plant).first, written.at(plant).second, builtIn.inputRange);
        State state = builtIn.start;
        for (const double share : {0.7, 0.4, 0.55, 0.3}) {
            const State expected = stepOf(typed, state, builtIn.inputRange.at(share));
            state = stepOf(builtIn, state, builtIn.inputRange.at(share));
            for (std::size_t axis = 0; axis < state.size(); ++axis) {
                DL_VERIFY_NEAR(state[axis], expected[axis], 1e-11);
            }
        }
    }

    void integratesToFourthOrder() {
        DL_VERIFY_NEAR(stepOf(equationPlant("x' = u - x", 0.5, {}), {2.0}, 1)[0], 1 + std::exp(-0.5), 1e-7);
    }

    void typedDuffingReproducesTheBuiltInRun() {
        const Settings typed = settingsOf(
            {"plant.name=equations",
             "plant.equations=x1' = x2\nx2' = x1 - x1^3 - damping*x2 + u  # Duffing\ndamping = 0.2",
             "input.min=-4", "input.max=4", "plant.noise=0.001", "reference.levels=1,0,-1,0.5,-0.5,0"});
        QVERIFY(csvOf(finishedRun(typed).trace) ==
                csvOf(finishedRun(settingsOf({"plant.name=duffing"})).trace));
    }

    void anUnstableTypedPlantNeedsItsFeedback() {
        const std::string unstable = "plant.equations=x+ = 1.5*x + u";
        DL_VERIFY_CONTAINS(refusal([&] {
                               studyOf({"plant.name=equations", unstable});
                           }),
                           "needs the feedback experiment");
        const Session held = finishedRun(settingsOf(
            {"plant.name=equations", unstable + "; feedback = 0.3*y - x", "input.min=-2", "input.max=2"}));
        QVERIFY(held.simulation.metrics().settledErrorPercent < 1);
    }

    void faultsAreMarkedAtTheirPlace_data() {
        QTest::addColumn<QString>("text");
        QTest::addColumn<QString>("marked");
        QTest::addColumn<QString>("cause");
        QTest::newRow("unknown") << "x' = u\nv' = x - spring*x"
                                 << "spring"
                                 << "line 2, column 10";
        QTest::newRow("function") << "x' = sine(x)"
                                  << "sine"
                                  << "is not a state";
        QTest::newRow("operator") << "x' = 2 x"
                                  << "x"
                                  << "is missing before";
        QTest::newRow("ends") << "x' = u -"
                              << "-"
                              << "ends too early";
        QTest::newRow("parenthesis") << "x' = sin(x"
                                     << "x"
                                     << "parenthesis";
        QTest::newRow("comma") << "x' = 0,5*u"
                               << ","
                               << "with a point";
        QTest::newRow("assignment") << "x' = u = 3"
                                    << "="
                                    << "one “=”";
        QTest::newRow("no equals") << "x' = u; nonsense"
                                   << "nonsense"
                                   << "needs “=”";
        QTest::newRow("twice") << "k = 1; x' = u; k = 2"
                               << "k"
                               << "defined twice";
        QTest::newRow("mixed") << "x' = u; z+ = x"
                               << "z"
                               << "cannot be mixed";
        QTest::newRow("input") << "u' = 1"
                               << "u"
                               << "is the input";
        QTest::newRow("later") << "a = 2*b; b = 2*x; x' = a"
                               << "b"
                               << "defined above";
        QTest::newRow("no input") << "x' = -x"
                                  << ""
                                  << "uses the input u";
        QTest::newRow("power") << "x' = u - x**3"
                               << "**"
                               << "x^3";
        QTest::newRow("second derivative") << "x'' = u"
                                           << "x'"
                                           << "two states";
        QTest::newRow("no state") << "k = 1"
                                  << ""
                                  << "no state";
    }
    void faultsAreMarkedAtTheirPlace() {
        QFETCH(QString, text);
        QFETCH(QString, marked);
        QFETCH(QString, cause);
        try {
            equationPlant(text.toStdString(), 0.1, {-1, 1});
            QFAIL("It was accepted.");
        } catch (const EquationError& fault) {
            DL_VERIFY_CONTAINS(QString(fault.what()), cause);
            QCOMPARE(text.mid(fault.place().offset, fault.place().length), marked);
        }
    }

    void sensorNoiseReachesTheDataButNotThePlant() {
        const auto noisy = studyOf({"plant.name=tank", "plant.measurement_noise=0.01", "data.samples=200"});
        const auto clean = studyOf({"plant.name=tank", "data.samples=200"});
        std::vector<double> errors(200);
        std::transform(errors.begin(), errors.end(), errors.begin(), [&, row = 0](double) mutable {
            ++row;
            return noisy->data->states[0].values[row] - clean->data->states[0].values[row];
        });
        DL_VERIFY_NEAR(length(errors, Norm::Infinity), 0.0095, 0.0005);
    }

    void fittedPlantIsJudgedOnRowsItHasNotSeen() {
        TrainingData data = *studyOf({"plant.name=tank"})->data;
        const auto fittedPlant = [&] {
            return oneStepPlant(data, fitOneStepModels(data, 0, Sensing::WholeState, Progress()).at(0));
        };
        const Plant fitted = fittedPlant();
        QVERIFY(fitted.fit->percent[0] > 95);
        DL_VERIFY_NEAR(stepOf(fitted, {0.25}, 0.6)[0], stepOf(builtInPlants()[1], {0.25}, 0.6)[0], 3e-4);

        std::reverse(data.input.values.begin() + fitted.fit->firstRow, data.input.values.end());
        const Plant misled = fittedPlant();
        QVERIFY(misled.fit->percent[0] < 30);
        QCOMPARE(stepOf(misled, {0.25}, 0.6)[0], stepOf(fitted, {0.25}, 0.6)[0]);
    }
};

DL_TEST_SUITE(PlantsTest)

} // namespace dl::test

#include "plants_test.moc"
