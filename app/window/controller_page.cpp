#include "app/window/controller_page.h"

#include "widgets/forms/buttons.h"
#include "widgets/plots/figure_plot.h"

namespace dl {

ControllerPage::ControllerPage(const Context& context)
    : Page(context), slice_(new FigurePlot("Learned controller")),
      dictionary_(new FigurePlot("Dictionary centres")) {
    stack(this, {slice_, dictionary_})->setSpacing(2);
    setLeastInterval(std::chrono::milliseconds(50));
    connect(&document(), &Document::settingsChanged, this, [this] {
        centresShown_.reset();
        invalidate();
    });
    connect(&document().playback(), &Playback::advanced, this, &ControllerPage::invalidate);
}

void ControllerPage::refresh() {
    const Simulation& simulation = document().simulation();
    const TrainingData& data = document().study().design().data();
    const ControllerSlice slice = sliceThroughState(simulation);
    slice_->present(sliceFigure(slice, data));
    const std::size_t centres = simulation.regulator().controller().function().size();
    if (std::exchange(centresShown_, centres) != centres) {
        dictionary_->present(dictionaryFigure(pictureDictionary(simulation, slice.state), data));
    }
}

} // namespace dl
