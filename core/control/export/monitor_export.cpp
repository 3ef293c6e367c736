#include "core/control/export/export_plan.h"
#include "core/control/monitors/learning_monitor.h"
#include "firmware_templates.h"

namespace dl {

void LearningMonitor::emitC(CProgram& out, const KernelSum& kernels, const ExportPlan& plan) const {
    const bool monitored = plan.learning.monitored && plan.learning.mode != LearningMode::Frozen;
    out.whole("MONITORED", monitored ? 1 : 0, "whether learning must earn its place");
    out.whole("EXPORTED_WERE_LEARNED", untaught_.empty() && taught_ ? 1 : 0,
              "whether the exported weights must do so too");
    out.count("SHORTEST_PASS", meter_.shortest());
    out.addPart(
        c_template::learning_monitor,
        {"float best" + cLength(monitored ? kernels.capacity() : 1) + "; /* of `learned` so far */",
         "float usual_error, last_error, least_error, error_limit, unexplained;",
         "float pass_errors, most_errors, highest_target;",
         "uint32_t pass_steps, last_length, longest_pass, steps_to_repeat, since_highest, last_cycle;",
         "short doubt, passes_left, taught, disturbed, pass_kind, moved_in_pass, near_highest;"});
}

} // namespace dl
