// A PID on the tracked reading.
#include "core/control/export/c_text.h"
#include "core/control/laws/baseline.h"
#include "core/control/laws/law_kinds.h"
#include "firmware_templates.h"

namespace dl {
namespace {

class PidLaw final : public Baseline {
public:
    explicit PidLaw(const LawParts& parts) : Baseline(parts), pid_(parts.pid), limits_(parts.inputLimits) {}
    std::unique_ptr<Law> clone() const override { return std::make_unique<PidLaw>(*this); }

    void followManual(double input) override { pid_.backCalculate(input); }
    void restart() override { pid_.restart(); }
    void startBumpless(const Handover& handover, const Tuning& /*tuning*/) override {
        pid_.startBumpless(handover.input);
    }

    bool needsReference() const override { return showsBounds(); }
    bool integrates() const override { return true; }
    std::optional<PidGains> pidGains() const override { return pid_.gains(); }

    LinearLaw linearise(const LinearShaper& /*shaper*/, const Learning& /*learning*/) const override {
        return [gains = pid_.gains()](const Frequency& frequency, Complex input,
                                      const EstimatePhasors& estimate, Complex target) {
            const Complex slope = (1 - gains.smoothing) * frequency.difference() *
                                  reciprocal(1.0 - gains.smoothing * std::conj(frequency.z));
            const Complex miss = input + (gains.proportional + gains.derivative * slope) * estimate.reading -
                                 gains.proportional * gains.weight * target;
            return gains.integral == 0
                       ? miss
                       : frequency.difference() * miss + gains.integral * (estimate.reading - target);
        };
    }
    void serialize(Archive& archive) override { pid_.serialize(archive); }

    /// The whole way from the readings to the input, since a PID needs no shaper.
    void emitC(CProgram& out, const ExportPlan& /*plan*/) const override {
        const PidGains& gains = pid_.gains();
        const SteadyInputs& steady = pid_.steadyInputs();
        out.number("proportional", gains.proportional);
        out.number("integral", gains.integral, "for each step");
        out.number("derivative", gains.derivative, "on the reading's change in a step");
        out.number("smoothing", gains.smoothing, "of that change");
        out.number("setpoint_weight", gains.weight);
        out.whole("STEADY_SEGMENTS", steady.inputs.size() - 1);
        out.number("lowest_level", steady.levels.lower);
        out.number("level_range", steady.levels.width());
        out.list("steady_inputs", steady.inputs, "What holds the plant at evenly spaced levels.");
        out.addPart(c_template::pid_loop, {"float sum, slope, last_reading;", "short started;"});
    }

private:
    double inputFor(const LawInput& input, const Decision& /*bounds*/) override {
        return pid_.step(input.estimate.reading, input.target,
                         {limits_.clamp(input.reach.lower), limits_.clamp(input.reach.upper)});
    }

    Pid pid_;
    Interval limits_;
};

} // namespace

std::unique_ptr<Law> pidLaw(const LawParts& parts) {
    return std::make_unique<PidLaw>(parts);
}

} // namespace dl
