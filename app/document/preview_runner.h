// What the Run tab shows beside the run: the training that led up to it, and a preview of the run to come.
#pragma once

#include "app/document/document.h"

namespace dl {

/// A whole run under some settings, computed ahead.
struct PreviewRun {
    std::shared_ptr<const Study> study;
    Simulation run; ///< at its end
    Trace trace;
    Metrics metrics;
    bool diverged = false;
    double band = 0; ///< how far learning can move the tracked signal; 0 where there is none to show
    std::shared_ptr<const Trace> unlearned; ///< that signal without learning, where there is a band
};

/// How many samples a replay has shown at that share of its time. It starts slowly, since the first ones
/// teach most.
inline std::size_t replayedSamples(double share, std::size_t samples) {
    return std::min(samples,
                    1 + static_cast<std::size_t>(std::pow(share, 2.5) * static_cast<double>(samples)));
}

class PreviewRunner : public QObject {
    Q_OBJECT

public:
    /// A preview stops here, however long the run.
    static constexpr std::size_t kMostSteps = 20'000;

    explicit PreviewRunner(Document& document);

    /// Null while it is being computed.
    const std::shared_ptr<const Trace>& training() const { return training_; }

    /// Whether no run is under way, and none has finished under the present settings.
    bool wantsPreview() const;
    /// The latest, which may be of older settings. Null when there is none of these signals.
    const std::shared_ptr<const PreviewRun>& preview() const { return preview_; }
    bool isCurrent() const {
        return preview_ && preview_->study->settings == document_.settings() && !document_.isTraining();
    }
    bool isComputing() const { return previewJob_.isBusy(); }
    /// The one from before the latest edit, or before the whole of a drag.
    const std::shared_ptr<const PreviewRun>& ghost() const { return ghost_; }

signals:
    void changed();

private:
    void update();
    void startPreview();
    void recallTraining();
    void take(PreviewRun preview, Gesture gesture);

    Document& document_;
    std::shared_ptr<const TrainingSet> recalled_;
    std::shared_ptr<const Trace> training_;
    std::optional<Settings> ranUnder_;
    std::optional<Settings> refused_;
    std::shared_ptr<const PreviewRun> preview_;
    std::shared_ptr<const PreviewRun> ghost_;
    Gesture gesture_ = Gesture::None;
    Job trainingJob_;
    Job previewJob_;
};

} // namespace dl
