#include "widgets/panels/plant_pictures.h"

#include "widgets/look/look.h"
#include "widgets/look/symbol_text.h"

#include <QtMath>

#include <map>

namespace dl {
namespace {

constexpr double kGaugeHeight = 24;

class PlantArtist {
public:
    PlantArtist(QPainter& painter, const PlantScene& scene) : painter_(painter), scene_(scene) {}

    using Picture = void (PlantArtist::*)();

    /// Null for a plant that is drawn as gauges.
    static Picture pictureOf(const std::string& plant) {
        static const std::map<std::string, Picture> pictures{{"sine", &PlantArtist::bowl},
                                                             {"motor", &PlantArtist::motor},
                                                             {"tank", &PlantArtist::tanks},
                                                             {"two-tank", &PlantArtist::tanks},
                                                             {"three-tank", &PlantArtist::tanks},
                                                             {"inverted-pendulum", &PlantArtist::pendulum},
                                                             {"duffing", &PlantArtist::doubleWell},
                                                             {"swing-up", &PlantArtist::swing},
                                                             {"population", &PlantArtist::population},
                                                             {"reactor", &PlantArtist::reactor},
                                                             {"ignition", &PlantArtist::reactor},
                                                             {"heater", &PlantArtist::heater},
                                                             {"dead-time", &PlantArtist::pipe},
                                                             {"arm", &PlantArtist::arm},
                                                             {"reflow", &PlantArtist::oven},
                                                             {"room", &PlantArtist::room},
                                                             {"payload", &PlantArtist::payload}};
        const auto found = pictures.find(plant);
        return found != pictures.end() ? found->second : nullptr;
    }

    void draw() {
        if (const Picture picture = pictureOf(scene_.plant)) {
            (this->*picture)();
        } else {
            for (std::size_t state = 0; state < scene_.state.size(); ++state) {
                gauge(state, kGaugeHeight * (static_cast<double>(state) + 0.5));
            }
        }
        inputBar();
        use(Hue::Orange);
        painter_.drawText(QRectF(170, -19, 120, 24), Qt::AlignRight, "target " + qNumber(scene_.target, 4));
        use(Hue::Blue);
        painter_.drawText(
            QRectF(10, -19, 170, 24), Qt::AlignLeft,
            painter_.fontMetrics().elidedText(scene_.stateNames[static_cast<qsizetype>(scene_.tracked)],
                                              Qt::ElideRight, 100) +
                " " + qNumber(scene_.state[scene_.tracked], 4));
    }

private:
    /// Of the gauges and the input's bar. A caption as long as "temperature" fits before them.
    static constexpr int kTrackLeft = 104;
    static constexpr int kTrackWidth = 176;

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

