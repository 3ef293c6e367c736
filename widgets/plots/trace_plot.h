// Traces on one time axis, with zoom, pan, a cursor that reads every lane, and markers for edits.
#pragma once

#include "widgets/plots/trace_painting.h"

namespace dl {

struct TraceLane {
    QString title;
    QString unit;
    std::vector<TraceCurve> curves;
    const Trace* strip = nullptr; ///< whose stability strip lies behind the curves
    Interval stripLimits;         ///< how far the axis follows that strip
    Interval expected{0.01, 1};   ///< the axis before there are steps
    bool keepsExpected = false;   ///< so that a steady state's noise does not fill the lane
    bool logarithmic = false;
    bool counts = false; ///< such a lane is mostly blank, so the markers' labels go there
    double height = 1;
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
    /// The whole run is shown up to here, even before it gets there.
    void setPlannedEnd(std::size_t end) { plannedEnd_ = end; }
    std::size_t plannedEnd() const { return plannedEnd_; }
    /// Catches up with the traces.
    void refresh();

    const TimeView& view() const { return view_; }
    void setView(TimeView view);

    QStringList laneTitles() const override;
    QSize minimumSizeHint() const override;

signals:
    void viewChanged();

protected:
    void compose() override;
    void wheelEvent(QWheelEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseDoubleClickEvent(QMouseEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;
    void leaveEvent(QEvent* event) override;

private:
    struct ShownLane {
        const TraceLane* content;
        Lane lane;
    };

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
    QString timeLabel_;
    std::size_t plannedEnd_ = 0;
    TimeView view_;
    std::optional<double> cursor_; ///< in pixels
    double dragFrom_ = 0;
};

} // namespace dl
