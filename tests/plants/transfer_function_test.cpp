#include "core/design/findings/description.h"
#include "core/design/findings/transfer_formula.h"
#include "core/plant/running_plant.h"
#include "core/settings/scenario.h"
#include "plants/registry.h"
#include "plants/transfer_text.h"
#include "tests/support/scenarios.h"

namespace dl::test {

class TransferFunctionTest : public QObject {
    Q_OBJECT

    static Plant plantOf(const std::string& text, const Texts& more = {}) {
        return makePlant(settingsOf(more, settingsOf({"plant.transfer=" + text})), nullptr, Progress());
    }

    /// The largest error of the response to a unit step, against a formula of the time after the dead time.
    static double stepError(const Plant& plant, double deadTime, double (*exact)(double time)) {
        const Wiring wiring = wiringOf(plant, {});
        RunningPlant running(plant, wiring, plant.start);
        Random random;
        double worst = 0;
        for (int step = 0; step < 100; ++step) {
            const double time = step * plant.period - deadTime;
            worst = std::max(worst, std::abs(running.state()[0] - (time > 1e-9 ? exact(time) : 0)));
            running.advance(1, conditionsOf(plant, {}), random);
        }
        return worst;
    }

private slots:
    void readsTheUsualNotations() {
        for (const char* text : {"2*exp(-3*s)/((5*s+1)*(s+1))", "G(s) = 2e^(−3s) / ((5s + 1)(s + 1))",
                                 "2/(5s² + 6s + 1) exp(-s*3);", "2*exp(-s)^3*(5*s**2+6*s+1)^-1"}) {
            QCOMPARE(transferText(parseTransferFunction(text)), "2*exp(-3*s)/(5*s^2 + 6*s + 1)");
        }
        QCOMPARE(transferText(parseTransferFunction("1/s - 2/(s+1e-1)")), "(-s + 0.1)/(s^2 + 0.1*s)");
    }

    void whatIsWrittenIsReadBack() {
        Random random(7);
        const auto coefficients = [&](std::size_t count) {
            Numbers values(count);
            for (double& value : values) {
                const bool zero = &value != values.data() && random.below(3) == 0;
                value = zero ? 0 : random.uniform(-1, 1) * std::pow(10, random.uniform(-7, 7));
            }
            return values;
        };
        for (int trial = 0; trial < 300; ++trial) {
            const std::size_t size = 2 + random.below(4);
            const TransferFunction given{coefficients(1 + random.below(size)), coefficients(size),
                                         0.7 * (trial % 3)};
            const TransferFunction read = parseTransferFunction(transferText(given, 17));
            QVERIFY2(read.numerator == given.numerator && read.denominator == given.denominator &&
                         read.deadTime == given.deadTime,
                     transferText(given).c_str());
        }
    }

    void namesTheCauseAndThePlace() {
        for (const auto& [text, message] : std::initializer_list<std::pair<std::string, const char*>>{
                 {"(s^2+1)/(s+1)", "column 1: it is improper: the numerator is of degree 2"},
                 {"1/((5*s+1)*(s+1)", "column 3: this parenthesis is never closed"},
                 {"1/(5*s+1))", "column 10: “)” is not expected"},
                 {"K/(s+1)", "column 1: “K” is unknown"},
                 {"1/(z-0.5)", "column 4: “z” is unknown"},
                 {"1/(0,5*s+1)", "column 5: write decimals with a point"},
                 {"1/(s+1)*", "column 8: the expression ends too early"},
                 {"2*exp(3*s)/(s+1)", "column 3: the dead time is negative"},
                 {"exp(-s^2)/(s+1)", "column 1: only a dead time"},
                 {"1/(s+exp(-s))", "column 5: the terms of a sum must share one dead time"},
                 {"1/(s+1)(s+2)", "column 8: it is unclear"},
                 {"1/s^0.5", "column 4: a power of s must be a whole number"},
                 {"1/(s-s)", "column 3: this divides by zero"},
                 {"1e999/s", "column 1: this is not a number"},
                 {std::string(5000, '('), "nested more than 50 deep"},
                 {"1/((s+1)^30)^30", "the degree exceeds 32"},
                 {"0/(s+1)", "it is zero"},
                 {"1/(s+1)^9", "of order 9, and the most is 8"},
                 {"3", "a constant gain"},
                 {"s/(s+1)", "a zero at s = 0"},
                 {"1/(1e300*s+1)", "Use other units"},
                 {"exp(-3*s)/(s-1)", "no simple feedback holds"}}) {
            const std::string given = text;
            const QString said = refusal([&] { plantOf(given); });
            DL_VERIFY_CONTAINS(said, message);
            QVERIFY(said.startsWith("plant.transfer"));
        }
        DL_VERIFY_CONTAINS(refusal([] { plantOf("1/s", {"input.min=0"}); }), "both signs");
        DL_VERIFY_CONTAINS(refusal([] { plantOf("exp(-9*s)/(s+1)", {"plant.period=0.001"}); }),
                           "9000 periods");
    }

