#include "app/window/check_pages.h"

#include "widgets/forms/buttons.h"
#include "widgets/look/symbol_text.h"
#include "widgets/panels/plant_drawing.h"
#include "widgets/panels/verdict_panel.h"
#include "widgets/plots/map_plot.h"

namespace dl {

VerdictPage::VerdictPage(const Context& context) : Page(context), panel_(new VerdictPanel) {
    stack(this, {panel_});
    connect(&context.checks, &Checks::changed, this, &VerdictPage::invalidate);
}

void VerdictPage::refresh() {
    if (const std::optional<Report>& report = context().checks.report()) {
        panel_->present(*report);
    } else {
        panel_->presentWaiting();
    }
}

MapPage::MapPage(const Context& context, const QString& name) : Page(context), plot_(new MapPlot(name)) {
    stack(this, {plot_});
    connect(&context.checks, &Checks::changed, this, &MapPage::invalidate);
    connect(plot_, &MapPlot::tuningPicked, this, [this](StripTuning strip, Gesture gesture) {
        document().edit(
            document().settings().with(Key::Sigma, strip.sigma).with(Key::GammaDelta, strip.gammaDelta),
            "Move the point on the map", {gesture});
    });
}

void MapPage::refresh() {
    const std::optional<Report>& report = context().checks.report();
    plot_->present(context().checks.map(), report ? report->strip : StripTuning(),
                   report && !report->overruled);
}

PlantPage::PlantPage(const Context& context) : Page(context), drawing_(new PlantDrawing) {
    stack(this, {drawing_});
    connect(&document(), &Document::settingsChanged, this, &PlantPage::invalidate);
    connect(&document().playback(), &Playback::advanced, this, &PlantPage::invalidate);
}

void PlantPage::refresh() {
    const Study& study = document().study();
    const Simulation& simulation = document().simulation();
    const Trace& trace = document().session().trace;
    const Calibration& calibration = study.design().calibration();
    PlantScene scene{.plant = study.plant->name,
                     .state = simulation.state(),
                     .tracked = study.tracked(),
                     .target =
                         simulation.options().target.at(std::max<std::size_t>(simulation.steps(), 1) - 1)};
    if (!trace.empty()) {
        scene.inputShare = (trace.value({Series::Input}, trace.end() - 1) - calibration.inputLimits.lower) /
                           calibration.inputLimits.width();
    }
    for (std::size_t state = 0; state < calibration.states(); ++state) {
        scene.stateNames << qText(study.data->states[state].name);
        scene.ranges.push_back(
            calibration.scaling.states[state].physical(study.design().stateRanges()[state]));
    }
    drawing_->present(std::move(scene));
}

} // namespace dl