    void tanks() {
        const bool cascade = scene_.plant == "two-tank";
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

    void swing() {
        const QPointF pivot(150, 76);
        const auto tip = [&](double angle, double length) {
            return pivot + length * QPointF(std::sin(angle), std::cos(angle));
        };
        use(Hue::Grey, 1, Qt::DotLine);
        painter_.drawEllipse(pivot, 56, 56);
        if (scene_.tracked == 0) {
            useTargetPen();
            painter_.drawLine(pivot, tip(scene_.target, 70));
        }
        use(Hue::Ink, 4, Qt::SolidLine, look_.colour(Hue::Ink));
        painter_.drawLine(pivot, tip(scene_.state[0], 56));
        painter_.drawEllipse(pivot, 3, 3);
        use(Hue::Blue, 2, Qt::SolidLine, look_.colour(Hue::Blue));
        painter_.drawEllipse(tip(scene_.state[0], 56), 9, 9);
    }

    /// The next generation against this one, without stocking. The stocking makes up what lacks to the
    /// diagonal.
    void population() {
        constexpr double kLargest = 2.6;
        const auto at = [](double now, double next) {
            return QPointF(50 + 210 * within(now / kLargest), 130 - 120 * within(next / kLargest));
        };
        const auto offspring = [&](double now) {
            return now * std::exp(scene_.constants.front() * (1 - now));
        };
        use(Hue::Grey, 1.5);
        painter_.drawPolyline(QPolygonF({at(0, kLargest), at(0, 0), at(kLargest, 0)}));
        use(Hue::Grey, 1, Qt::DotLine);
        painter_.drawLine(at(0, 0), at(kLargest, kLargest));
        QPolygonF map;
        for (int index = 0; index <= 80; ++index) {
            map << at(kLargest * index / 80, offspring(kLargest * index / 80));
        }
        use(Hue::Ink);
        painter_.drawPolyline(map);
        painter_.drawText(QRectF(0, 8, 44, 18), Qt::AlignRight, "next");
        painter_.drawText(QRectF(264, 120, 36, 18), Qt::AlignLeft, "now");
        useTargetPen();
        painter_.drawLine(at(scene_.target, 0), at(scene_.target, kLargest));
        const double now = std::max(scene_.state[0], 0.0);
        use(Hue::Blue, 2, Qt::SolidLine, look_.colour(Hue::Blue));
        painter_.drawEllipse(at(now, offspring(now)), 6, 6);
    }

    void doubleWell() {
        ballOn([](double x) { return 118 - 68 * (std::pow(x, 4) / 4 - x * x / 2); });
    }

    /// Without input, each step of x⁺ = a sin x goes down the slope of x²/2 + a cos x.
    void bowl() {
        const double gain = scene_.constants.empty() ? 0 : scene_.constants[0];
        ballOn([gain](double x) {
            return std::clamp(112 - 110 * (x * x / 2 + gain * (std::cos(x) - 1)) /
                                        std::max(1.0, 2 * std::abs(gain - 1) + 0.8),
                              20.0, 144.0);
        });
    }

    /// `height` is on the canvas, so it grows downward.
    void ballOn(const std::function<double(double)>& height) {
        const auto onWell = [&](double position) {
            const double x = std::clamp(position, -1.9, 1.9);
            return QPointF(150 + 70 * x, height(x));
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
        thermometer(1);
    }

    void thermometer(std::size_t state) {
        const auto height = [&](double temperature) { return 122 - 96 * shareOf(state, temperature); };
        use(Hue::Grey, 1.5);
        painter_.drawRoundedRect(QRectF(222, 20, 12, 108), 6, 6);
        use(Hue::Blue, 6, Qt::SolidLine, look_.colour(Hue::Blue));
        painter_.drawLine(QLineF(228, 128, 228, height(scene_.state[state])));
        painter_.drawEllipse(QPointF(228, 131), 6, 6);
        if (scene_.tracked == state) {
            useTargetPen();
            painter_.drawLine(QLineF(208, height(scene_.target), 250, height(scene_.target)));
        }
    }

    void heater() {
        use(Hue::Grey, 1.5, Qt::SolidLine, look_.tint(Hue::Green, 0.25));
        painter_.drawRoundedRect(QRectF(30, 124, 160, 12), 3, 3);
        for (const std::size_t element : {1, 0}) {
            const double left = element == 0 ? 120 : 46;
            use(Hue::Ink, 1.5, Qt::SolidLine,
                look_.tint(Hue::Red, 0.05 + 0.9 * shareOf(2, scene_.state[element])));
            for (int fin = 0; fin < 5; ++fin) {
                painter_.drawRect(QRectF(left + 11 * fin, 54, 6, 34));
            }
            painter_.drawRect(QRectF(left, 88, 50, 36));
        }
        use(Hue::Red, 3 * scene_.inputShare + 0.01);
        for (const double x : {130.0, 145.0, 160.0}) {
            painter_.drawPolyline(QPolygonF({{x, 48}, {x + 4, 41}, {x - 3, 34}, {x + 1, 27}}));
        }
        use(Hue::Grey, 2);
        painter_.drawPolyline(QPolygonF({{170, 106}, {200, 106}, {200, 131}, {220, 131}}));
        thermometer(2);
    }

    void pipe() {
        const auto warmth = [&](double share) {
            return look_.tint(share > 0.5 ? Hue::Red : Hue::Sky, within(2 * std::abs(share - 0.5)));
        };
        const double piece = 130.0 / static_cast<double>(std::max<std::size_t>(scene_.delayBuffer.size(), 1));
        for (std::size_t age = 0; age < scene_.delayBuffer.size(); ++age) {
            painter_.fillRect(QRectF(50 + piece * static_cast<double>(age), 66, piece + 0.5, 18),
                              warmth(scene_.delayBuffer[age]));
        }
        use(Hue::Ink);
        painter_.drawLines(QList<QLineF>{{50, 66, 180, 66}, {50, 84, 180, 84}});
        use(Hue::Ink, 2, Qt::SolidLine, warmth(shareOf(0, scene_.state[0])));
        painter_.drawRoundedRect(QRectF(180, 56, 74, 86), 8, 8);
        use(Hue::Ink, 2, Qt::SolidLine, look_.tint(Hue::Green, 0.3));
        painter_.drawEllipse(QPointF(34, 75), 16, 16);
        use(Hue::Green, 4);
        painter_.drawLine(QPointF(34, 75),
                          QPointF(34, 75) + 24 * QPointF(std::sin(2.4 * scene_.inputShare - 1.2),
                                                         -std::cos(2.4 * scene_.inputShare - 1.2)));
        use(Hue::Ink);
        painter_.drawText(QRectF(50, 88, 130, 18), Qt::AlignCenter, "dead time →");
        thermometer(0);
    }

    void arm() {
        const QPointF hinge(70, 122);
        const auto tip = [&](double angle, double length) {
            return hinge + length * QPointF(std::cos(angle), -std::sin(angle));
        };
        use(Hue::Grey, 2, Qt::SolidLine, look_.tint(Hue::Grey, 0.3));
        painter_.drawPolygon(QPolygonF({hinge, {56, 142}, {84, 142}}));
        if (scene_.tracked == 2) {
            useTargetPen();
            painter_.drawLine(hinge, tip(scene_.target, 180));
        }
        use(Hue::Blue, 5);
        painter_.drawLine(hinge, tip(scene_.state[2], 150));
        painter_.save();
        painter_.translate(tip(scene_.state[2], 146));
        painter_.rotate(-qRadiansToDegrees(scene_.state[2]));
        use(Hue::Ink, 2, Qt::SolidLine, look_.tint(Hue::Grey, 0.5));
        painter_.drawRect(QRectF(-5, -14, 10, 12));
        use(Hue::Ink, 1.5, Qt::SolidLine, look_.tint(Hue::Green, within(scene_.state[0])));
        painter_.drawEllipse(QPointF(0, -18), 26, 3.5);
        painter_.restore();
    }

    void oven() {
        use(Hue::Ink, 2, Qt::SolidLine, look_.tint(Hue::Red, 0.03 + 0.3 * shareOf(1, scene_.state[0])));
        painter_.drawRoundedRect(QRectF(24, 26, 166, 110), 8, 8);
        painter_.setPen(QPen(look_.tint(Hue::Red, 0.2 + 0.8 * within(scene_.inputShare)), 4, Qt::SolidLine,
                             Qt::RoundCap, Qt::RoundJoin));
        for (const double height : {40.0, 118.0}) {
            QPolygonF coil;
            for (int bend = 0; bend <= 14; ++bend) {
                coil << QPointF(37 + 10 * bend, height + 6 * (bend % 2));
            }
            painter_.drawPolyline(coil);
        }
        use(Hue::Ink, 1.5, Qt::SolidLine, look_.tint(Hue::Green, 0.6));
        painter_.drawRect(QRectF(52, 86, 110, 7));
        use(Hue::Ink, 1.5, Qt::SolidLine, look_.tint(Hue::Grey, 0.8));
        for (const QRectF& chip : {QRectF(62, 78, 26, 8), QRectF(98, 81, 12, 5), QRectF(120, 76, 30, 10)}) {
            painter_.drawRect(chip);
        }
        use(Hue::Grey, 2);
        painter_.drawPolyline(QPolygonF({{162, 90}, {204, 90}, {204, 131}, {220, 131}}));
        thermometer(1);
    }

    void room() {
        use(Hue::Ink, 2, Qt::SolidLine, look_.tint(Hue::Red, 0.03 + 0.25 * shareOf(2, scene_.state[2])));
        painter_.drawPolygon(QPolygonF({{96, 142}, {96, 22}, {183, 4}, {270, 22}, {270, 142}}));
        use(Hue::Ink, 1.5, Qt::SolidLine, look_.tint(Hue::Sky, 0.4));
        painter_.drawRect(QRectF(92, 56, 8, 40));
        use(Hue::Ink, 1.5, Qt::SolidLine,
            look_.tint(Hue::Red, 0.05 + 0.9 * within((scene_.state[0] - scene_.state[2]) / 40)));
        for (int rib = 0; rib < 6; ++rib) {
            painter_.drawRoundedRect(QRectF(112 + 10 * rib, 102, 7, 34), 3, 3);
        }
        // The relay's contact, which is closed while the heater is on.
        const bool on = scene_.inputShare > 0;
        use(on ? Hue::Green : Hue::Grey, 2.5);
        painter_.drawLines(
            QList<QLineF>{{16, 128, 40, 128}, {40, 128, 66, on ? 128.0 : 114.0}, {66, 128, 110, 128}});
        use(Hue::Ink);
        painter_.drawText(QRectF(16, 96, 74, 18), Qt::AlignCenter, on ? "relay on" : "relay off");
        if (!scene_.disturbances.empty()) {
            use(Hue::Violet);
            painter_.drawText(QRectF(0, 36, 88, 40), Qt::AlignCenter,
                              "outdoor\n" + QString::number(scene_.disturbances[0], 'f', 1) + " °C");
        }
        thermometer(2);
    }

    void payload() {
        const QPointF shaft(150, 52);
        const auto tip = [&](double angle, double length) {
            return shaft + length * QPointF(std::sin(angle), std::cos(angle));
        };
        use(Hue::Ink, 2, Qt::SolidLine, look_.tint(Hue::Grey, 0.35));
        painter_.drawRoundedRect(QRectF(128, 28, 44, 44), 8, 8);
        if (scene_.tracked == 1) {
            useTargetPen();
            painter_.drawLine(shaft, tip(scene_.target, 96));
        }
        use(Hue::Blue, 5, Qt::SolidLine, look_.colour(Hue::Blue));
        painter_.drawLine(shaft, tip(scene_.state[1], 76));
        painter_.drawEllipse(shaft, 4, 4);
        // Its area grows with its weight.
        const double radius = std::min(18.0, 28 * std::sqrt(std::abs(scene_.constants.front())));
        use(Hue::Ink, 2, Qt::SolidLine, look_.tint(Hue::Red, 0.6));
        painter_.drawEllipse(tip(scene_.state[1], 76), radius, radius);
    }

    void motor() {
        use(Hue::Ink, 2, Qt::SolidLine, look_.tint(Hue::Grey, 0.35));
        painter_.drawRect(QRectF(26, 118, 70, 10));
        painter_.drawRoundedRect(QRectF(16, 58, 90, 60), 10, 10);
        use(Hue::Ink, 5);
        painter_.drawLine(QLineF(108, 88, 128, 88));
        use(Hue::Ink, 2, Qt::SolidLine, look_.tint(Hue::Blue, 0.3));
        painter_.drawEllipse(QPointF(134, 88), 9, 38);
        use(Hue::Ink, 5);
        const double turn = scene_.phase * scene_.state[0] / 200;
        painter_.drawPoint(QPointF(134 + 5 * std::cos(turn), 88 + 29 * std::sin(turn)));
        use(Hue::Green, 1 + 6 * std::abs(scene_.inputShare - 0.5));
        painter_.drawLines(QList<QLineF>{{40, 56, 40, 36}, {60, 56, 60, 36}});

        const QPointF hub(222, 100);
        const auto onDial = [&](double share, double radius) {
            return hub + radius * QPointF(std::sin(4 * share - 2), -std::cos(4 * share - 2));
        };
        use(Hue::Grey, 2);
        for (int mark = 0; mark <= 12; ++mark) {
            painter_.drawLine(onDial(mark / 12.0, mark % 6 == 0 ? 46 : 52), onDial(mark / 12.0, 58));
        }
        useTargetPen();
        painter_.drawLine(hub, onDial(shareOf(0, scene_.target), 68));
        use(Hue::Blue, 4, Qt::SolidLine, look_.colour(Hue::Blue));
        painter_.drawLine(hub, onDial(shareOf(0, scene_.state[0]), 48));
        painter_.drawEllipse(hub, 4, 4);
    }

    void caption(const QString& text, double y) {
        use(Hue::Ink);
        painter_.drawText(QRectF(0, y - 10, kTrackLeft - 12, 20), Qt::AlignRight | Qt::AlignVCenter,
                          painter_.fontMetrics().elidedText(text, Qt::ElideRight, kTrackLeft - 14));
    }

    void gauge(std::size_t state, double y) {
        caption(scene_.stateNames[static_cast<qsizetype>(state)], y);
        use(Hue::Grey);
        painter_.drawLine(QLineF(kTrackLeft, y, kTrackLeft + kTrackWidth, y));
        use(Hue::Blue, 2, Qt::SolidLine, look_.colour(Hue::Blue));
        painter_.drawEllipse(QPointF(kTrackLeft + kTrackWidth * shareOf(state, scene_.state[state]), y), 6,
                             6);
        if (state == scene_.tracked) {
            const double x = kTrackLeft + kTrackWidth * shareOf(state, scene_.target);
            useTargetPen();
            painter_.drawLine(QLineF(x, y - 10, x, y + 10));
        }
    }

    void inputBar() {
        const double y = canvasHeightOf(scene_) - 13;
        caption("input", y);
        painter_.fillRect(QRectF(kTrackLeft, y - 4, kTrackWidth, 8), look_.tint(Hue::Grey, 0.25));
        painter_.fillRect(QRectF(kTrackLeft, y - 4, kTrackWidth * within(scene_.inputShare), 8),
                          look_.colour(Hue::Green));
    }

    QPainter& painter_;
    const PlantScene& scene_;
    Look look_ = currentLook();
};

} // namespace

double canvasHeightOf(const PlantScene& scene) {
    return PlantArtist::pictureOf(scene.plant) != nullptr
               ? 170
               : kGaugeHeight * static_cast<double>(scene.state.size() + 1);
}

void drawPlant(QPainter& painter, const PlantScene& scene) {
    PlantArtist(painter, scene).draw();
}

} // namespace dl
