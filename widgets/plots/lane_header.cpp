#include "widgets/plots/lane_header.h"

#include "widgets/look/symbol_text.h"

namespace dl {
namespace {

// In line heights.
constexpr double kHeaderInset = 0.5;
constexpr double kSwatch = 1.3;
constexpr double kEntryGap = 0.7;
constexpr double kValueRoom = 3.3;

} // namespace

LaneHeader::LaneHeader(QCustomPlot* plot, QString title, const QFont& font, const QColor& ink)
    : QCPLayoutElement(plot), title_(std::move(title)), font_(font), titleFont_(font), ink_(ink),
      lineHeight_(QFontMetricsF(font).height() + 1) {
    titleFont_.setBold(true);
    titleWidth_ = symbolTextWidth(titleFont_, title_);
}

double LaneHeader::labelWidth(std::size_t entry) const {
    while (labelWidths_.size() <= entry) {
        labelWidths_.push_back(symbolTextWidth(font_, entries_[labelWidths_.size()].label));
    }
    return labelWidths_[entry];
}

std::vector<QPointF> LaneHeader::flow() const {
    const double inset = kHeaderInset * lineHeight_;
    QPointF next(inset + titleWidth_ + (title_.isEmpty() ? 0 : lineHeight_), 0);
    std::vector<QPointF> places;
    for (std::size_t entry = 0; entry < entries_.size(); ++entry) {
        const double width =
            labelWidth(entry) + (kSwatch + (entries_[entry].value ? kValueRoom : 0)) * lineHeight_;
        if (next.x() > inset && next.x() + width > mParentPlot->viewport().width() - inset) {
            next = {inset, next.y() + lineHeight_};
        }
        places.push_back(next);
        next.rx() += width + kEntryGap * lineHeight_;
    }
    places.push_back(next);
    return places;
}

QSize LaneHeader::minimumOuterSizeHint() const {
    return {1, qCeil(flow().back().y() + 1.2 * lineHeight_)};
}

void LaneHeader::draw(QCPPainter* painter) {
    const QPointF origin(mOuterRect.left(), mOuterRect.top() + 0.2 * lineHeight_);
    const QPointF baseline(0, QFontMetricsF(font_).ascent());
    painter->setAntialiasing(true);
    painter->setPen(ink_);
    painter->setFont(titleFont_);
    drawSymbolText(*painter, origin + baseline + QPointF(kHeaderInset * lineHeight_, 0), title_);

    painter->setFont(font_);
    const std::vector<QPointF> places = flow();
    for (std::size_t index = 0; index < entries_.size(); ++index) {
        const LegendEntry& entry = entries_[index];
        const QPointF corner = origin + places[index];
        const QRectF swatch(corner + QPointF(0, 0.15 * lineHeight_),
                            QSizeF(1.05 * lineHeight_, 0.65 * lineHeight_));
        painter->fillRect(swatch, entry.area);
        painter->setPen(entry.line);
        painter->drawLine(QLineF(swatch.left(), swatch.center().y(), swatch.right(), swatch.center().y()));
        entry.mark.applyTo(painter, entry.line);
        entry.mark.drawShape(painter, swatch.center());
        painter->setPen(ink_);
        drawSymbolText(*painter, corner + baseline + QPointF(kSwatch * lineHeight_, 0),
                       entry.label +
                           (entry.value && !entry.value->isEmpty() ? ": " + *entry.value : QString()));
    }
    if (const double left = mOuterRect.width() - symbolTextWidth(font_, remark_) - kHeaderInset * lineHeight_;
        left >= places.back().x()) {
        drawSymbolText(*painter, origin + baseline + QPointF(left, places.back().y()), remark_);
    }
}

} // namespace dl
