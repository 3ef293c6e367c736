#include "core/design/findings/description.h"
#include "core/design/loop_checks.h"
#include "core/design/run_options.h"
#include "plants/registry.h"
#include "tests/support/scenarios.h"

#include <numbers>

namespace dl::test {

class OwnPidTest : public QObject {
    Q_OBJECT

    std::shared_ptr<const Study> base_;

    std::shared_ptr<const Study> studyWith(const Texts& assignments) const {
        Progress progress;
        return buildStudy(settingsOf(assignments, base_->settings), makePlant, progress, base_->cache);
    }

private slots:
    void initTestCase() {
        base_ = studyOf(Texts{"plant.transfer=40*exp(-4*s)/(10*s+1)", "input.min=0", "input.max=5",
                              "data.samples=800", "controller=pid"});
    }

    void typedGainsActInPhysicalUnits() {
        const auto study = studyWith({"pid.gain=0.02", "pid.integral_time=8", "pid.derivative_time=1.5",
                                      "pid.filter_time=0.3", "pid.setpoint_weight=0.6"});
        QCOMPARE(describePid(*study->pidGains, *study),
                 "Kp = 0.02, Ti = 8 s, Td = 1.5 s, Tf = 0.3 s, set-point weight 0.6");
        QCOMPARE(describeParallelPid(*study->pidGains, *study), "Kp = 0.02, Ki = 0.0025 /s, Kd = 0.03 s");

        Regulator regulator = study->regulatorWith(*study->law);
        const RegulatorOptions options = runOptionsOf(*study, study->settings).regulator;
        const double period = study->data->sampleTime;
        const double rest = regulator.track({{100.0}}, {100, 100}, options).input;
        double integral = 0;
        double rate = 0;
        double last = 100;
        for (int step = 1; step < 40; ++step) {
            const double reading = 100 + 0.2 * step + std::sin(step);
            integral += period * (110 - reading);
            rate = (0.3 * rate + reading - last) / (0.3 + period);
            last = reading;
            DL_VERIFY_NEAR(regulator.track({{reading}}, {110, 110}, options).input,
                           rest + 0.02 * (0.6 * 10 - (reading - 100) + integral / 8 - 1.5 * rate), 1e-9);
        }
    }

    void itsMarginsAreTheTextbooks() {
        // The integral time cancels the lag, which leaves 0.1·exp(−4s)/s. Sampling adds half a period of
        // delay.
        const auto study = studyWith(
            {"pid.gain=0.025", "pid.integral_time=10", "pid.derivative_time=0", "pid.setpoint_weight=1"});
        const Margins margins = robustnessUnder(*study, runOptionsOf(*study, study->settings))->margins;
        const double delay = 4 + study->data->sampleTime / 2;
        DL_VERIFY_NEAR(margins.phaseDegrees, 90 - 0.1 * delay * 180 / std::numbers::pi, 2);
        DL_VERIFY_NEAR(margins.gainUp, std::numbers::pi / 2 / delay / 0.1, 0.2);

        const auto tooHigh = studyWith(
            {"pid.gain=0.12", "pid.integral_time=10", "pid.derivative_time=0", "pid.setpoint_weight=1"});
        QVERIFY(!robustnessUnder(*tooHigh, runOptionsOf(*tooHigh, tooHigh->settings))->margins.stable);
    }

    void whatIsNotGivenIsTunedAroundTheRest() {
        const auto study = studyWith({"pid.integral_time=2", "pid.derivative_time=0"});
        const StandardPid pid = physicalPid(*study->pidGains, *study);
        QCOMPARE(pid.integralTime, 2.0);
        QCOMPARE(pid.derivativeTime + pid.filterTime, 0.0);
        // So short an integral time is stable only with far less gain than the freely tuned PID has.
        QCOMPARE_LT(pid.gain, physicalPid(*base_->pidGains, *base_).gain / 2);
        QCOMPARE_LT(robustnessUnder(*study, runOptionsOf(*study, study->settings))->margins.sensitivityPeak,
                    1.8);
    }

    void aDerivativeThatDoesNothingIsLeftOut() {
        const auto study = studyOf(Texts{"plant.name=tank", "controller=pid"});
        const StandardPid pid = physicalPid(*study->pidGains, *study);
        QCOMPARE(pid.derivativeTime + pid.filterTime, 0.0);
        QVERIFY(describePid(*study->pidGains, *study).find("Td") == std::string::npos);
    }

    void aGainOfZeroIsRefused() {
        DL_VERIFY_CONTAINS(refusal([&] { studyWith({"pid.gain=0"}); }), "pid.gain: in the standard form");
    }
};

DL_TEST_SUITE(OwnPidTest)

} // namespace dl::test

#include "own_pid_test.moc"
