#include "core/control/export/pid_export.h"

#include "firmware_templates.h"

namespace dl {

void emitPid(CProgram& out, const PidGains& gains, const SteadyInputs& steady) {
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

} // namespace dl
