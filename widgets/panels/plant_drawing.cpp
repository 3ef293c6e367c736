#include "widgets/panels/plant_drawing.h"

#include "widgets/look/look.h"
#include "widgets/look/symbol_text.h"

#include <QPainter>
#include <QPainterPath>

namespace dl {
namespace {

/// Draws on a canvas of 300 by 170 units.
class PlantArtist {
public:
    PlantArtist(QPainter& painter, const PlantScene& scene) : painter_(painter), scene_(scene) {}

    void draw() {
        const std::size_t states = scene_.state.size();
        if (scene_.plant.ends_with("tank")) {
            tanks(scene_.plant == "two-tank");
        } else if (scene_.plant == "inverted-pendulum") {
            pendulum();
        } else if (scene_.plant == "duffing") {
            doubleWell();
        } else if (scene_.plant == "reactor") {
            reactor();
        } else {
            for (std::size_t state = 0; state < states; ++state) {
                gauge(state, 10 + 125 * (state + 0.5) / static_cast<double>(states));
            }
        }
        inputBar();
        use(Hue::Ink);
        painter_.drawText(QRectF(150, 0, 146, 16), Qt::AlignRight,
                          qNumber(scene_.state[scene_.tracked], 4) + " → " + qNumber(scene_.target, 4));
    }

private:
    void use(Hue line, double width = 2, Qt::PenStyle style = Qt::SolidLine,
             const QBrush& fill = Qt::NoBrush) {
        painter_.setPen(QPen(look_.colour(line), width, style, Qt::RoundCap, Qt::RoundJoin));
        painter_.setBrush(fill);
    }
    void useTargetPen() { use(Hue::Orange, 2, Qt::DashLine); }
    static double within(double share) { return std::clamp(share, 0.0, 1.0); }
    double shareOf(std::size_t state, double value) const {
        return within((value - scene_.ranges[state].lower) / scene_.ranges[state].width());
    }

    void tanks(bool cascade) {
        const double top = 1.1 * std::ranges::max(scene_.ranges, {}, &Interval::upper).upper;
        const auto count = static_cast<double>(scene_.state.size());
        for (std::size_t tank = 0; tank < scene_.state.size(); ++tank) {
            const QRectF body(150 - 42 * count + 84 * tank + 12, cascade ? 22 + 58.0 * tank : 26, 60,
                              cascade ? 58 : 112);
            const auto surface = [&](double level) {
                return body.bottom() - body.height() * within(level / top);
            };
            const QColor water = look_.tint(Hue::Blue, 0.55);
            painter_.fillRect(QRectF(QPointF(body.left(), surface(scene_.state[tank])), body.bottomRight()),
                              water);
            if (tank == 0) {
                const double flow = 8 * scene_.inputShare;
                painter_.fillRect(QRectF(body.left() + 14 - flow / 2, 14, flow, body.bottom() - 14), water);
                use(Hue::Grey, 5);
                painter_.drawPolyline(
                    QPolygonF({{body.left() - 18, 8}, {body.left() + 14, 8}, {body.left() + 14, 13}}));
            }
            const bool pours = cascade && tank == 0;
            use(Hue::Grey, 5);
            painter_.drawLine(QLineF(body.right() + 2, body.bottom() - 3, body.right() + (pours ? 36 : 22),
                                     body.bottom() - 3));
            if (pours) {
                painter_.fillRect(QRectF(body.right() + 34, body.bottom(),
                                         6 * std::sqrt(within(scene_.state[0] / top)), 58),
                                  water);
            }
            use(Hue::Ink);
            painter_.drawPolyline(
                QPolygonF({body.topLeft(), body.bottomLeft(), body.bottomRight(), body.topRight()}));
            if (tank == scene_.tracked) {
                useTargetPen();
                painter_.drawLine(QLineF(body.left() - 8, surface(scene_.target), body.right() + 8,
                                         surface(scene_.target)));
            }
        }
    }

    void pendulum() {
        const QPointF pivot(150, 122);
        const auto tip = [&](double angle, double length) {
            return pivot + length * QPointF(std::sin(angle), -std::cos(angle));
        };
        use(Hue::Grey, 2, Qt::SolidLine, look_.tint(Hue::Grey, 0.3));
        painter_.drawPolygon(QPolygonF({pivot, {136, 140}, {164, 140}}));
        if (scene_.tracked == 0) {
            useTargetPen();
            painter_.drawLine(pivot, tip(scene_.target, 118));
        }
        use(Hue::Ink, 4);
        painter_.drawLine(pivot, tip(scene_.state[0], 96));
        use(Hue::Blue, 2, Qt::SolidLine, look_.colour(Hue::Blue));
        painter_.drawEllipse(tip(scene_.state[0], 96), 10, 10);
    }

