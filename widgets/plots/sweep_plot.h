#pragma once

#include "core/exploration/sweep.h"
#include "widgets/plots/plot.h"

namespace dl {

/// The settled error over a sweep: a curve with its spread for one setting, a heat map for two.
class SweepPlot : public Plot {
    Q_OBJECT

public:
    explicit SweepPlot(const QString& name, QWidget* parent = nullptr);

    void present(Sweep sweep);
    const Sweep& sweep() const { return sweep_; }
    /// The middle of a point's place in the widget.
    QPoint positionOf(std::size_t point) const;

signals:
    void pointPicked(std::size_t point);

protected:
    void compose() override;
    void mousePressEvent(QMouseEvent* event) override;

private:
    void composeCurve();
    void composeHeatMap();
    void paintCells(QCPPainter& painter) const;
    std::size_t rows() const { return sweep_.axes.size() > 1 ? sweep_.axes[1].values.size() : 1; }

    Sweep sweep_;
    Lane lane_;
};

} // namespace dl
