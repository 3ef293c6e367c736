#include "app/document/preview_runner.h"

#include "core/exploration/learning_effect.h"
#include "core/exploration/pictures/training_history.h"

namespace dl {
namespace {

bool differsOnlyInStrip(const Study& first, const Study& second) {
    return first.law == second.law &&
           std::ranges::all_of(differingKeys(first.settings, second.settings),
                               [](Key key) { return key == Key::Sigma || key == Key::GammaDelta; });
}

PreviewRun previewOf(const std::shared_ptr<const Study>& study, const PreviewRun* earlier,
                     Progress& progress) {
    Session session(study);
    const Report report = reportSoFar(session.simulation, *study->analysis);
    const std::optional<double> band = report.bandIsWide ? std::nullopt : report.band;
    const std::size_t end = std::min(session.runLength(), PreviewRunner::kMostSteps);
    session.runTo(end, progress);
    PreviewRun preview{study, session.simulation, std::move(session.trace), session.simulation.metrics(),
                       session.simulation.diverged()};
    // The band is that of the first settings, on the plant as trained.
    if (band > 0.0 && session.simulation.edits().empty() && !session.simulation.plantChangedAt()) {
        preview.band = *band;
        preview.unlearned =
            earlier != nullptr && earlier->unlearned && differsOnlyInStrip(*earlier->study, *study)
                ? earlier->unlearned
                : std::make_shared<const Trace>(responseWithoutLearning(*study, end, progress));
    }
    return preview;
}

bool showSameSignals(const Study& first, const Study& second) {
    const auto hiddenStates = [](const Study& study) { return study.estimator->hiddenValues(); };
    return first.plant->name == second.plant->name &&
           first.settings.value(Key::DataFile) == second.settings.value(Key::DataFile) &&
           std::ranges::equal(first.data->states, second.data->states, {}, &Signal::name, &Signal::name) &&
           hiddenStates(first) == hiddenStates(second);
}

} // namespace

PreviewRunner::PreviewRunner(Document& document) : document_(document) {
    connect(&document, &Document::sessionReplaced, this, [this] {
        previewJob_.abandon();
        preview_.reset();
        ghost_.reset();
        update();
    });
    connect(&document, &Document::runReplaced, this, [this] {
        ranUnder_ = document_.session().settings;
        recallTraining();
        if (preview_ && !showSameSignals(*preview_->study, document_.study())) {
            preview_.reset();
            ghost_.reset();
        }
        startPreview();
    });
    connect(&document.playback(), &Playback::advanced, this, [this] {
        if (!document_.playback().canGoOn()) {
            ranUnder_ = document_.session().settings;
        }
    });
    connect(&document, &Document::settingsChanged, this, &PreviewRunner::update);
    connect(&document.playback(), &Playback::runningChanged, this, &PreviewRunner::update);
    connect(&previewJob_, &Job::failed, this, [this] {
        refused_ = document_.settings();
        emit changed();
    });
}

bool PreviewRunner::wantsPreview() const {
    if (!document_.isReady() || document_.playback().isRunning()) {
        return false;
    }
    const auto steers = [](Key key) { return setting(key).stage != Stage::Nothing; };
    return document_.simulation().steps() == 0 ||
           (!document_.playback().canGoOn() && ranUnder_ &&
            std::ranges::any_of(differingKeys(*ranUnder_, document_.settings()), steers));
}

void PreviewRunner::update() {
    startPreview();
    emit changed();
}

void PreviewRunner::startPreview() {
    // One at a time and each to its end, or a quick drag would never see any.
    const bool due = wantsPreview() && !document_.isTraining() && !previewJob_.isBusy() &&
                     refused_ != document_.settings();
    if (due && (!isCurrent() ||
                (preview_->study->data != document_.study().data && document_.settings().usesDataFile()))) {
        const bool built = document_.study().settings == document_.settings();
        previewJob_.start(
            {},
            [setup = document_.setup(), built, earlier = preview_](Progress& progress) {
                return previewOf(built ? setup.base
                                       : buildStudy(setup.settings, setup.makePlant, progress, setup.cache),
                                 earlier.get(), progress);
            },
            [this, gesture = document_.lastGesture()](PreviewRun preview) {
                take(std::move(preview), gesture);
            });
    }
}

void PreviewRunner::take(PreviewRun preview, Gesture gesture) {
    if (showSameSignals(*preview.study, document_.study())) {
        if (std::exchange(gesture_, gesture) != gesture || gesture == Gesture::None) {
            ghost_ = preview_;
        }
        preview_ = std::make_shared<const PreviewRun>(std::move(preview));
    } else if (preview.study->settings == document_.settings()) {
        // The next run will have other signals than these plots.
        refused_ = document_.settings();
    }
    update();
}

void PreviewRunner::recallTraining() {
    if (std::exchange(recalled_, document_.study().trained.trainingSet) ==
        document_.study().trained.trainingSet) {
        return;
    }
    training_.reset();
    trainingJob_.start(
        {}, [study = document_.study()](Progress& progress) { return trainingHistory(study, progress); },
        [this](Trace history) {
            training_ = std::make_shared<const Trace>(std::move(history));
            emit changed();
        });
}

} // namespace dl
