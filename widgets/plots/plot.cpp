#include "widgets/plots/plot.h"

#include "widgets/plots/tickers.h"

#include <thread>

namespace dl {
namespace {

class Painting : public QCPLayerable {
public:
    Painting(QCPLayoutElement* area, const QString& layer, std::function<void(QCPPainter&)> draw)
        : QCPLayerable(area->parentPlot(), layer), area_(area), draw_(std::move(draw)) {}

protected:
    QRect clipRect() const override { return area_->rect(); }
    void applyDefaultAntialiasingHint(QCPPainter* painter) const override { painter->setAntialiasing(false); }
    void draw(QCPPainter* painter) override { draw_(*painter); }

private:
    QCPLayoutElement* area_;
    std::function<void(QCPPainter&)> draw_;
};

} // namespace

Interval including(Interval range, std::span<const double> values) {
    for (const double value : values) {
        if (std::isfinite(value)) {
            range = hull(range, {value, value});
        }
    }
    return range;
}

Plot::Plot(const QString& name, QWidget* parent) : QCustomPlot(parent), margins_(new QCPMarginGroup(this)) {
    setObjectName(name);
    setAccessibleName(name);
    setFocusPolicy(Qt::NoFocus);
    setLocale(QLocale::c());
    // A wide pen is otherwise more than ten times slower.
    setPlottingHint(QCP::phFastPolylines);
    setAutoAddPlottableToLegend(false);
    plotLayout()->clear();
    plotLayout()->setRowSpacing(0);
    setBackground(currentLook().paper());
    connect(&Theme::instance(), &Theme::changed, this, &Plot::recompose);
}

void Plot::setPrintStyle(std::optional<PrintStyle> style) {
    print_ = style;
    recompose();
}

void Plot::recompose() {
    paintings_.clear();
    clearItems();
    clearPlottables();
    plotLayout()->clear();
    setBackground(look().paper());
    compose();
    if (print_) {
        paintings_.push_back(std::make_unique<Painting>(
            plotLayout(), "main", [this](QCPPainter& painter) { maskMargins(painter); }));
    }
    // Ticks depend on the room, which is known only after a first layout.
    updateLayout();
    replot(rpQueuedReplot);
}

void Plot::paintEvent(QPaintEvent* event) {
    if (yielding_) {
        std::this_thread::yield();
    }
    QCustomPlot::paintEvent(event);
    if (hasFocus()) {
        QPainter painter(this);
        painter.setPen(QPen(palette().color(QPalette::Highlight), 2));
        painter.drawRect(rect().adjusted(1, 1, -1, -1));
    }
}

void Plot::maskMargins(QCPPainter& painter) const {
    QRegion margins(viewport());
    for (const QCPAxisRect* area : axisRects()) {
        margins -= area->rect();
    }
    for (const QRect& part : margins) {
        painter.fillRect(part, look().paper());
    }
}

QFont Plot::plotFont() const {
    QFont font = QApplication::font();
    font.setPointSizeF(print_ ? print_->fontPoints : font.pointSizeF());
    return font;
}

QPen Plot::penOf(const Stroke& stroke) const {
    return {look().tint(stroke.hue, stroke.strength), stroke.weight * (print_ ? 1.2 : look().lineWidth()),
            stroke.style, Qt::FlatCap};
}

void Plot::styleAxis(QCPAxis* axis, const QString& label) {
    const QPen frame(look().tint(Hue::Ink, 0.45));
    axis->setBasePen(frame);
    axis->setTickPen(frame);
    axis->setSubTicks(false);
    axis->setTickLength(0, 3);
    axis->setTickLabelPadding(3);
    axis->setLabelPadding(2);
    axis->setPadding(3);
    axis->setTickLabelFont(plotFont());
    axis->setLabelFont(plotFont());
    axis->setTickLabelColor(look().tint(Hue::Ink, 0.8));
    axis->setLabelColor(look().tint(Hue::Ink, 0.8));
    axis->setLabel(label);
    axis->setNumberFormat("g");
    axis->setNumberPrecision(8);
    axis->setTicker(linearTicker(axis));
    axis->setLayer("axes");
    axis->grid()->setLayer("grid");
    axis->grid()->setPen(QPen(look().tint(Hue::Ink, 0.09)));
    axis->grid()->setZeroLinePen(Qt::NoPen);
}

Lane Plot::addLane(const QString& title, const QString& xLabel, const QString& yLabel) {
    auto* area = new QCPAxisRect(this);
    const Lane lane{area, new LaneHeader(this, title, plotFont(), look().colour(Hue::Ink)),
                    area->axis(QCPAxis::atBottom), area->axis(QCPAxis::atLeft)};
    plotLayout()->addElement(plotLayout()->rowCount(), 0, lane.header);
    plotLayout()->addElement(plotLayout()->rowCount(), 0, lane.area);
    const int lineHeight = QFontMetrics(plotFont()).height();
    lane.area->setLayer("background");
    lane.header->setLayer("axes");
    lane.area->setMinimumSize(20, 3 * lineHeight / 2);
    lane.area->setMinimumMargins({0, lineHeight / 3, 3 * lineHeight / 2, lineHeight / 3});
    lane.area->setMarginGroup(QCP::msLeft, margins_);
    styleAxis(lane.x, xLabel);
    styleAxis(lane.y, yLabel);
    lane.x->setTickLabels(!xLabel.isEmpty());
    return lane;
}

QCPGraph* Plot::addPoints(const Lane& lane, const Points& points) {
    QCPGraph* graph = addGraph(lane.x, lane.y);
    QVector<QCPGraphData> data;
    for (std::size_t index = 0; index < points.x.size(); ++index) {
        // Far beyond any axis, pixel coordinates would overflow.
        if (std::abs(points.x[index]) < 1e200) {
            data.append({points.x[index], std::abs(points.y[index]) < 1e200 ? points.y[index] : NAN});
        }
    }
    graph->data()->set(data);
    return graph;
}

void Plot::addLine(const Lane& lane, const Points& points, const Stroke& stroke) {
    addPoints(lane, points)->setPen(penOf(stroke));
    if (!stroke.label.isEmpty()) {
        lane.header->add({stroke.label, penOf(stroke)});
    }
}

void Plot::addPath(const Lane& lane, const Points& points, const Stroke& stroke) {
    // The plot takes it over.
    auto* curve = new QCPCurve(lane.x, lane.y);
    curve->setData(QVector<double>(points.x.begin(), points.x.end()),
                   QVector<double>(points.y.begin(), points.y.end()));
    curve->setPen(penOf(stroke));
    if (!stroke.label.isEmpty()) {
        lane.header->add({stroke.label, penOf(stroke)});
    }
}

void Plot::addMarks(const Lane& lane, const Points& points, const Stroke& stroke,
                    QCPScatterStyle::ScatterShape shape, double size) {
    QPen pen = penOf(stroke);
    // With a flat cap a dot has no size.
    pen.setCapStyle(Qt::SquareCap);
    const QCPScatterStyle mark(shape, pen, Qt::NoBrush, size * QFontMetricsF(plotFont()).height() / 15);
    QCPGraph* graph = addPoints(lane, points);
    graph->setLineStyle(QCPGraph::lsNone);
    graph->setScatterStyle(mark);
    graph->setAdaptiveSampling(false);
    if (!stroke.label.isEmpty()) {
        lane.header->add({.label = stroke.label, .mark = mark});
    }
}

void Plot::addBand(const Lane& lane, const Points& lower, const Points& upper, const Stroke& stroke,
                   double opacity) {
    QColor fill = look().colour(stroke.hue);
    fill.setAlphaF(static_cast<float>(opacity));
    QCPGraph* bottom = addPoints(lane, lower);
    QCPGraph* top = addPoints(lane, upper);
    bottom->setPen(Qt::NoPen);
    top->setPen(Qt::NoPen);
    top->setBrush(fill);
    top->setChannelFillGraph(bottom);
    if (!stroke.label.isEmpty()) {
        lane.header->add({.label = stroke.label, .area = fill});
    }
}

void Plot::addPainting(const Lane& lane, std::function<void(QCPPainter&)> draw) {
    paintings_.push_back(
        std::make_unique<Painting>(lane.area, "main", [this, draw = std::move(draw)](QCPPainter& painter) {
            draw(painter);
            if (yielding_) {
                std::this_thread::yield();
            }
        }));
}

void Plot::makeLogarithmic(QCPAxis* axis) {
    axis->setScaleType(QCPAxis::stLogarithmic);
    axis->setTicker(logarithmicTicker(axis));
}

void Plot::fit(QCPAxis* axis, Interval range) {
    constexpr double kAir = 0.06;
    const bool logarithmic = axis->scaleType() == QCPAxis::stLogarithmic;
    if (!(range.width() >= 0) || (logarithmic && range.lower <= 0)) {
        range = {1, 1};
    }
    if (logarithmic) {
        const double air = std::max(std::pow(range.upper / range.lower, kAir), 1.3);
        axis->setRange(range.lower / air, range.upper * air);
        return;
    }
    const double size = std::max(std::abs(range.lower), std::abs(range.upper));
    const double air = range.width() > 1e-9 * size ? kAir * range.width() : size > 0 ? size / 10 : 1;
    axis->setRange(range.lower - air, range.upper + air);
}

} // namespace dl
