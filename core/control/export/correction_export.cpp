#include "core/control/export/export_plan.h"
#include "core/control/laws/correction.h"
#include "firmware_templates.h"

namespace dl {

void Correction::emitC(CProgram& out, const ExportPlan& plan) const {
    monitor_.emitC(out, kernels_, plan);
    out.whole("FILTER", error_.size, "the observer's states and its load");
    out.whole("MOVING_STEPS", movingSteps_, "for which it learns after the target has moved");
    CRows filter;
    for (std::size_t row = 0; row < error_.size; ++row) {
        filter.push_back(
            cRow(joined(std::span(error_.transition[row]).first(error_.size), State{error_.input[row]})));
    }
    out.table("error_dynamics", filter, error_.size + 1,
              "The observer's error, on (its last value, a force that it does not know of).");
    out.number("relaxation", relaxation_);
    out.number("kernel_width", kernels_.width());
    out.number("rest_rate", restRate_);
    out.number("first_median_miss", kFirstMedianMiss);
    out.number("moving_rate", movingRate_);
    out.addPart(c_template::correction,
                {"float filtered" + cLength(kernels_.capacity()) + cLength(error_.size) +
                     "; /* each kernel through the observer */",
                 "float steady_load, steady_correction, median_miss, lagged_state[2];",
                 "int32_t steps_left, load_steps_left;"});
}

} // namespace dl
