#include "tests/app/user.h"

#include "core/base/text.h"
#include "core/design/findings/description.h"
#include "core/rig/wire_text.h"
#include "plants/transfer_text.h"
#include "tests/support/pseudo_terminal.h"

namespace dl::test {

class TypedPlantAndPidTest : public QObject {
    Q_OBJECT

    static void typeAll(User& user, std::initializer_list<std::pair<const char*, const char*>> fields) {
        for (const auto& [name, text] : fields) {
            user.type(name, text);
            user.settle();
        }
    }

    static QString copiedWith(User& user, Qt::Key key) {
        QTimer::singleShot(0, &user.window,
                           [key] { QTest::keyClick(QApplication::activePopupWidget(), key); });
        user.click("Copy G(s)");
        user.settle();
        return QApplication::clipboard()->text();
    }

    static Source lagWithDeadTime() {
        return {.overrides = {"plant.transfer=4*exp(-4*s)/(10*s+1)", "data.samples=600", "run.steps=400"}};
    }

private slots:
    void aTransferFunctionIsTypedFittedAndCopied() {
        User user({.overrides = {"data.samples=600", "run.steps=400"}});
        user.choose("plant.name", "G(s), typed");
        user.settle();
        DL_VERIFY_CONTAINS(user.read("transfer note"), "Period 0.25 s, input -1 to 1");
        auto& field = user.find<QLineEdit>("plant.transfer");
        const QString starter = field.text();

        user.type("plant.transfer", "3*exp(-2*s)/(8*x+1)");
        user.settle();
        DL_VERIFY_CONTAINS(user.read("fault"), "column 16: “x” is unknown");
        QCOMPARE(field.text(), "3*exp(-2*s)/(8*x+1)");
        user.type("plant.transfer", "s^2/(s+1)");
        DL_VERIFY_CONTAINS(user.read("fault"), "improper");
        user.type("plant.transfer", "exp(-9*s)/(s-1)");
        user.settle();
        DL_VERIFY_CONTAINS(user.read("fault"), "no simple feedback holds");
        QCOMPARE(field.text(), "exp(-9*s)/(s-1)");
        QCOMPARE(user.session().settings.text(Key::PlantTransfer), starter.toStdString());

        typeAll(user, {{"plant.transfer", "3*exp(-2*s)/(8*s+1)"}});
        user.press(Qt::CTRL | Qt::Key_2);
        user.settle();
        DL_VERIFY_CONTAINS(user.read("transfer function"), "exp(−2 s) / (");
        const TransferFunction fitted = parseTransferFunction(copiedWith(user, Qt::Key_T).toStdString());
        DL_VERIFY_NEAR(fitted.numerator.back(), 3, 0.05);
        DL_VERIFY_NEAR(fitted.denominator.front(), 8, 0.2);
        QVERIFY(copiedWith(user, Qt::Key_M).endsWith(" 1], 'InputDelay', 2);\n"));
        DL_VERIFY_CONTAINS(copiedWith(user, Qt::Key_O), " 1]);\n[num, den] = padecoef(2, 5);");
        DL_VERIFY_CONTAINS(copiedWith(user, Qt::Key_P), "control.pade(2, 5)");

        user.press(Qt::CTRL | Qt::Key_Z);
        user.settle();
        QCOMPARE(field.text(), starter);
        user.choose("plant.name", "sine");
        user.settle();
        QVERIFY(!field.isVisible() && !user.session().settings.isGiven(Key::PlantTransfer));
    }

    void aModelIsFittedOnRequestWhereTheControllerNeedsNone() {
        User user({.overrides = {"plant.transfer=2/(5*s+1)", "observer=off", "data.samples=400"}});
        user.press(Qt::CTRL | Qt::Key_2);
        user.click("Fit G(s)");
        user.settle();
        DL_VERIFY_NEAR(parseTransferFunction(copiedWith(user, Qt::Key_T).toStdString()).denominator.front(),
                       5, 0.1);
        QVERIFY(!user.session().simulation.study().identification);
    }

