#include "core/loop/tracking.h"

namespace dl {

void TrackingMonitor::observe(const TrackingRule& rule, const TrialStep& step, bool targetMoved,
                              std::size_t standsFrom) {
    waited = rule.stepped && targetMoved ? 0 : waited + 1;
    if (waited < rule.patience) {
        return;
    }
    const Interval limits = rule.inputLimits;
    latest.endStep = step.step + 1;
    latest.steps += 1;
    latest.squaredErrors += std::pow((step.output - step.target) / rule.span, 2);
    latest.atLimit += Interval{limits.at(0.05), limits.at(0.95)}.contains(step.actuation.demand) ? 0 : 1;
    latest.stripActed +=
        step.actuation.action == StripAction::Acted || step.actuation.action == StripAction::Empty ? 1 : 0;
    if (latest.steps >= static_cast<double>(rule.batch)) {
        judged = judged.fails() && judged.endStep >= standsFrom ? judged : latest;
        latest = {};
    }
}

} // namespace dl
