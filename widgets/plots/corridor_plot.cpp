#include "widgets/plots/corridor_plot.h"

#include "core/base/text.h"
#include "widgets/look/symbol_text.h"
#include "widgets/plots/figures/step_figures.h"

namespace dl {
namespace {

constexpr std::array kDraggedKeys{Key::TuningSettlingTime, Key::TuningOvershoot, Key::OutputMax,
                                  Key::OutputMin};

/// The room that is kept above the target for the edge of the overshoot, as a share of the step.
constexpr double kRoomAbove = 0.3;

} // namespace

CorridorPlot::CorridorPlot(const QString& name) : FigurePlot(name) {
    setContextMenuPolicy(Qt::PreventContextMenu);
    setMouseTracking(true);
    const QString help =
        "Drag the level edge to require less overshoot, and the upright one to require a "
        "settling time. A right click on an edge removes it. The Settings panel has both too.";
    setToolTip(tooltipHtml(help));
    setAccessibleDescription(help);
}

void CorridorPlot::present(Figure figure, const StepPlan& plan, double sampleTime, const Settings& settings) {
    // The axes must not move under the hand.
    const bool keepsAxes = dragged_ && !figure.title.isEmpty();
    figure.x = keepsAxes ? figure_.x : figure.x;
    figure.y = keepsAxes ? figure_.y
                         : hull(figure.y, {plan.from, std::lerp(plan.from, plan.to, 1 + 1.4 * kRoomAbove)});
    figure_ = std::move(figure);
    plan_ = plan;
    sampleTime_ = sampleTime;
    settings_ = settings;
    if (!keepsAxes) {
        dragged_.reset();
        shown_ = settings;
    }
    redraw();
}

void CorridorPlot::redraw() {
    Figure figure = withCorridor(figure_, plan_, shown_);
    if (dragged_) {
        const Figure still = withCorridor(figure_, plan_, settings_);
        figure.x = still.x;
        figure.y = still.y;
    }
    FigurePlot::present(std::move(figure));
}

void CorridorPlot::compose() {
    FigurePlot::compose();
    if (lane().area != nullptr) {
        addPainting(lane(), [this](QCPPainter& painter) { paintEdges(painter); });
    }
}

std::optional<QLineF> CorridorPlot::edgeOf(Key key) const {
    if (lane().area == nullptr) {
        return std::nullopt;
    }
    const QRectF area = lane().area->rect();
    const std::optional<double> given = shown_.chosen<double>(key);
    const auto levelOf = [&](double share) {
        return lane().y->coordToPixel(std::lerp(plan_.from, plan_.to, share));
    };
    if (key == Key::TuningSettlingTime) {
        const double place = std::min(given ? lane().x->coordToPixel(*given) : INFINITY, area.right() - 8);
        return QLineF(place, levelOf(1 - StepMeasures::kSettlingBand), place, area.bottom());
    }
    if (key == Key::TuningOvershoot) {
        const double place = levelOf(1 + (given ? *given / 100 : kRoomAbove));
        return QLineF(lane().x->coordToPixel(0), place, area.right(), place);
    }
    if (!given || !lane().y->range().contains(*given)) {
        return std::nullopt;
    }
    return QLineF(area.left(), lane().y->coordToPixel(*given), area.right(), lane().y->coordToPixel(*given));
}

std::optional<QPoint> CorridorPlot::handleOf(Key key) const {
    const std::optional<QLineF> edge = edgeOf(key);
    // Apart, since the edge of the overshoot may lie on a limit.
    return edge ? std::optional(edge->pointAt(key == Key::TuningOvershoot      ? 0.03
                                              : key == Key::TuningSettlingTime ? 0.5
                                                                               : 0.97)
                                    .toPoint())
                : std::nullopt;
}

void CorridorPlot::paintEdges(QCPPainter& painter) const {
    const QRectF area = lane().area->rect();
    const QFontMetricsF metrics(plotFont());
    painter.setFont(plotFont());
    for (const Key key : kDraggedKeys) {
        const std::optional<QLineF> edge = edgeOf(key);
        if (!edge) {
            continue;
        }
        const std::optional<double> given = shown_.chosen<double>(key);
        const bool limit = key == Key::OutputMax || key == Key::OutputMin;
        const Hue hue = limit ? Hue::Purple : given ? Hue::Red : Hue::Grey;
        const QPointF handle = *handleOf(key);
        const double radius = metrics.height() / 4;
        if (!limit) {
            painter.setPen(penOf({{}, hue, given ? Qt::SolidLine : Qt::DashLine, 0.8}));
            painter.drawLine(*edge);
        }
        painter.setPen(penOf({{}, hue}));
        painter.setBrush(look().paper());
        painter.drawEllipse(handle, radius, radius);
        painter.setBrush(Qt::NoBrush);
        if (key == Key::TuningOvershoot) {
            const double top = std::max(area.top(), handle.y() - metrics.height());
            // A trip limit has its label at the left.
            const double clear = shown_.isAutomatic(Key::RigMax) ? 0 : area.left() + 0.4 * area.width();
            painter.drawText(
                QRectF(std::max(clear, handle.x() + 2 * radius), top, area.width(), metrics.height()),
                Qt::AlignLeft, given ? "overshoot " + qNumber(*given) + "%" : "drag: overshoot");
        } else if (key == Key::TuningSettlingTime) {
            const QString text =
                given ? "settled by " + qNumber(*given, 4) + (sampleTime_ > 0 ? " s" : "") : "drag: settling";
            const double width = metrics.horizontalAdvance(text);
            const double after = handle.x() + 2 * radius;
            painter.drawText(QRectF(after + width < area.right() ? after : handle.x() - 2 * radius - width,
                                    area.bottom() - 1.3 * metrics.height(), width + 1, metrics.height()),
                             Qt::AlignLeft, text);
        }
    }
}

std::optional<Key> CorridorPlot::edgeNear(QPointF pixel) const {
    constexpr double kReach = 8;
    std::optional<Key> nearest;
    double least = INFINITY;
    for (const Key key : kDraggedKeys) {
        const std::optional<QLineF> edge = edgeOf(key);
        if (edge && QRectF(edge->p1(), edge->p2())
                        .normalized()
                        .adjusted(-kReach, -kReach, kReach, kReach)
                        .contains(pixel)) {
            const double distance = QLineF(pixel, *handleOf(key)).length();
            nearest = distance < least ? key : nearest;
            least = std::min(least, distance);
        }
    }
    return nearest;
}

double CorridorPlot::valueAt(Key key, QPointF pixel) const {
    // To about a pixel, in figures that one would type.
    const auto rounded = [](double value, double shownRange) {
        const double unit = std::pow(10.0, std::floor(std::log10(shownRange / 25)));
        return roundedValue(unit * std::round(value / unit), 12) + 0.0;
    };
    const double level = lane().y->pixelToCoord(pixel.y());
    if (key == Key::TuningOvershoot) {
        return setting(key).range.clamp(std::round(100 * (level - plan_.to) / (plan_.to - plan_.from)) + 0.0);
    }
    if (key == Key::TuningSettlingTime) {
        return setting(key).range.clamp(
            std::max(rounded(lane().x->pixelToCoord(pixel.x()), lane().x->range().size()),
                     sampleTime_ > 0 ? sampleTime_ : 1));
    }
    return setting(key).range.clamp(rounded(level, lane().y->range().size()));
}

void CorridorPlot::mousePressEvent(QMouseEvent* event) {
    const std::optional<Key> key = edgeNear(event->position());
    if (event->button() == Qt::LeftButton) {
        dragged_ = key;
        pressedAt_ = event->position();
    } else if (event->button() == Qt::RightButton && key && !dragged_ && !settings_.isAutomatic(*key)) {
        emit edited(qText(setting(*key).name), {});
    }
}

void CorridorPlot::mouseMoveEvent(QMouseEvent* event) {
    const std::optional<Key> key = dragged_ ? dragged_ : edgeNear(event->position());
    setCursor(!key                             ? Qt::ArrowCursor
              : key == Key::TuningSettlingTime ? Qt::SizeHorCursor
                                               : Qt::SizeVerCursor);
    // A click that trembles must not set a requirement.
    if (dragged_ && (shown_ != settings_ || (event->position() - pressedAt_).manhattanLength() > 3)) {
        shown_.set(*dragged_, valueAt(*dragged_, event->position()));
        redraw();
    }
}

void CorridorPlot::mouseReleaseEvent(QMouseEvent* event) {
    if (event->button() != Qt::LeftButton || !dragged_) {
        return;
    }
    // Only now, since each value takes a new tuning.
    const Key key = *std::exchange(dragged_, std::nullopt);
    const std::optional<double> value = std::exchange(shown_, settings_).chosen<double>(key);
    redraw();
    if (value && value != settings_.chosen<double>(key)) {
        emit edited(qText(setting(key).name), qText(exactText(*value)));
    }
}

} // namespace dl
