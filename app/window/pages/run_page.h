#pragma once

#include "app/window/pages/page.h"

class QLabel;

namespace dl {

class ConditionList;
class FigurePlot;
class LearningLine;
class TracePlot;

/// The plots of the training and of the run, or of its preview while no run is under way.
class RunPage : public Page {
    Q_OBJECT

public:
    explicit RunPage(const Context& context);

    TracePlot& plot() const { return *plot_; }
    /// The plots that a lesson's step speaks of, which presentation mode would otherwise leave out.
    void setCitedPlots(std::vector<Series> cited);

protected:
    void refresh() override;

private:
    /// What the lanes point into, beside the session's own trace.
    struct Sources {
        std::shared_ptr<const Trace> training;
        std::shared_ptr<const PreviewRun> preview;
        std::shared_ptr<const PreviewRun> ghost;
        bool presenting = false;
        bool ran = false;
        std::vector<Series> cited;
        Interval trip; ///< a rig's limits are drawn, and their edit brings no new preview

        bool showsOnlyPreview() const { return preview && !ran; }

        bool operator==(const Sources&) const = default;
    };

    Sources presentSources() const;
    /// Whether only the preview is new, and the last one has only just been painted.
    bool defersPreview(Sources next) const;
    /// The preview's or the session's; null before its first step.
    const Simulation* shownRun() const;
    void layOut(Sources sources);
    void presentSpoilers();
    void presentMeasures();
    void presentMarkers();
    void presentPasses();
    void followUnreachableParts();
    void followRunLength();

    TracePlot* plot_;
    ConditionList* spoilers_;
    QLabel* measures_;
    LearningLine* learning_;
    std::optional<Sources> sources_;
    QTimer previewPause_;
    FigurePlot* passes_;
    std::vector<double> passesShown_;
    std::vector<Interval> unreachable_;
    std::optional<std::size_t> markedEdits_;
    std::optional<std::size_t> markedPause_;
    std::vector<Series> cited_;
    bool endless_ = false;
};

} // namespace dl
