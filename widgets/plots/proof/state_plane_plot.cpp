#include "widgets/plots/proof/state_plane_plot.h"

#include "widgets/look/symbol_text.h"

namespace dl {
namespace {

constexpr double kFill = 0.3;

} // namespace

void StatePlanePlot::present(std::shared_ptr<const StatePlane> plane, std::optional<std::size_t> layer,
                             bool proven) {
    if (plane != plane_ || layer != layer_ || proven != proven_) {
        plane_ = std::move(plane);
        layer_ = layer;
        proven_ = proven;
        recompose();
    }
}

void StatePlanePlot::setPath(Points path) {
    path_ = std::move(path);
    replot(rpQueuedReplot);
}

Hue StatePlanePlot::regionHue() const {
    return !layer_ ? Hue::Red : proven_ ? Hue::Green : Hue::Grey;
}

void StatePlanePlot::compose() {
    cellsShown_ = 0;
    if (!plane_) {
        return;
    }
    lane_ = addLane("State plane", withUnit(plane_->acrossSignal.name, plane_->acrossSignal.unit),
                    withUnit(plane_->upwardSignal.name, plane_->upwardSignal.unit));
    lane_.x->setRange(plane_->acrossRange.lower, plane_->acrossRange.upper);
    lane_.y->setRange(plane_->upwardRange.lower, plane_->upwardRange.upper);
    paintCells();
    lane_.header->add({.label = !layer_   ? "not closed"
                                : proven_ ? "proven region"
                                          : "region, not proven",
                       .area = look().tint(regionHue(), kFill)});
    addPainting(lane_, [this](QCPPainter& painter) { painter.drawImage(lane_.area->rect(), cells_); });
    addMarks(lane_, plane_->data, {"data", Hue::Grey}, QCPScatterStyle::ssDot, 2);
    addPath(lane_, plane_->steadyStates, {"steady states", Hue::Orange, Qt::SolidLine, 2});
    if (!layer_) {
        addMarks(lane_, plane_->leaks, {"leaks", Hue::Red}, QCPScatterStyle::ssCross, 7);
    }
    lane_.header->add({"state", penOf({"", Hue::Blue})});
    addPainting(lane_, [this](QCPPainter& painter) { paintPath(painter); });
}

void StatePlanePlot::paintCells() {
    const auto columns = static_cast<int>(plane_->columns);
    const auto rows = static_cast<int>(plane_->layers.size() / plane_->columns);
    const std::size_t last = layer_.value_or(plane_->closedLayers);
    const auto holds = [&](int column, int row) {
        return plane_->layers[std::clamp(row, 0, rows - 1) * plane_->columns +
                              std::clamp(column, 0, columns - 1)] <= last;
    };
    QColor fill = look().colour(regionHue());
    const QRgb edge = fill.rgba();
    fill.setAlphaF(static_cast<float>(kFill));
    // One state has so many cells that an edge of one would not be seen.
    const int thickness = std::max(1, columns / 240);
    cells_ = QImage(columns, rows, QImage::Format_ARGB32);
    cells_.fill(Qt::transparent);
    for (int row = 0; row < rows; ++row) {
        for (int column = 0; column < columns; ++column) {
            if (holds(column, row)) {
                const bool inner = holds(column - thickness, row) && holds(column + thickness, row) &&
                                   holds(column, row - 1) && holds(column, row + 1);
                cells_.setPixel(column, rows - 1 - row, inner || !layer_ ? fill.rgba() : edge);
                ++cellsShown_;
            }
        }
    }
}

void StatePlanePlot::paintPath(QCPPainter& painter) const {
    QPolygonF points;
    for (std::size_t index = 0; index < path_.x.size(); ++index) {
        // A diverged run's pixels would overflow.
        const auto near = [](Interval range, double value) {
            return Interval{range.at(-1), range.at(2)}.clamp(value);
        };
        if (std::isfinite(path_.x[index]) && std::isfinite(path_.y[index])) {
            points << QPointF(lane_.x->coordToPixel(near(plane_->acrossRange, path_.x[index])),
                              lane_.y->coordToPixel(near(plane_->upwardRange, path_.y[index])));
        }
    }
    if (points.isEmpty()) {
        return;
    }
    painter.setAntialiasing(true);
    painter.setPen(penOf({"", Hue::Blue}));
    for (qsizetype index = 1; index < points.size(); ++index) {
        painter.drawLine(QLineF(points[index - 1], points[index]));
    }
    painter.setPen(QPen(look().paper(), 1.5));
    painter.setBrush(look().colour(Hue::Blue));
    painter.drawEllipse(points.back(), 3 + 1.7 * look().lineWidth(), 3 + 1.7 * look().lineWidth());
}

} // namespace dl
