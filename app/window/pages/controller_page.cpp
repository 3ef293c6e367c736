#include "app/window/pages/controller_page.h"

#include "core/method/3_1_kernel_sum.h"
#include "widgets/forms/buttons.h"
#include "widgets/plots/figure_plot.h"

namespace dl {

ControllerPage::ControllerPage(const Context& context)
    : Page(context), slice_(new FigurePlot("Learned controller")),
      correction_(new FigurePlot("Learned force")), dictionary_(new FigurePlot("Dictionary centres")) {
    QPushButton* forget =
        makeButton("Forget what was learned",
                   "Drops what the kernels have learned in this run and on a rig. The training stays.");
    QPushButton* retrain = makeButton("Retrain from this run",
                                      "Takes the samples of this run as the record, and trains on them.");
    QVBoxLayout* column =
        stack(this, {inRow({slice_, correction_}), dictionary_, inRow({forget, retrain, nullptr})});
    column->setSpacing(2);
    column->setStretch(0, 1);
    column->setStretch(1, 1);
    connect(forget, &QPushButton::clicked, &document(), &Document::forgetLearning);
    connect(retrain, &QPushButton::clicked, this,
            [this] { this->context().mend({.destination = Destination::TrainingOnRun}); });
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
    const TrainingData& data = simulation.study().trainingSet().data();
    presentCorrection();
    if (const std::optional<double> share = document().playback().trainingShare();
        share && context().previews.training()) {
        const Trace& history = *context().previews.training();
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

void ControllerPage::presentCorrection() {
    const Study& study = document().simulation().study();
    const bool learnsForce = study.law->traits().learnsCorrection;
    correction_->setVisible(learnsForce);
    correctionIsStale_ = correctionJob_.isBusy();
    if (!learnsForce || correctionIsStale_) {
        return;
    }
    correctionJob_.start(
        {},
        [run = document().session().withLearnedState()](Progress& progress) {
            return pictureCorrection(run, progress);
        },
        [this, data = study.data, tracked = study.tracked](const CorrectionPicture& picture) {
            correction_->present(correctionFigure(picture, data->states[tracked], data->input));
            if (correctionIsStale_) {
                invalidate();
            }
        });
}

} // namespace dl
