#include "widgets/plots/trace_plot.h"

#include "widgets/look/symbol_text.h"
#include "widgets/plots/tickers.h"

#include <ranges>

namespace dl {
namespace {

/// Short enough for the room that a legend keeps.
QString readout(double value) {
    return qNumber(value, std::abs(value) < 0.01 ? 2 : std::abs(value) < 0.1 ? 3 : 4);
}

} // namespace

TracePlot::TracePlot(const QString& name, QWidget* parent) : Plot(name, parent) {
    setFocusPolicy(Qt::StrongFocus);
    setAccessibleDescription(
        "The wheel or + and − zoom in time. Ctrl with the wheel, or Up and Down, zoom in value. A drag or "
        "Left and Right "
        "pan, a click sets a second cursor, and a double click or Home shows the whole run.");
}

void TracePlot::setLanes(std::vector<TraceLane> lanes, const QString& timeLabel) {
    lanes_ = std::move(lanes);
    timeLabel_ = timeLabel;
    recompose();
    updateGeometry();
}

void TracePlot::setBounds(std::vector<Interval> bounds) {
    if (bounds != bounds_) {
        const bool sameLegends = bounds.size() == bounds_.size();
        bounds_ = std::move(bounds);
        sameLegends ? refresh() : recompose();
    }
}

std::vector<double> TracePlot::boundsOf(const TraceLane& content) const {
    const auto index = static_cast<std::size_t>(&content - lanes_.data());
    return index < bounds_.size() ? std::vector{bounds_[index].lower, bounds_[index].upper}
                                  : std::vector<double>();
}

QStringList TracePlot::laneTitles() const {
    QStringList titles;
    std::ranges::transform(lanes_, std::back_inserter(titles), &TraceLane::title);
    return titles;
}

QSize TracePlot::minimumSizeHint() const {
    return {200, static_cast<int>(2 + 3 * std::max<std::size_t>(shown_.size(), 1)) *
                     QFontMetrics(plotFont()).height()};
}

void TracePlot::compose() {
    shown_.clear();
    const std::size_t only = printStyle() ? printStyle()->onlyLane.value_or(lanes_.size()) : lanes_.size();
    std::vector<const TraceLane*> chosen;
    for (const TraceLane& content : lanes_) {
        if (only < lanes_.size() ? &content == &lanes_[only] : isShown(content)) {
            chosen.push_back(&content);
        }
    }
    if (chosen.empty() && !lanes_.empty()) {
        chosen.push_back(&lanes_.front());
    }
    for (const TraceLane* content : chosen) {
        composeLane(*content, content == chosen.back(), only < lanes_.size());
    }
    refresh();
}

void TracePlot::composeLane(const TraceLane& content, bool last, bool alone) {
    const Lane lane = addLane(content.title,
                              !last         ? QString()
                              : period_ > 0 ? "time (s)"
                                            : timeLabel_,
                              content.unit);
    const bool first = shown_.empty();
    ShownLane& shown = shown_.emplace_back(
        ShownLane{&content, lane, {lane.area, lane.header, lane.area->axis(QCPAxis::atTop), lane.y}});
    lane.x->setTicker(timeTicker(lane.x, period_));
    lane.area->setSizeConstraintRect(QCPLayoutElement::scrInnerRect);
    plotLayout()->setRowStretchFactor(plotLayout()->rowCount() - 1, content.height + (last ? 0.3 : 0));
    if (content.logarithmic) {
        makeLogarithmic(lane.y);
    }
    addPainting(lane, [this, lane, first](QCPPainter& painter) { paintPhases(painter, lane, first); });
    if (content.bandMiddle != nullptr) {
        addPainting(lane, [this, lane, &content](QCPPainter& painter) {
            paintBand(painter, lane, *content.bandMiddle, content.band, look().tint(Hue::Sky, 0.3));
        });
    }
    if (content.strip != nullptr) {
        addPainting(lane, [this, lane, trace = content.strip](QCPPainter& painter) {
            paintStrip(painter, lane, *trace, look());
        });
    }
    const QPen boundPen = penOf({"", Hue::Green, Qt::DashDotLine});
    addPainting(lane, [this, lane, &content, boundPen](QCPPainter& painter) {
        const QRectF area = lane.area->rect();
        painter.setPen(boundPen);
        for (const double bound : boundsOf(content)) {
            if (lane.y->range().contains(bound)) {
                const double height = lane.y->coordToPixel(bound);
                painter.drawLine(
                    QLineF(std::max(area.left(), lane.x->coordToPixel(0)), height, area.right(), height));
            }
        }
    });
    for (const LimitLine& line : content.limits) {
        addPainting(lane, [this, lane, &line](QCPPainter& painter) {
            paintLimitLine(painter, lane, line, penOf(line.stroke), plotFont());
        });
    }
    for (const TraceCurve& curve : content.curves) {
        if (!toggled_.contains(nameOf(content, curve))) {
            shown.curves.push_back(&curve);
        }
    }
    for (const TraceCurve& curve : content.training) {
        if (!toggled_.contains(nameOf(content, curve))) {
            addPainting(lane, [this, training = shown.training, &curve,
                               pen = penOf(curve.stroke)](QCPPainter& painter) {
                paintCurve(painter, training, curve, pen, preludeSteps_ > 0 ? prelude_.shown : 0);
            });
        }
    }
    for (const TraceCurve* curve : shown.curves | std::views::reverse) {
        addPainting(lane, [lane, curve, pen = penOf(curve->stroke)](QCPPainter& painter) {
            paintCurve(painter, lane, *curve, pen);
        });
    }
    for (const TraceCurve* curve : shown.curves) {
        if (!curve->stroke.label.isEmpty()) {
            lane.header->add({.label = curve->stroke.label,
                              .line = penOf(curve->stroke),
                              .value = printStyle() ? std::nullopt : std::optional(QString())});
        }
    }
    if (!boundsOf(content).empty()) {
        lane.header->add({.label = "proven bound", .line = boundPen});
    }
    if (content.bandMiddle != nullptr) {
        lane.header->add({.label = "band for learning", .area = look().tint(Hue::Sky, 0.3)});
    }
    if (content.strip != nullptr) {
        lane.header->add({.label = "stability strip", .area = look().tint(Hue::Green, 0.17)});
        lane.header->add({.label = content.emptyStripLabel, .area = look().colour(Hue::Red)});
    }
    addPainting(lane, [this, lane, first, labelled = content.counts || alone](QCPPainter& painter) {
        if (first) {
            paintTrainingLabel(painter, lane);
        }
        paintMarkers(painter, lane, labelled);
    });
}

void TracePlot::paintPhases(QCPPainter& painter, const Lane& lane, bool labelled) const {
    const QRectF area = lane.area->rect();
    const double zero = Interval{area.left(), area.right()}.clamp(lane.x->coordToPixel(0));
    const QRectF before(area.topLeft(), QPointF(zero, area.bottom()));
    const QRectF after(QPointF(zero, area.top()), area.bottomRight());
    const auto wash = [&](const QRectF& part, Hue hue) {
        QColor colour = look().colour(hue);
        colour.setAlphaF(0.09F);
        painter.fillRect(part, colour);
    };
    if (!watermark_.isEmpty()) {
        wash(after, Hue::Yellow);
        QFont large = plotFont();
        large.setPointSizeF(2 * large.pointSizeF());
        large.setBold(true);
        painter.setFont(large);
        painter.setPen(look().tint(Hue::Ink, 0.16));
        painter.drawText(after, Qt::AlignCenter, labelled ? watermark_ : QString());
    }
    if (preludeSteps_ > 0 && before.width() > 0) {
        wash(before, Hue::Grey);
        painter.setPen(look().colour(Hue::Grey));
        painter.drawLine(QLineF(before.topRight(), before.bottomRight()));
    }
}

void TracePlot::paintTrainingLabel(QCPPainter& painter, const Lane& lane) const {
    const QRectF area = lane.area->rect();
    const double room = std::min(area.right(), lane.x->coordToPixel(0)) - area.left();
    const QString whole = "training, " + QString::number(prelude_.samples) + " samples";
    const QString text = symbolTextWidth(plotFont(), whole) + 8 < room ? whole : "training";
    const QRectF plate(area.left() + 1, area.top(), symbolTextWidth(plotFont(), text) + 8,
                       QFontMetricsF(plotFont()).height());
    if (preludeSteps_ > 0 && plate.width() < room) {
        painter.fillRect(plate, look().paper());
        painter.setFont(plotFont());
        painter.setPen(look().colour(Hue::Ink));
        painter.drawText(plate, Qt::AlignCenter, text);
    }
}

QString TracePlot::timeText(double steps) const {
    return period_ > 0 ? qNumber(steps * period_, 6) + " s" : QString::number(steps, 'f', 0) + " steps";
}

Interval TracePlot::heldSteps() const {
    Interval held = kNoRange;
    for (const TraceLane& lane : lanes_) {
        for (const TraceCurve& curve : lane.curves) {
            held = including(held, std::array<double, 2>{static_cast<double>(curve.trace->begin()),
                                                         static_cast<double>(curve.trace->end())});
        }
    }
    return held.width() >= 0 ? held : Interval();
}

void TracePlot::refresh() {
    const Interval held = heldSteps();
    if (view_.framing == Framing::Whole) {
        const double end = std::max({held.upper, static_cast<double>(plannedEnd_), held.lower + 10});
        preludeSteps_ = prelude_.samples > 0 && held.lower == 0 ? prelude_.share * end : 0;
        view_.steps = {held.lower - preludeSteps_, end};
    } else if (view_.framing == Framing::Latest) {
        const double lower = std::max(held.lower, held.upper - view_.steps.width());
        view_.steps = {lower, lower + view_.steps.width()};
    }
    for (const ShownLane& shown : shown_) {
        shown.lane.x->setRange(view_.steps.lower, view_.steps.upper);
        if (preludeSteps_ > 0) {
            const auto sampleAt = [&](double step) {
                return static_cast<double>(prelude_.samples) * (1 + step / preludeSteps_);
            };
            shown.training.x->setRange(sampleAt(view_.steps.lower), sampleAt(view_.steps.upper));
        }
        fitValues(shown);
        if (!printStyle()) {
            readValues(shown);
        }
    }
    replot(rpQueuedReplot);
}

void TracePlot::fitValues(const ShownLane& shown) {
    const TraceLane& content = *shown.content;
    if (zoomed_.contains(content.title)) {
        shown.lane.y->setRange(zoomed_[content.title]);
        return;
    }
    Interval range = kNoRange;
    const auto include = [&](const Trace& trace, TraceColumn column, Interval within, StepSpan span) {
        if (content.logarithmic && !span.empty()) {
            // Such an axis starts where the estimate first rises above 0.
            const auto steps = std::views::iota(span.first, span.last);
            span.first += std::ranges::partition_point(
                              steps, [&](std::size_t step) { return !(trace.value(column, step) > 0); }) -
                          steps.begin();
        }
        if (!span.empty()) {
            const Interval values = trace.extremes(column, span.first, span.last);
            for (const double value : {values.lower, values.upper}) {
                range = !std::isfinite(value) || (content.logarithmic && value <= 0)
                            ? range
                            : including(range, std::array{within.clamp(value)});
            }
        }
    };
    constexpr Interval kAny{-kLargestMagnitude, kLargestMagnitude};
    for (const TraceCurve* curve : shown.curves) {
        StepSpan span = curve->setsRange ? visibleSteps(*curve->trace, shown.lane) : StepSpan();
        span.first = std::max(span.first, std::min(curve->rangeFrom, span.last));
        include(*curve->trace, curve->column, kAny, span);
    }
    for (const TraceCurve& curve : content.training) {
        if (preludeSteps_ > 0 && view_.steps.lower < 0 && curve.setsRange &&
            !toggled_.contains(nameOf(content, curve))) {
            include(*curve.trace, curve.column, kAny, visibleSteps(*curve.trace, shown.training));
        }
    }
    if (content.strip != nullptr) {
        include(*content.strip, {Series::StripLower}, content.stripLimits,
                visibleSteps(*content.strip, shown.lane));
        include(*content.strip, {Series::StripUpper}, content.stripLimits,
                visibleSteps(*content.strip, shown.lane));
    }
    if (range.width() < 0 || (content.keepsExpected && view_.framing != Framing::Free)) {
        range = hull(range, content.expected);
    }
    // A far bound would flatten the curves.
    const Interval near{range.at(-2), range.at(3)};
    for (const double bound : view_.framing == Framing::Free ? std::vector<double>() : boundsOf(content)) {
        range = near.contains(bound) ? hull(range, {bound, bound}) : range;
    }
    range = view_.framing == Framing::Free ? range : withNearLines(range, content.limits);
    // Wide enough that every tick is a whole number.
    fit(shown.lane.y,
        content.counts ? Interval{range.lower - 1, std::max(range.upper + 1, range.lower + 9)} : range);
}

std::optional<std::size_t> TracePlot::cursorStep() const {
    if (!cursor_ || shown_.empty() || printStyle()) {
        return std::nullopt;
    }
    const double step = std::round(shown_.front().lane.x->pixelToCoord(*cursor_));
    return view_.steps.contains(step) && step >= 0 ? std::optional(static_cast<std::size_t>(step))
                                                   : std::nullopt;
}

void TracePlot::readValues(const ShownLane& shown) {
    const std::optional<std::size_t> cursor = cursorStep();
    const bool differences = cursor && anchor_ && cursor != anchor_;
    std::size_t entry = 0;
    for (const TraceCurve* curve : shown.curves) {
        const Trace& trace = *curve->trace;
        const auto valueAt = [&](std::size_t step) {
            step -= curve->lead;
            return step >= trace.begin() && step < trace.end() ? trace.value(curve->column, step) : NAN;
        };
        double value = valueAt(cursor.value_or(trace.end() - 1)) - (differences ? valueAt(*anchor_) : 0);
        if (const auto training = std::ranges::find(shown.content->training, curve->stroke.label,
                                                    [](const TraceCurve& each) { return each.stroke.label; });
            trace.empty() && training != shown.content->training.end() && prelude_.shown > 0) {
            value = training->trace->value(training->column, prelude_.shown - 1);
        }
        // The end of a preview is not the present, so it is read only where one points. A count stands.
        value = cursor || watermark_.isEmpty() || shown.content->counts ? value : NAN;
        const bool isResidue =
            !shown.content->logarithmic && std::abs(value) < 1e-9 * shown.lane.y->range().size();
        value = isResidue ? 0 : value;
        if (!curve->stroke.label.isEmpty()) {
            shown.lane.header->setValue(
                entry++, std::isnan(value) ? QString() : (differences ? "Δ" : "") + readout(value));
        }
    }
    if (&shown == &shown_.front()) {
        const QString at = !cursor ? QString()
                                   : "step " + QString::number(*cursor) +
                                         (period_ > 0 ? ", " + timeText(static_cast<double>(*cursor)) : "");
        shown.lane.header->setRemark(
            differences ? "Δt = " + timeText(static_cast<double>(*cursor) - static_cast<double>(*anchor_))
                        : at);
    }
}

void TracePlot::paintMarkers(QCPPainter& painter, const Lane& lane, bool labelled) const {
    const QRect area = lane.area->rect();
    const QFontMetricsF metrics(plotFont());
    const auto drawUpright = [&](double x, const QPen& pen) {
        painter.setPen(pen);
        painter.drawLine(QLineF(x, area.top(), x, area.bottom()));
    };
    painter.setFont(plotFont());
    // From the right, so that a drag of a slider is labelled with its last value.
    double lastLine = INFINITY;
    double freeUntil = area.right();
    for (const Marker& marker : markers_ | std::views::reverse) {
        const double x = lane.x->coordToPixel(static_cast<double>(marker.step));
        if (x < area.left() || x > area.right() || (x > lastLine - 6 && marker.hue == Hue::Grey)) {
            continue;
        }
        lastLine = x;
        drawUpright(x, QPen(look().colour(marker.hue), 1, Qt::DashLine));
        const double width = labelled ? symbolTextWidth(plotFont(), marker.label) + 6 : 0;
        // To the right of its line, unless the plot ends there.
        const double left = x + width <= area.right() ? x + 1 : x - width;
        if (labelled && left + width <= freeUntil + 1 && left >= area.left()) {
            painter.fillRect(QRectF(left, area.top(), width, metrics.height()),
                             look().tint(marker.hue, 0.15));
            painter.setPen(look().colour(Hue::Ink));
            drawSymbolText(painter, {left + 3, area.top() + metrics.ascent()}, marker.label);
            freeUntil = left - 2;
        }
    }
    if (anchor_ && !printStyle()) {
        drawUpright(lane.x->coordToPixel(static_cast<double>(*anchor_)),
                    QPen(look().colour(Hue::Ink), 1, Qt::DashDotLine));
    }
    if (const std::optional<std::size_t> step = cursorStep()) {
        drawUpright(lane.x->coordToPixel(static_cast<double>(*step)), QPen(look().colour(Hue::Ink)));
    }
}

void TracePlot::setView(TimeView view) {
    constexpr Interval kWidths{5, 4.0 * kMaxHistory};
    const double width = kWidths.clamp(view.steps.width());
    const Interval held = heldSteps();
    const double lower = Interval{held.lower - preludeSteps_ - width / 2,
                                  std::max(held.upper, static_cast<double>(plannedEnd_))}
                             .clamp(view.steps.lower);
    view_ = {view.framing, {lower, lower + width}};
    refresh();
    emit viewChanged();
}

} // namespace dl
