#include "widgets/plots/proof/map_plot.h"

#include "core/base/text.h"
#include "widgets/look/symbol_text.h"

namespace dl {

MapPlot::MapPlot(const QString& name, QWidget* parent) : Plot(name, parent) {
    setCursor(Qt::CrossCursor);
    setFocusPolicy(Qt::NoFocus);
}

void MapPlot::present(std::shared_ptr<const StabilityMap> map, StripTuning current, bool applies) {
    const bool sameAreas = map == map_ && applies == applies_;
    const bool samePoint = std::exchange(current_, current) == current;
    map_ = std::move(map);
    applies_ = applies;
    if (!sameAreas) {
        recompose();
    } else if (!samePoint) {
        replot(rpQueuedReplot);
    }
}

QBrush MapPlot::brushOf(Verdict verdict) const {
    const QColor colour = look().tint(applies_ ? hueOf(verdict) : Hue::Grey, look().dark ? 0.85 : 0.6);
    // Patterns as well as colours.
    return {colour, std::array{Qt::SolidPattern, Qt::Dense6Pattern, Qt::BDiagPattern,
                               Qt::DiagCrossPattern}[static_cast<std::size_t>(verdict)]};
}

void MapPlot::compose() {
    if (!map_) {
        return;
    }
    roomy_ = isRoomy();
    lane_ = addLane(applies_ ? QString() : "Void", "strip allowance σ", roomy_ ? "strip slope" : "slope");
    makeLogarithmic(lane_.x);
    lane_.x->setRange(map_->sigmas.lower, map_->sigmas.upper);
    lane_.y->setRange(map_->gammaDeltas.lower, map_->gammaDeltas.upper);
    for (const Verdict verdict :
         {Verdict::Guaranteed, Verdict::OperatingRegion, Verdict::Violated, Verdict::Undecided}) {
        if (roomy_) {
            lane_.header->add({.label = qText(nameOf(verdict)), .area = brushOf(verdict)});
        }
    }
    addPainting(lane_, [this](QCPPainter& painter) {
        paintAreas(painter);
        paintPoint(painter);
    });
}

bool MapPlot::isRoomy() const {
    return viewport().height() >= 10 * QFontMetrics(plotFont()).height();
}

void MapPlot::resizeEvent(QResizeEvent* event) {
    Plot::resizeEvent(event);
    if (isRoomy() != roomy_) {
        recompose();
    }
}

void MapPlot::paintAreas(QCPPainter& painter) const {
    const auto corner = [&](std::size_t column, std::size_t row) {
        const StripTuning strip = map_->at(column, row);
        return QPointF(lane_.x->coordToPixel(strip.sigma), lane_.y->coordToPixel(strip.gammaDelta)).toPoint();
    };
    for (std::size_t row = 0; row < StabilityMap::kRows; ++row) {
        const auto cells =
            std::span(map_->cells).subspan(row * StabilityMap::kColumns, StabilityMap::kColumns);
        for (std::size_t first = 0, last = 0; first < cells.size(); first = last) {
            while (last < cells.size() && cells[last] == cells[first]) {
                ++last;
            }
            // In print the cells overlap a little, or viewers would show seams between them.
            const QRectF area = QRectF(corner(first, row + 1), corner(last, row))
                                    .adjusted(0, 0, printStyle() ? 0.6 : 0, printStyle() ? 0.6 : 0);
            painter.fillRect(area, look().tint(applies_ ? hueOf(cells[first]) : Hue::Grey, 0.14));
            painter.fillRect(area, brushOf(cells[first]));
        }
    }
}

void MapPlot::paintPoint(QCPPainter& painter) const {
    const QRect area = lane_.area->rect();
    const QPointF point(lane_.x->coordToPixel(map_->sigmas.clamp(current_.sigma)),
                        lane_.y->coordToPixel(map_->gammaDeltas.clamp(current_.gammaDelta)));
    painter.setAntialiasing(true);
    painter.setPen(QPen(look().paper(), 1.5));
    painter.setBrush(look().colour(Hue::Ink));
    painter.drawEllipse(point, 3 + 1.7 * look().lineWidth(), 3 + 1.7 * look().lineWidth());

    const StripTuning read = printStyle() ? current_ : hovered_.value_or(current_);
    const QString text = "σ " + qNumber(read.sigma) + "  γ_Δ " + qNumber(read.gammaDelta) +
                         (map_->analysis->region ? "" : "  x̄ " + qNumber(map_->evaluate(read).xBar));
    if (!roomy_) {
        lane_.header->setRemark(text);
        return;
    }
    const QFontMetricsF metrics(plotFont());
    const double width = symbolTextWidth(plotFont(), text) + 8;
    painter.fillRect(QRectF(area.right() + 1 - width, area.top(), width, metrics.height() + 3),
                     look().paper());
    painter.setPen(look().colour(Hue::Ink));
    painter.setFont(plotFont());
    drawSymbolText(painter, {area.right() + 5 - width, area.top() + metrics.ascent()}, text);
}

StripTuning MapPlot::tuningAt(QPointF position) const {
    const Interval slopes{map_->gammaDeltas.upper / 500, map_->gammaDeltas.upper};
    return {roundedValue(map_->sigmas.clamp(lane_.x->pixelToCoord(position.x()))),
            roundedValue(slopes.clamp(lane_.y->pixelToCoord(position.y())))};
}

void MapPlot::mousePressEvent(QMouseEvent* event) {
    gesture_ = map_ && event->button() == Qt::LeftButton && lane_.area->rect().contains(event->pos())
                   ? newGesture()
                   : Gesture::None;
    mouseMoveEvent(event);
}

void MapPlot::mouseMoveEvent(QMouseEvent* event) {
    if (!map_) {
        return;
    }
    hovered_ =
        lane_.area->rect().contains(event->pos()) ? std::optional(tuningAt(event->position())) : std::nullopt;
    replot(rpQueuedReplot);
    if (gesture_ != Gesture::None && event->buttons().testFlag(Qt::LeftButton)) {
        emit tuningPicked(tuningAt(event->position()), gesture_);
    }
}

void MapPlot::leaveEvent(QEvent* /*event*/) {
    hovered_.reset();
    replot(rpQueuedReplot);
}

} // namespace dl
