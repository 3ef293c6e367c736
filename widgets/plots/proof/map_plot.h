#pragma once

#include "core/stability/map.h"
#include "widgets/forms/editors.h"
#include "widgets/plots/plot.h"

namespace dl {

/// The verdict over the σ–γ_Δ plane, with the tuning in force as a point to drag.
class MapPlot : public Plot {
    Q_OBJECT

public:
    explicit MapPlot(const QString& name, QWidget* parent = nullptr);

    /// A null map shows nothing. A map that does not `apply` to the run is drawn faint.
    void present(std::shared_ptr<const StabilityMap> map, StripTuning current, bool applies);

signals:
    void tuningPicked(dl::StripTuning strip, dl::Gesture gesture);

protected:
    void compose() override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void leaveEvent(QEvent* event) override;
    void resizeEvent(QResizeEvent* event) override;

private:
    /// A low map has no room for its legend.
    bool isRoomy() const;
    QBrush brushOf(Verdict verdict) const;
    void paintAreas(QCPPainter& painter) const;
    void paintPoint(QCPPainter& painter) const;
    StripTuning tuningAt(QPointF position) const;

    std::shared_ptr<const StabilityMap> map_;
    StripTuning current_;
    bool applies_ = true;
    bool roomy_ = true;
    std::optional<StripTuning> hovered_;
    Lane lane_;
    Gesture gesture_ = Gesture::None;
};

} // namespace dl
