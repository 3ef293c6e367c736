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
    connect(&document().playback(), &Playback::trainingMoved, this, &ControllerPage::invalidate);
    connect(&document().playback(), &Playback::advanced, this, &ControllerPage::invalidate);
}

void ControllerPage::refresh() {
    const Simulation& simulation = document().simulation();
    const TrainingData& data = document().study().design().data();
    if (const std::optional<double> share = document().playback().trainingShare();
        share && context().outlook.training()) {
        const Trace& history = *context().outlook.training();
        const std::size_t samples = replayedSamples(*share, history.end());
        const ControllerSlice slice = sliceInTraining(simulation, history, samples);
        Figure figure = sliceFigure(slice, data);
        figure.title = "The envelope after " + QString::number(samples) + " samples";
        slice_->present(figure);
        dictionary_->present(dictionaryFigure(
            pictureDictionary(simulation, slice.state, samples,
                              static_cast<std::size_t>(history.value({Series::Dictionary}, samples - 1))),
            data));
        centresShown_.reset();
        return;
    }
    const ControllerSlice slice = sliceThroughState(simulation);
    slice_->present(sliceFigure(slice, data));
    const std::size_t centres = simulation.regulator().law().kernels().size();
    if (std::exchange(centresShown_, centres) != centres) {
        dictionary_->present(dictionaryFigure(pictureDictionary(simulation, slice.state), data));
    }
}

} // namespace dl
