#pragma once

#include "core/plant/profile.h"
#include "widgets/plots/plot.h"

namespace dl {

/// A profile whose points can be dragged. A double click adds one, and a right click removes one.
class ProfilePlot : public Plot {
    Q_OBJECT

public:
    /// `values` is a range that the view holds in any case.
    ProfilePlot(QString timeLabel, QString valueLabel, Interval values);

    /// `unreachable` are times.
    void present(Profile profile, std::vector<Interval> unreachable);

signals:
    void edited(const dl::Profile& profile);

protected:
    void compose() override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;
    void mouseDoubleClickEvent(QMouseEvent* event) override;

private:
    std::optional<std::size_t> pointNear(QPointF pixel) const;
    /// Rounded to about a pixel.
    ProfilePoint pointAt(QPointF pixel) const;
    void propose(const Profile& profile);

    QString timeLabel_;
    QString valueLabel_;
    Interval values_;
    Profile profile_;
    std::vector<Interval> unreachable_;
    Lane lane_;
    Interval timesShown_;
    Interval valuesShown_;
    std::optional<std::size_t> dragged_;
};

} // namespace dl
