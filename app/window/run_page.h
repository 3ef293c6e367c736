#pragma once

#include "app/window/page.h"

class QLabel;

namespace dl {

class ConditionList;
class FigurePlot;
class TracePlot;

/// The plots of the training and of the run, or of its preview while no run is under way.
class RunPage : public Page {
    Q_OBJECT

public:
    explicit RunPage(const Context& context);

    TracePlot& plot() const { return *plot_; }

protected:
    void refresh() override;

private:
    /// What the lanes point into, beside the session's own trace.
    struct Sources {
        std::shared_ptr<const Trace> training;
        std::shared_ptr<const Preview> preview;
        std::shared_ptr<const Preview> ghost;
        bool presenting = false;
        bool ran = false;

        bool showsOnlyPreview() const { return preview && !ran; }

        bool operator==(const Sources&) const = default;
    };

    static Sources sourcesFor(const Context& context);
    /// Whether only the preview is new, and the last one has only just been painted.
    bool defersPreview(Sources next) const;
    void layOut(Sources sources);
    void presentSpoilers();
    void presentMeasures();
    void presentMarkers();
    void presentPasses();
    void followUnreachableParts();
    void followEndlessRun();

    TracePlot* plot_;
    ConditionList* spoilers_;
    QLabel* measures_;
    std::optional<Sources> sources_;
    QTimer previewPause_;
    FigurePlot* passes_;
    std::vector<double> passesShown_;
    std::vector<Interval> unreachable_;
    std::optional<std::size_t> markedEdits_;
    bool endless_ = false;
};

} // namespace dl
