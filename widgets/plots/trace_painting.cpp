#include "widgets/plots/trace_painting.h"

namespace dl {
namespace {

/// Pixel rows, kept near the lane so that far values cannot overflow the painter.
double rowOf(const Lane& lane, double value) {
    const double row = lane.y->coordToPixel(value);
    const Interval near{lane.area->top() - 1000.0, lane.area->bottom() + 1000.0};
    return std::isnan(row) ? near.upper : near.clamp(row);
}

/// Calls `slice(left, right, steps)` for runs of steps that are each at least one pixel wide.
template <class Slice>
void forEachSlice(const Lane& lane, StepSpan span, std::size_t lead, const Slice& slice) {
    const QCPAxis* axis = lane.x;
    // Edges that fall on the trace's own stretches are far cheaper, and move by under half a pixel.
    const double stepsPerPixel = axis->range().size() / std::max(1, lane.area->width());
    const double grain = stepsPerPixel > 2 * Trace::kLongBlock    ? Trace::kLongBlock
                         : stepsPerPixel > 2 * Trace::kShortBlock ? Trace::kShortBlock
                                                                  : 1;
    for (std::size_t first = span.first; first < span.last;) {
        const double left = std::max(std::floor(axis->coordToPixel(static_cast<double>(first + lead))),
                                     lane.area->left() - 2.0);
        const double nextPixel =
            grain * std::ceil((axis->pixelToCoord(left + 1) - static_cast<double>(lead)) / grain);
        const auto last =
            static_cast<std::size_t>(std::clamp(nextPixel, first + 1.0, static_cast<double>(span.last)));
        const double right = std::min(std::floor(axis->coordToPixel(static_cast<double>(last + lead))),
                                      lane.area->right() + 2.0);
        slice(left, std::max(right, left + 1), StepSpan{first, last});
        first = last;
    }
}

/// Gathers upright bars, and joins equal neighbours into one.
class Bars {
public:
    void add(double left, double right, double top, double bottom) {
        const QRect bar(QPoint(qRound(left), qRound(top)),
                        QPoint(qRound(right) - 1, std::max(qRound(top), qRound(bottom) - 1)));
        if (!bars_.empty() && bars_.back().top() == bar.top() && bars_.back().bottom() == bar.bottom() &&
            bars_.back().right() + 1 >= bar.left()) {
            bars_.back().setRight(bar.right());
        } else {
            bars_.push_back(bar);
        }
    }

