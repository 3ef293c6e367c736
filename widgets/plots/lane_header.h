#pragma once

#include <qcustomplot.h>

namespace dl {

struct LegendEntry {
    QString label;
    QPen line = Qt::NoPen;
    QBrush area = Qt::NoBrush;
    QCPScatterStyle mark = {};
    /// The reading under the cursor. When present, even if empty, room is kept for it.
    std::optional<QString> value = std::nullopt;
};

/// A plot's title and legend in a line above it, where they cover no curve.
class LaneHeader : public QCPLayoutElement {
public:
    LaneHeader(QCustomPlot* plot, QString title, const QFont& font, const QColor& ink);

    const QString& title() const { return title_; }
    void add(LegendEntry entry) { entries_.push_back(std::move(entry)); }
    void setValue(std::size_t entry, const QString& value) { entries_[entry].value = value; }
    const LegendEntry& entry(std::size_t index) const { return entries_[index]; }
    std::size_t size() const { return entries_.size(); }
    /// Shown at the right end, when there is room.
    const QString& remark() const { return remark_; }
    void setRemark(const QString& remark) { remark_ = remark; }

    QSize minimumOuterSizeHint() const override;
    QSize maximumOuterSizeHint() const override { return {QWIDGETSIZE_MAX, minimumOuterSizeHint().height()}; }

protected:
    void draw(QCPPainter* painter) override;

private:
    /// Where each entry starts, and last where the entries end.
    std::vector<QPointF> flow() const;
    double labelWidth(std::size_t entry) const;

    QString title_;
    QString remark_;
    QFont font_;
    QFont titleFont_;
    QColor ink_;
    double lineHeight_;
    double titleWidth_;
    std::vector<LegendEntry> entries_;
    mutable std::vector<double> labelWidths_;
};

} // namespace dl
