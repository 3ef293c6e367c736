#include "widgets/plots/trace_plot.h"

#include "widgets/look/symbol_text.h"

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
    setAccessibleDescription("The wheel or + and − zoom, a drag or the arrow keys pan, and a double click or "
                             "Home shows the whole run.");
}

void TracePlot::setLanes(std::vector<TraceLane> lanes, const QString& timeLabel) {
    lanes_ = std::move(lanes);
    timeLabel_ = timeLabel;
    recompose();
    updateGeometry();
}

QStringList TracePlot::laneTitles() const {
    QStringList titles;
    std::ranges::transform(lanes_, std::back_inserter(titles), &TraceLane::title);
    return titles;
}

QSize TracePlot::minimumSizeHint() const {
    return {200, static_cast<int>(2 + 7 * lanes_.size() / 2) * QFontMetrics(plotFont()).height()};
}

void TracePlot::compose() {
    shown_.clear();
    const std::optional<std::size_t> only =
        printStyle() && printStyle()->onlyLane < lanes_.size() ? printStyle()->onlyLane : std::nullopt;
    for (const TraceLane& content : only ? std::span(lanes_).subspan(*only, 1) : std::span(lanes_)) {
        const Lane lane =
            addLane(content.title, only || &content == &lanes_.back() ? timeLabel_ : QString(), content.unit);
        lane.area->setSizeConstraintRect(QCPLayoutElement::scrInnerRect);
        plotLayout()->setRowStretchFactor(plotLayout()->rowCount() - 1,
                                          content.height + (&content == &lanes_.back() ? 0.3 : 0));
        if (content.logarithmic) {
            makeLogarithmic(lane.y);
        }
        if (content.strip != nullptr) {
            addPainting(lane, [this, lane, trace = content.strip](QCPPainter& painter) {
                paintStrip(painter, lane, *trace, look());
            });
        }
        for (const TraceCurve& curve : content.curves | std::views::reverse) {
            addPainting(lane, [lane, &curve, pen = penOf(curve.stroke)](QCPPainter& painter) {
                paintCurve(painter, lane, curve, pen);
            });
        }
        for (const TraceCurve& curve : content.curves) {
            if (!curve.stroke.label.isEmpty()) {
                lane.header->add({.label = curve.stroke.label,
                                  .line = penOf(curve.stroke),
                                  .value = printStyle() ? std::nullopt : std::optional(QString())});
            }
        }
        if (content.strip != nullptr) {
            lane.header->add({.label = "stability strip", .area = look().tint(Hue::Green, 0.17)});
            lane.header->add({.label = "empty", .area = look().colour(Hue::Red)});
        }
        addPainting(lane, [this, lane, labelled = content.counts || only](QCPPainter& painter) {
            paintMarkers(painter, lane, labelled);
        });
        shown_.push_back({&content, lane});
    }
    refresh();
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
        view_.steps = {held.lower, std::max({held.upper, static_cast<double>(plannedEnd_), held.lower + 10})};
    } else if (view_.framing == Framing::Latest) {
        const double lower = std::max(held.lower, held.upper - view_.steps.width());
        view_.steps = {lower, lower + view_.steps.width()};
    }
    for (const ShownLane& shown : shown_) {
        shown.lane.x->setRange(view_.steps.lower, view_.steps.upper);
        fitValues(shown);
        if (!printStyle()) {
            readValues(shown);
        }
    }
    replot(rpQueuedReplot);
}

