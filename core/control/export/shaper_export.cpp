#include "core/control/export/export_plan.h"
#include "core/control/shapers/local_shaper.h"
#include "core/control/shapers/model_shaper.h"
#include "firmware_templates.h"

namespace dl {

void LocalShaper::emitC(CProgram& out) const {
    const std::size_t states = steadyState(0).size();
    CRows steady;
    for (std::size_t axis = 0; axis < states; ++axis) {
        steady.push_back({steadyState(0)[axis], steadyState(1)[axis] - steadyState(0)[axis]});
    }
    out.table("steady_state", steady, 2, "The reference without shaping, on (1, target).");
    out.list("shaper_limits", std::array{inputRange().lower, inputRange().upper});
    CRows anchors;
    CRows inputs;
    CRows moves;
    for (const LocalLaw& law : laws()) {
        anchors.push_back(cRow(law.anchor));
        inputs.push_back(cRow(joined(law.input, State{law.inputPerTarget})));
        for (std::size_t axis = 0; axis < states; ++axis) {
            moves.push_back(cRow(joined(law.drift[axis], State{law.direction[axis]})));
        }
    }
    out.whole("LAWS", anchors.size());
    out.table("law_anchors", anchors, states, "The state about which each local law was fitted.");
    out.table("law_inputs", inputs, states + 2, "Its input, on (1, state, target).");
    out.table("law_moves", moves, states + 2, "Each axis of its next state, on (1, state, input).");
    out.addPart(c_template::local_shaper);
}

void ModelShaper::emitC(CProgram& out) const {
    const ModelState gain = law_.gain();
    out.list("feedback", std::span(gain).first(law_.model().linear().order), "the shaper's gain on z");
    out.list("curved_limits", std::array{law_.curvedLimits().lower, law_.curvedLimits().upper});
    out.addPart(c_template::model_shaper);
}

} // namespace dl