    void stepResponsesAreExact() {
        const auto twoLags = [](double t) { return 2 - 2.5 * std::exp(-t / 5) + 0.5 * std::exp(-t); };
        QCOMPARE_LT(stepError(plantOf("2*exp(-3*s)/((5*s+1)*(s+1))"), 3, twoLags), 1e-12);
        QCOMPARE_LT(stepError(plantOf("2*exp(-3.1*s)/((5*s+1)*(s+1))", {"plant.period=0.25"}), 3.1, twoLags),
                    1e-12);
        const auto lead = [](double t) { return 2 - std::exp(-t); };
        QCOMPARE_LT(stepError(plantOf("(s+2)/(s+1)"), 0, lead), 1e-12);
        QCOMPARE_LT(stepError(plantOf("exp(-0.13s)(s+2)/(s+1)", {"plant.period=0.1"}), 0.13, lead), 1e-12);
        QCOMPARE_LT(stepError(plantOf("3*exp(-2*s)"), 2, [](double) { return 3.0; }), 1e-12);
        QCOMPARE_LT(stepError(plantOf("1/(s*(s+1))"), 0, [](double t) { return t - 1 + std::exp(-t); }),
                    1e-11);
        QCOMPARE_LT(stepError(plantOf("4/(s^2+4)"), 0, [](double t) { return 1 - std::cos(2 * t); }), 1e-11);
        QCOMPARE_LT(stepError(plantOf("1/((1e4*s+1)*(1e-2*s+1))"), 0,
                              [](double t) { return 1 - std::exp(-t / 1e4) / (1 - 1e-6); }),
                    1e-9);
    }

    void commonFactorsCancel() {
        QCOMPARE(plantOf("(s-1)/((s-1)*(s+2))").states.size(), 1U);
        QCOMPARE(plantOf("(s+1)^2*(s^2+s+3)/(s*(s+1)^3*(s^2+s+3))").states.size(), 2U);
        QCOMPARE(plantOf("(1+1/s)/(s+2+3/s)").states.size(), 2U);
        QCOMPARE(plantOf("(s+1.001)/(s+1)^2").states.size(), 2U);
    }

    void theKeyGivenLaterSelectsThePlant() {
        const Settings typed = settingsOf({"plant.name=tank", "plant.transfer=1/(s+1)"});
        QCOMPARE(plantNameOf(typed), "transfer");
        QVERIFY(parseScenario(scenarioText(typed)) == typed);
        QCOMPARE(plantNameOf(settingsOf({"plant.name=auto"}, typed)), "transfer");
        QCOMPARE(plantNameOf(parseScenario(scenarioText(settingsOf({"plant.name=tank"}, typed)))), "tank");
    }

    void itsExperimentRevealsItAndTheLoopTracks_data() {
        QTest::addColumn<QString>("text");
        for (const char* text : {"2*exp(-3*s)/((5*s+1)*(s+1))", "-0.01*exp(-40*s)/(s*(100*s+1))",
                                 "3*exp(-0.004*s)/(0.02*s-1)"}) {
            QTest::newRow(text) << text;
        }
    }

    void itsExperimentRevealsItAndTheLoopTracks() {
        QFETCH(QString, text);
        const Session session = finishedRun(settingsOf({"plant.transfer=" + text.toStdString()}));
        const Study& study = session.simulation.study();
        QCOMPARE(study.data->states.size(), 1U);
        QVERIFY(!session.simulation.diverged());
        QCOMPARE_LT(session.simulation.metrics().settledErrorPercent, 2);

        const std::complex s(0.0, 0.05 / study.plant->period);
        const auto responseOf = [&](const TransferFunction& transfer) {
            const auto at = [&](const Numbers& falling) {
                return std::accumulate(falling.begin(), falling.end(), std::complex<double>(),
                                       [&](std::complex<double> sum, double next) { return sum * s + next; });
            };
            return at(transfer.numerator) / at(transfer.denominator) * std::exp(-transfer.deadTime * s);
        };
        QVERIFY(study.identification);
        const Numbers below = shownTransferFunction(0, *study.identification, *study.data).denominator;
        QVERIFY(below.front() > 0 && (below.back() == 0) == text.contains("(s*"));
        QCOMPARE_LT(std::abs(responseOf(shownTransferFunction(0, *study.identification, *study.data)) /
                                 responseOf(parseTransferFunction(text.toStdString())) -
                             1.0),
                    0.05);
    }

    void isWrittenForOtherPrograms() {
        const TransferFunction transfer{{-1.5, 2}, {5, 6, 1}, 3};
        QCOMPARE(transferFormula(transfer), "(−1.5 s + 2) exp(−3 s) / (5 s² + 6 s + 1)");
        QCOMPARE(matlabStatement(transfer), "G = tf([-1.5 2], [5 6 1], 'InputDelay', 3);\n");
        QVERIFY(pythonStatements(transfer).starts_with(
            "import control\nG = control.tf([-1.5, 2], [5, 6, 1])\nG = G * control.tf(*control.pade(3, 5))"));
    }
};

DL_TEST_SUITE(TransferFunctionTest)

} // namespace dl::test

#include "transfer_function_test.moc"
