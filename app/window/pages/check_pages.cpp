#include "app/window/pages/check_pages.h"

#include "widgets/forms/buttons.h"
#include "widgets/look/symbol_text.h"
#include "widgets/panels/plant_drawing.h"
#include "widgets/panels/verdict_panel.h"
#include "widgets/plots/proof/map_plot.h"

#include <QLabel>

namespace dl {
namespace {

constexpr const char* kNotOfRig = "Of the simulation, <b>not of the rig</b>";

} // namespace

VerdictPage::VerdictPage(const Context& context)
    : Page(context), subject_(wrappingLabel()), panel_(new VerdictPanel) {
    subject_->setObjectName("subject of the checks");
    subject_->setContentsMargins(8, 2, 6, 2);
    stack(this, {subject_, panel_})->setStretch(1, 1);
    connect(&context.checks, &Checks::rigChanged, this, &VerdictPage::invalidate);
    connect(panel_, &VerdictPanel::fixWanted, this, context.mend);
    connect(&context.checks, &Checks::changed, this, &VerdictPage::invalidate);
}

void VerdictPage::refresh() {
    const Checks& checks = context().checks;
    const bool ofRig = checks.isRigInView() && checks.rigReport();
    subject_->setText(ofRig ? "Of the run on the rig" : kNotOfRig);
    subject_->setVisible(checks.isRigInView());
    if (const std::optional<Report>& report = ofRig ? checks.rigReport() : checks.report()) {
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

PlantPage::PlantPage(const Context& context)
    : Page(context), subject_(wrappingLabel()), drawing_(new PlantDrawing) {
    subject_->setText(kNotOfRig);
    subject_->setContentsMargins(8, 2, 6, 2);
    stack(this, {subject_, drawing_})->setStretch(1, 1);
    connect(&context.checks, &Checks::rigChanged, this, &PlantPage::invalidate);
    connect(&document().playback(), &Playback::trainingMoved, this, &PlantPage::invalidate);
    connect(&document(), &Document::settingsChanged, this, &PlantPage::invalidate);
    connect(&document().playback(), &Playback::advanced, this, &PlantPage::invalidate);
}

void PlantPage::refresh() {
    const Study& study = document().study();
    const Simulation& simulation = document().simulation();
    subject_->setVisible(context().checks.isRigInView());
    const std::optional<double> replayed = document().playback().trainingShare();
    const bool training = replayed && context().previews.training();
    const Trace& trace = training ? *context().previews.training() : document().session().trace;
    const std::size_t end = training ? replayedSamples(*replayed, trace.end()) : trace.end();
    const auto inputShareAt = [&, limits = study.calibration().inputLimits](std::size_t step) {
        return (trace.value({Series::Input}, step) - limits.lower) / limits.width();
    };
    PlantScene scene{.plant = study.plant->name,
                     .state = simulation.state(),
                     .constants = simulation.options().plant.constants,
                     .tracked = study.wiring.sensors[study.tracked % study.wiring.sensors.size()],
                     .target =
                         simulation.options().target.at(std::max<std::size_t>(simulation.steps(), 1) - 1)};
    if (end > trace.begin()) {
        // As the legends read. States without a sensor are the simulation's.
        for (std::size_t sensor = 0; sensor < std::min(study.wiring.sensors.size(), trace.states());
             ++sensor) {
            scene.state[study.wiring.sensors[sensor]] = trace.value({Series::State, sensor}, end - 1);
        }
        if (!training && end > trace.begin() + 1) {
            scene.target = trace.value({Series::Target}, end - 2);
        }
        scene.inputShare = inputShareAt(end - 1);
        scene.disturbances = trace.record(end - 1).disturbances;
    }
    for (std::size_t state = 0; state < scene.state.size(); ++state) {
        const std::size_t sensor =
            std::ranges::find(study.wiring.sensors, state) - study.wiring.sensors.begin();
        scene.stateNames << qText(study.plant->states[state].name);
        // A state with no sensor has no record, and borrows the tracked one's range.
        scene.ranges.push_back(
            study.signalRanges[sensor < study.wiring.sensors.size() ? sensor : study.tracked]);
    }
    for (std::size_t step = end; step > trace.begin() && end - step < study.wiring.delay; --step) {
        scene.delayBuffer.push_back(inputShareAt(step - 1));
    }
    scene.delayBuffer.resize(study.wiring.delay, 0.5);
    scene.phase = static_cast<double>(end);
    drawing_->present(std::move(scene));
}

} // namespace dl