    void doubleWell() {
        const auto onWell = [](double position) {
            const double x = std::clamp(position, -1.9, 1.9);
            return QPointF(150 + 70 * x, 118 - 68 * (std::pow(x, 4) / 4 - x * x / 2));
        };
        QPolygonF well;
        for (int index = -38; index <= 38; ++index) {
            well << onWell(index / 20.0);
        }
        use(Hue::Ink);
        painter_.drawPolyline(well);
        if (scene_.tracked == 0) {
            useTargetPen();
            painter_.drawLine(QLineF(onWell(scene_.target).x(), 40, onWell(scene_.target).x(), 142));
        }
        use(Hue::Blue, 2, Qt::SolidLine, look_.colour(Hue::Blue));
        painter_.drawEllipse(onWell(scene_.state[0]) - QPointF(0, 11), 9, 9);
    }

    void reactor() {
        use(Hue::Grey, 1.5, Qt::SolidLine, look_.tint(Hue::Sky, 0.85 - 0.75 * scene_.inputShare));
        painter_.drawRoundedRect(QRectF(56, 52, 128, 88), 16, 16);
        use(Hue::Ink, 2, Qt::SolidLine, look_.tint(Hue::Red, 0.1 + 0.8 * shareOf(1, scene_.state[1])));
        painter_.drawRoundedRect(QRectF(70, 26, 100, 102), 12, 12);
        use(Hue::Ink, 3);
        painter_.drawLines(QList<QLineF>{{120, 10, 120, 108}, {98, 108, 142, 108}});
        // One dot for each twentieth of a mole per litre.
        use(Hue::Ink, 4);
        for (int dot = 0; dot < 20 * within(scene_.state[0]); ++dot) {
            painter_.drawPoint(QPointF(80 + dot * 37 % 80, 38 + dot * 23 % 62));
        }
        const auto height = [&](double temperature) { return 122 - 100 * shareOf(1, temperature); };
        use(Hue::Grey, 1.5);
        painter_.drawRoundedRect(QRectF(222, 16, 12, 112), 6, 6);
        use(Hue::Red, 6, Qt::SolidLine, look_.colour(Hue::Red));
        painter_.drawLine(QLineF(228, 128, 228, height(scene_.state[1])));
        painter_.drawEllipse(QPointF(228, 131), 6, 6);
        if (scene_.tracked == 1) {
            useTargetPen();
            painter_.drawLine(QLineF(208, height(scene_.target), 250, height(scene_.target)));
        }
    }

    void caption(const QString& text, double y) {
        use(Hue::Ink);
        painter_.drawText(QRectF(0, y - 10, 72, 20), Qt::AlignRight | Qt::AlignVCenter,
                          painter_.fontMetrics().elidedText(text, Qt::ElideRight, 70));
    }

    void gauge(std::size_t state, double y) {
        caption(scene_.stateNames[static_cast<qsizetype>(state)], y);
        use(Hue::Grey);
        painter_.drawLine(QLineF(84, y, 280, y));
        use(Hue::Blue, 2, Qt::SolidLine, look_.colour(Hue::Blue));
        painter_.drawEllipse(QPointF(84 + 196 * shareOf(state, scene_.state[state]), y), 6, 6);
        if (state == scene_.tracked) {
            const double x = 84 + 196 * shareOf(state, scene_.target);
            useTargetPen();
            painter_.drawLine(QLineF(x, y - 16, x, y + 16));
        }
    }

    void inputBar() {
        caption("input", 157);
        painter_.fillRect(QRectF(84, 153, 196, 8), look_.tint(Hue::Grey, 0.25));
        painter_.fillRect(QRectF(84, 153, 196 * within(scene_.inputShare), 8), look_.colour(Hue::Green));
    }

    QPainter& painter_;
    const PlantScene& scene_;
    Look look_ = currentLook();
};

} // namespace

PlantDrawing::PlantDrawing(QWidget* parent) : QWidget(parent) {
    setObjectName("plant drawing");
    setAccessibleName("Drawing of the plant");
    setToolTip("The plant now, with its tracked state → the target, which is also the dashed line.");
    setMinimumHeight(100);
}

void PlantDrawing::present(PlantScene scene) {
    scene_ = std::move(scene);
    update();
}

void PlantDrawing::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    painter.fillRect(rect(), currentLook().paper());
    if (scene_.state.empty() || !allFinite(scene_.state)) {
        return;
    }
    const double scale = std::min(width() / 300.0, height() / 170.0);
    painter.setRenderHint(QPainter::Antialiasing);
    painter.translate((width() - 300 * scale) / 2, (height() - 170 * scale) / 2);
    painter.scale(scale, scale);
    QFont font = painter.font();
    font.setPixelSize(currentLook().presenting ? 15 : 12);
    painter.setFont(font);
    PlantArtist(painter, scene_).draw();
}

} // namespace dl
