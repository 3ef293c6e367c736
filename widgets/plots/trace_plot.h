// Traces on one time axis, with zoom, pan, two cursors that read every lane, and markers for edits. Training
// may precede step 0, on a scale of its own.
#pragma once

#include "widgets/plots/limit_lines.h"
#include "widgets/plots/trace_painting.h"

namespace dl {

struct TraceLane {
    QString title;
    QString unit;
    std::vector<TraceCurve> curves;
    const Trace* strip = nullptr;      ///< whose stability strip lies behind the curves
    Interval stripLimits;              ///< how far the axis follows that strip
    QString emptyStripLabel = "empty"; ///< for the steps on which the strip had no say
    const Trace* bandMiddle = nullptr; ///< whose first state a band lies about
    double band = 0;
    Interval expected{0.01, 1}; ///< the axis before there are steps
    bool keepsExpected = false; ///< so that a steady state's noise does not fill the lane
    bool logarithmic = false;
    bool counts = false; ///< such a lane is mostly blank, so the markers' labels go there
    double height = 1;
    bool onRequest = false;           ///< hidden until the context menu shows it
    std::vector<TraceCurve> training; ///< over the samples of a training history
    std::vector<LimitLine> limits;
};

/// The phase before step 0.
struct Prelude {
    std::size_t samples = 0; ///< 0: there is none
    std::size_t shown = 0;
    double share = 0.2; ///< its length on the axis, against that of the run
};

struct Marker {
    std::size_t step;
    QString label;
    Hue hue = Hue::Grey;
};

enum class Framing { Whole, Latest, Free };

struct TimeView {
    Framing framing = Framing::Whole;
    Interval steps{0, 1200};
};

class TracePlot : public Plot {
    Q_OBJECT

public:
    explicit TracePlot(const QString& name, QWidget* parent = nullptr);

    /// The traces must outlive the lanes.
    void setLanes(std::vector<TraceLane> lanes, const QString& timeLabel);
    void setMarkers(std::vector<Marker> markers) { markers_ = std::move(markers); }
    std::span<const Marker> markers() const { return markers_; }
    /// What is proven of the first lanes, one for each.
    void setBounds(std::vector<Interval> bounds);
    std::span<const Interval> bounds() const { return bounds_; }
    /// Labels the axis in seconds, or with 0 in steps. It takes effect with the next lanes.
    void setPeriod(double seconds) { period_ = seconds; }
    void setPrelude(Prelude prelude) { prelude_ = prelude; }
    const Prelude& prelude() const { return prelude_; }
    /// Written across the plots when they are not of a run, which are then tinted too.
    void setWatermark(const QString& text) { watermark_ = text; }
    const QString& watermark() const { return watermark_; }
    void setLaneShown(const QString& title, bool shown);
    /// The whole run is shown up to here, even before it gets there.
    void setPlannedEnd(std::size_t end) { plannedEnd_ = end; }
    std::size_t plannedEnd() const { return plannedEnd_; }
    /// Catches up with the traces.
    void refresh();

    const TimeView& view() const { return view_; }
    void setView(TimeView view);
    /// Undoes every zoom, in time and in value.
    void showWhole();

    QStringList laneTitles() const override;
    QSize minimumSizeHint() const override;

signals:
    void viewChanged();

protected:
    void compose() override;
    // In trace_plot_input.cpp.
    void wheelEvent(QWheelEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;
    void contextMenuEvent(QContextMenuEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseDoubleClickEvent(QMouseEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;
    void leaveEvent(QEvent* event) override;

private:
    struct ShownLane {
        const TraceLane* content;
        Lane lane;
        Lane training;                         ///< the same, with an unseen axis in samples
        std::vector<const TraceCurve*> curves; ///< those not hidden
    };

    bool isShown(const TraceLane& lane) const { return lane.onRequest == toggled_.contains(lane.title); }
    static QString nameOf(const TraceLane& lane, const TraceCurve& curve) {
        return lane.title + '\n' + curve.stroke.label;
    }
    void composeLane(const TraceLane& content, bool last, bool alone);
    /// None, or a lower and an upper one.
    std::vector<double> boundsOf(const TraceLane& content) const;
    void paintPhases(QCPPainter& painter, const Lane& lane, bool labelled) const;
    void paintTrainingLabel(QCPPainter& painter, const Lane& lane) const;
    const ShownLane* laneAt(QPointF place) const;
    void zoomValues(const ShownLane& shown, double factor, double aroundPixel);
    void toggle(const QString& name);
    QString timeText(double steps) const;
    Interval heldSteps() const;
    void zoom(double factor, double around);
    void pan(double steps);
    void fitValues(const ShownLane& shown);
    void readValues(const ShownLane& shown);
    void paintMarkers(QCPPainter& painter, const Lane& lane, bool labelled) const;
    std::optional<std::size_t> cursorStep() const;

    std::vector<TraceLane> lanes_;
    std::vector<ShownLane> shown_;
    std::vector<Marker> markers_;
    std::vector<Interval> bounds_;
    QString timeLabel_;
    std::size_t plannedEnd_ = 0;
    TimeView view_;
    std::optional<double> cursor_;      ///< in pixels
    std::optional<std::size_t> anchor_; ///< the step of the second cursor
    QPointF dragFrom_;
    bool dragged_ = false;
    double period_ = 0;
    Prelude prelude_;
    double preludeSteps_ = 0; ///< its length on the axis
    QString watermark_;
    QSet<QString> toggled_;           ///< lanes and curves, by name
    QHash<QString, QCPRange> zoomed_; ///< the lanes whose values the user has zoomed, by title
};

} // namespace dl
