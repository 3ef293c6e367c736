#pragma once

#include "core/exploration/searches/sweep.h"
#include "widgets/plots/plot.h"

namespace dl {

/// What a sweep can be drawn by.
struct Measure {
    const char* name;
    const char* unit;
    double (*of)(const Metrics&);
};

std::span<const Measure> sweepMeasures();

/// A measure over a sweep: a curve with its spread for one setting, a heat map for two.
class SweepPlot : public Plot {
    Q_OBJECT

public:
    explicit SweepPlot(const QString& name, QWidget* parent = nullptr);

    void present(Sweep sweep);
    void setMeasure(const Measure& measure);
    /// How strongly a point of the heat map is shaded: from 0 for the worst to 1 for the best.
    double goodnessOf(std::size_t point) const;
    const Sweep& sweep() const { return sweep_; }
    /// The middle of a point's place in the widget.
    QPoint positionOf(std::size_t point) const;

signals:
    void pointPicked(std::size_t point);

protected:
    void compose() override;
    void mousePressEvent(QMouseEvent* event) override;

private:
    /// Infinite for a run that diverged or did not show the measure.
    double valueOf(const Outcome& outcome) const;
    double medianOf(const SweepPoint& point) const;
    void composeCurve();
    void composeHeatMap();
    void paintCells(QCPPainter& painter) const;
    std::size_t rows() const { return sweep_.axes.size() > 1 ? sweep_.axes[1].values.size() : 1; }

    Sweep sweep_;
    Measure measure_ = sweepMeasures().front();
    Interval medians_;
    Lane lane_;
};

} // namespace dl
