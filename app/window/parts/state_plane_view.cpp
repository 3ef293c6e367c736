#include "app/window/parts/state_plane_view.h"

#include "core/stability/proven_region.h"
#include "widgets/forms/buttons.h"
#include "widgets/plots/proof/state_plane_plot.h"

namespace dl {

StatePlaneView::StatePlaneView(const Context& context)
    : Page(context), plot_(new StatePlanePlot("State plane")) {
    stack(this, {plot_});
    connect(&context.checks, &Checks::changed, this, &StatePlaneView::invalidate);
}

void StatePlaneView::refresh() {
    constexpr std::size_t kPathSteps = 300;
    const std::shared_ptr<const StabilityMap> map = context().checks.map();
    if (!map || !map->analysis->region) {
        plot_->present(nullptr, {}, false);
        return;
    }
    if (std::exchange(analysis_, map->analysis) != map->analysis) {
        plane_ =
            std::make_shared<const StatePlane>(statePlaneOf(document().simulation().study(), *analysis_));
    }
    const Report& report = *context().checks.report();
    plot_->present(
        plane_, report.evaluation.layer ? report.evaluation.layer : analysis_->region->layerFor(report.strip),
        report.proof == Proof::Region);
    plot_->setPath(plane_->pathOf(document().session().trace, kPathSteps));
}

} // namespace dl