void TracePlot::fitValues(const ShownLane& shown) {
    const TraceLane& content = *shown.content;
    Interval range = kNoRange;
    const auto include = [&](const Trace& trace, TraceColumn column, Interval within) {
        if (const StepSpan span = visibleSteps(trace, shown.lane); !span.empty()) {
            const Interval values = trace.extremes(column, span.first, span.last);
            for (const double value : {values.lower, values.upper}) {
                range = content.logarithmic && value <= 0 ? range
                                                          : including(range, std::array{within.clamp(value)});
            }
        }
    };
    for (const TraceCurve& curve : content.curves) {
        include(*curve.trace, curve.column, {-kLargestMagnitude, kLargestMagnitude});
    }
    if (content.strip != nullptr) {
        include(*content.strip, {Series::StripLower}, content.stripLimits);
        include(*content.strip, {Series::StripUpper}, content.stripLimits);
    }
    if (range.width() < 0 || (content.keepsExpected && view_.framing != Framing::Free)) {
        range = hull(range, content.expected);
    }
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
    std::size_t entry = 0;
    for (const TraceCurve& curve : shown.content->curves) {
        const Trace& trace = *curve.trace;
        const std::size_t step = cursor.value_or(trace.end() - 1) - curve.lead;
        if (!curve.stroke.label.isEmpty()) {
            shown.lane.header->setValue(entry++, step >= trace.begin() && step < trace.end()
                                                     ? readout(trace.value(curve.column, step))
                                                     : QString());
        }
    }
    if (&shown == &shown_.front()) {
        shown.lane.header->setRemark(cursor ? "at step " + QString::number(*cursor) : QString());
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
    if (const std::optional<std::size_t> step = cursorStep()) {
        drawUpright(lane.x->coordToPixel(static_cast<double>(*step)), QPen(look().colour(Hue::Ink)));
    }
}

void TracePlot::setView(TimeView view) {
    constexpr Interval kWidths{5, 4.0 * kMaxHistory};
    const double width = kWidths.clamp(view.steps.width());
    const Interval held = heldSteps();
    const double lower =
        Interval{held.lower - width / 2, std::max(held.upper, static_cast<double>(plannedEnd_))}.clamp(
            view.steps.lower);
    view_ = {view.framing, {lower, lower + width}};
    refresh();
    emit viewChanged();
}

void TracePlot::zoom(double factor, double around) {
    setView(
        {view_.framing == Framing::Latest ? Framing::Latest : Framing::Free,
         {around + factor * (view_.steps.lower - around), around + factor * (view_.steps.upper - around)}});
}

void TracePlot::pan(double steps) {
    setView({Framing::Free, {view_.steps.lower + steps, view_.steps.upper + steps}});
}

void TracePlot::wheelEvent(QWheelEvent* event) {
    if (!shown_.empty()) {
        zoom(std::pow(0.8, event->angleDelta().y() / 120.0),
             shown_.front().lane.x->pixelToCoord(event->position().x()));
    }
}

void TracePlot::mousePressEvent(QMouseEvent* event) {
    dragFrom_ = event->position().x();
}

void TracePlot::mouseMoveEvent(QMouseEvent* event) {
    cursor_ = event->position().x();
    if (event->buttons().testFlag(Qt::LeftButton) && !shown_.empty()) {
        pan((std::exchange(dragFrom_, *cursor_) - *cursor_) * view_.steps.width() /
            std::max(1, shown_.front().lane.area->width()));
    } else {
        refresh();
    }
}

void TracePlot::mouseDoubleClickEvent(QMouseEvent* /*event*/) {
    setView({Framing::Whole, view_.steps});
}

void TracePlot::keyPressEvent(QKeyEvent* event) {
    switch (event->key()) {
    case Qt::Key_Plus:
    case Qt::Key_Minus:
        return zoom(event->key() == Qt::Key_Plus ? 0.5 : 2, view_.steps.middle());
    case Qt::Key_Left:
    case Qt::Key_Right:
        return pan(view_.steps.width() * (event->key() == Qt::Key_Left ? -0.2 : 0.2));
    case Qt::Key_Home:
    case Qt::Key_End:
        return setView({event->key() == Qt::Key_Home ? Framing::Whole : Framing::Latest, view_.steps});
    default:
        Plot::keyPressEvent(event);
    }
}

void TracePlot::leaveEvent(QEvent* /*event*/) {
    cursor_.reset();
    refresh();
}

} // namespace dl
