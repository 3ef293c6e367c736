#include "core/control/export/pid_export.h"

#include "firmware_templates.h"

namespace dl {

void emitPid(CProgram& out, const PidGains& gains) {
    out.number("proportional", gains.proportional);
    out.number("integral", gains.integral, "for each step");
    out.number("derivative", gains.derivative, "on the reading's change in a step");
    out.number("smoothing", gains.smoothing, "of that change");
    out.number("setpoint_weight", gains.weight);
    out.addPart(c_template::pid_loop, {"float sum, slope, last_reading;", "short started;"});
}

} // namespace dl