    void aTypedPidIsTheBaselineWithItsMargins() {
        User user(lagWithDeadTime());
        user.click("Controller and your own PID");
        user.settle();
        DL_VERIFY_CONTAINS(user.read("pid margins"), "Ms = 1.");
        DL_VERIFY_CONTAINS(user.find<QLineEdit>("pid.gain").placeholderText(), "auto: 0.");
        typeAll(user, {{"pid.derivative_time", "0"},
                       {"pid.setpoint_weight", "1"},
                       {"pid.gain", "0,25"},
                       {"pid.integral_time", "10"}});
        QCOMPARE(user.read("pid gains"),
                 "Standard: Kp = 0.25, Ti = 10 s, set-point weight 1\nParallel: Kp = 0.25, Ki = 0.025 /s");
        const QString margins = user.read("pid margins").section(' ', 0, 2);
        user.press(Qt::CTRL | Qt::Key_3);
        user.settle();
        DL_VERIFY_CONTAINS(user.read("margins in words"), "Your PID, " + margins);

        user.choose("pid.form", "parallel");
        typeAll(user, {{"pid.kp", "1.5"}});
        DL_VERIFY_CONTAINS(user.read("pid gains"), "Kp = 1.5, Ki = 0.025 /s");
        DL_VERIFY_CONTAINS(user.read("pid margins"), "Unstable");
        typeAll(user, {{"pid.kp", "0.2"}, {"pid.ki", "0.04"}, {"pid.kd", "0.1"}});
        DL_VERIFY_CONTAINS(user.read("pid gains"), "Kp = 0.2, Ti = 5 s, Td = 0.5 s");

        user.choose("controller", "pid");
        user.settle();
        user.runToTheEnd();
        const Simulation& run = user.session().simulation;
        QCOMPARE(physicalPid(*run.regulator().law().pidGains(), run.study()).integralTime, 5.0);
        QCOMPARE(run.steps(), 400U);
        user.click("Tune them all");
        user.settle();
        QVERIFY(user.find<QLineEdit>("pid.kp").text().isEmpty() &&
                user.session().settings.isAutomatic(Key::PidIntegralTime));
    }

    void aTypedPidControlsARig() {
        Source source = lagWithDeadTime();
        source.overrides.insert(source.overrides.end(), {"reference.levels=1", "rig.timeout=60"});
        PseudoTerminal port;
        User user(source);
        user.click("Controller and your own PID");
        user.choose("controller", "pid");
        user.settle();
        typeAll(user, {{"pid.derivative_time", "0"},
                       {"pid.setpoint_weight", "1"},
                       {"pid.gain", "0.2"},
                       {"pid.integral_time", "10"}});
        const double period = user.session().simulation.study().data->sampleTime;

        // The reading stays 0.5 below the target, so each step adds Kp · 0.5 · period / Ti to the input.
        LineSplitter splitter;
        std::vector<double> inputs;
        QTimer clock;
        connect(&clock, &QTimer::timeout, this, [&] {
            for (const std::string& line : splitter.take(port.read(0))) {
                inputs.push_back(parseNumber(line).value_or(NAN));
            }
            port.write("0.5\n");
        });
        clock.start(static_cast<int>(1000 * period));
        user.pickFromMenu("Rig tab");
        user.type("Port", port.path().c_str());
        user.type("rig input.min", "-1");
        user.type("rig input.max", "1");
        user.click("Connect");
        User::waitFor([&] { return user.read("rig state").contains("nothing sent"); }, "the readings");
        user.click("Arm");
        User::waitFor([&] { return !inputs.empty(); }, "the safe input");
        user.click("Run on the rig");
        User::waitFor([&] { return QApplication::activeModalWidget() != nullptr || inputs.back() != 0; },
                      "the run");
        // A busy machine may change the sample rate, which is then asked about.
        if (QApplication::activeModalWidget() != nullptr) {
            user.willAnswer("Run anyway");
        }
        User::waitFor([&] { return std::ranges::count(inputs, 0.0) + 3 <= std::ssize(inputs); },
                      "three steps");
        DL_VERIFY_NEAR(inputs.back() - inputs[inputs.size() - 2], 0.2 * 0.5 * period / 10, 1e-5);
        user.press(Qt::Key_Escape);
    }
};

DL_TEST_SUITE(TypedPlantAndPidTest)

} // namespace dl::test

#include "typed_plant_and_pid_test.moc"
