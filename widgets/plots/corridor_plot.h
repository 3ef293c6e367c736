#pragma once

#include "core/exploration/pictures/step_picture.h"
#include "widgets/plots/figure_plot.h"

namespace dl {

/// The response to a step of the target, inside the corridor that the requirements leave it. Dragging an edge
/// or a limit sets it, and a right click on one removes it.
class CorridorPlot : public FigurePlot {
    Q_OBJECT

public:
    explicit CorridorPlot(const QString& name);

    /// `sampleTime` is 0 without a clock.
    void present(Figure figure, const StepPlan& plan, double sampleTime, const Settings& settings);
    /// A pixel at which that edge can be taken, if it is shown.
    std::optional<QPoint> handleOf(Key key) const;

signals:
    /// An empty text asks for none.
    void edited(const QString& name, const QString& text);

protected:
    void compose() override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;

private:
    void redraw();
    void paintEdges(QCPPainter& painter) const;
    /// In pixels. An edge that is not required waits near the rim of the plot.
    std::optional<QLineF> edgeOf(Key key) const;
    std::optional<Key> edgeNear(QPointF pixel) const;
    double valueAt(Key key, QPointF pixel) const;

    Figure figure_; ///< without the corridor
    StepPlan plan_;
    double sampleTime_ = 0;
    Settings settings_;
    Settings shown_; ///< those, with the edge that is being dragged
    std::optional<Key> dragged_;
    QPointF pressedAt_;
};

} // namespace dl