    void paint(QCPPainter& painter, const QColor& colour) const {
        for (const QRect& bar : bars_) {
            painter.fillRect(bar, colour);
        }
    }

private:
    std::vector<QRect> bars_;
};

void paintDense(QCPPainter& painter, const Lane& lane, const TraceCurve& curve, StepSpan span,
                const QPen& pen) {
    const double half = std::round(pen.widthF()) / 2;
    Bars bars;
    std::optional<Interval> before;
    forEachSlice(lane, span, curve.lead, [&](double left, double right, StepSpan steps) {
        const Interval own = curve.trace->extremes(curve.column, steps.first, steps.last);
        if (!(own.width() >= 0)) {
            return;
        }
        // Stretched to the bar before, so that the two touch.
        const Interval values =
            before ? Interval{std::min(own.lower, before->upper), std::max(own.upper, before->lower)} : own;
        before = own;
        const double spread = std::floor(half - 0.5);
        bars.add(left - spread, right + spread, rowOf(lane, values.upper) - half,
                 rowOf(lane, values.lower) + half);
    });
    bars.paint(painter, pen.color());
}

QPolygonF outlineOf(const Lane& lane, const TraceCurve& curve, StepSpan span) {
    QPolygonF points;
    const auto extend = [&](QPointF point) {
        const qsizetype size = points.size();
        if (size >= 2 && points[size - 1].y() == point.y() && points[size - 2].y() == point.y()) {
            points.back() = point;
        } else {
            points << point;
        }
    };
    for (std::size_t step = span.first; step < span.last; ++step) {
        const double value = curve.trace->value(curve.column, step);
        if (std::isnan(value)) {
            continue;
        }
        const double row = rowOf(lane, value);
        const auto at = static_cast<double>(step + curve.lead);
        extend({lane.x->coordToPixel(at), row});
        if (curve.joining == Joining::Held) {
            extend({lane.x->coordToPixel(at + 1), row});
        }
    }
    return points;
}

} // namespace

StepSpan visibleSteps(const Trace& trace, const Lane& lane, std::size_t lead) {
    const Interval held{static_cast<double>(trace.begin()), static_cast<double>(trace.end())};
    const QCPRange shown = lane.x->range() - static_cast<double>(lead);
    return {static_cast<std::size_t>(held.clamp(std::floor(shown.lower))),
            static_cast<std::size_t>(held.clamp(std::ceil(shown.upper) + 1))};
}

void paintCurve(QCPPainter& painter, const Lane& lane, const TraceCurve& curve, const QPen& pen,
                std::size_t endStep) {
    StepSpan span = visibleSteps(*curve.trace, lane, curve.lead);
    span.last = std::min(span.last, endStep);
    const bool forPrint = painter.modes().testFlag(QCPPainter::pmNoCaching);
    if (span.empty()) {
        return;
    }
    if (lane.x->range().size() > (forPrint ? 40 : 3) * lane.area->width()) {
        paintDense(painter, lane, curve, span, pen);
        return;
    }
    const QPolygonF points = outlineOf(lane, curve, span);
    painter.setAntialiasing(true);
    painter.setPen(pen);
    painter.setBrush(Qt::NoBrush);
    if (forPrint || points.size() < 200) {
        painter.drawPolyline(points);
        return;
    }
    // Stroking a long wide line takes tens of milliseconds. Thin lines side by side look the same and take
    // one.
    QPen thin = pen;
    thin.setWidthF(0);
    painter.setPen(thin);
    const double pixel = 1 / painter.device()->devicePixelRatio();
    const int passes = std::max(1, qRound(pen.widthF() / pixel));
    const double spread = pen.widthF() - pixel;
    for (int pass = 0; pass < passes; ++pass) {
        const double shift = passes == 1 ? 0 : spread * (static_cast<double>(pass) / (passes - 1) - 0.5);
        painter.drawPolyline(points.translated(shift, shift));
        if (passes > 2 && shift != 0) {
            painter.drawPolyline(points.translated(shift, -shift));
        }
    }
}

void paintBand(QCPPainter& painter, const Lane& lane, const Trace& middle, double halfWidth,
               const QColor& colour) {
    Bars band;
    forEachSlice(lane, visibleSteps(middle, lane), 0, [&](double left, double right, StepSpan steps) {
        const Interval values = middle.extremes({Series::State}, steps.first, steps.last);
        band.add(left, right, rowOf(lane, values.upper + halfWidth), rowOf(lane, values.lower - halfWidth));
    });
    band.paint(painter, colour);
}

void paintStrip(QCPPainter& painter, const Lane& lane, const Trace& trace, const Look& look) {
    const double top = lane.area->top();
    const Interval rows{top - 1, lane.area->bottom() + 1.0};
    Bars strip;
    Bars empty;
    forEachSlice(lane, visibleSteps(trace, lane), 0, [&](double left, double right, StepSpan steps) {
        const Interval widest{trace.extremes({Series::StripLower}, steps.first, steps.last).lower,
                              trace.extremes({Series::StripUpper}, steps.first, steps.last).upper};
        if (widest.width() > 0) {
            strip.add(left, right, rows.clamp(rowOf(lane, widest.upper)),
                      rows.clamp(rowOf(lane, widest.lower)));
        }
        if (trace.extremes({Series::StripAction}, steps.first, steps.last).upper >=
            static_cast<double>(StripAction::Empty)) {
            empty.add(left - 1, right + 1, top, top + 4 * look.lineWidth());
        }
    });
    strip.paint(painter, look.tint(Hue::Green, 0.17));
    empty.paint(painter, look.colour(Hue::Red));
}

} // namespace dl
