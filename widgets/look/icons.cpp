#include "widgets/look/icons.h"

#include <QGuiApplication>
#include <QPainter>
#include <QPainterPath>

namespace dl {
namespace {

/// `draw` works on a square of 24 units, with a round pen and a brush in the given hue.
QPixmap drawnPixmap(int size, Hue hue, const std::function<void(QPainter&)>& draw) {
    const double ratio = qApp->devicePixelRatio();
    QPixmap pixmap(QSize(size, size) * ratio);
    pixmap.setDevicePixelRatio(ratio);
    pixmap.fill(Qt::transparent);
    QPainter painter(&pixmap);
    painter.setRenderHint(QPainter::Antialiasing);
    painter.scale(size / 24.0, size / 24.0);
    painter.setPen(QPen(currentLook().colour(hue), 2.6, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin));
    painter.setBrush(currentLook().colour(hue));
    draw(painter);
    return pixmap;
}

void usePaperPen(QPainter& painter) {
    painter.setPen(QPen(currentLook().paper(), 2.8, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin));
    painter.setBrush(Qt::NoBrush);
}

void drawStatus(QPainter& painter, Status status) {
    if (status == Status::Warning) {
        painter.drawPolygon(QPolygonF({{12, 3}, {22, 21}, {2, 21}}));
    } else if (status == Status::Fail) {
        painter.drawRoundedRect(QRectF(3, 3, 18, 18), 2, 2);
    } else {
        painter.drawEllipse(QPointF(12, 12), 10, 10);
    }
    usePaperPen(painter);
    switch (status) {
    case Status::Pass:
        painter.drawPolyline(QPolygonF({{7, 12.5}, {10.5, 16}, {17, 8.5}}));
        break;
    case Status::Fail:
        painter.drawLines(QList<QLineF>{{8, 8, 16, 16}, {16, 8, 8, 16}});
        break;
    case Status::Undecided:
        painter.drawArc(QRectF(8.5, 6, 7, 7), -90 * 16, 270 * 16);
        painter.drawPoint(QPointF(12, 18));
        break;
    case Status::Warning:
        painter.drawLine(QLineF(12, 9, 12, 14));
        painter.drawPoint(QPointF(12, 18.5));
        break;
    }
}

void drawGlyph(QPainter& painter, Glyph glyph) {
    switch (glyph) {
    case Glyph::Run:
        painter.drawPolygon(QPolygonF({{7, 5}, {19, 12}, {7, 19}}));
        break;
    case Glyph::Pause:
        painter.drawRects(QList<QRectF>{{7, 5, 2, 14}, {15, 5, 2, 14}});
        break;
    case Glyph::Step:
        painter.drawPolygon(QPolygonF({{5, 6}, {14, 12}, {5, 18}}));
        painter.drawLine(QLineF(19, 6, 19, 18));
        break;
    case Glyph::Reset:
        painter.drawArc(QRectF(5, 6, 14, 14), 180 * 16, 270 * 16);
        painter.drawPolygon(QPolygonF({{12, 3.5}, {8.5, 6}, {12, 8.5}}));
        break;
    case Glyph::Pin:
        painter.drawPolygon(QPolygonF({{9.5, 4}, {14.5, 4}, {14, 10}, {17, 13}, {7, 13}, {10, 10}}));
        painter.drawLine(QLineF(12, 13, 12, 21));
        break;
    }
}

} // namespace

QIcon glyphIcon(Glyph glyph) {
    return drawnPixmap(48, glyph == Glyph::Run ? Hue::Blue : Hue::Ink,
                       [&](QPainter& painter) { drawGlyph(painter, glyph); });
}

QPixmap statusPixmap(Status status, int size) {
    return drawnPixmap(size, hueOf(status), [&](QPainter& painter) { drawStatus(painter, status); });
}

QPixmap verdictPixmap(Verdict verdict, int size) {
    if (verdict != Verdict::OperatingRegion) {
        return statusPixmap(verdict == Verdict::Guaranteed ? Status::Pass
                            : verdict == Verdict::Violated ? Status::Fail
                                                           : Status::Undecided,
                            size);
    }
    return drawnPixmap(size, hueOf(verdict), [](QPainter& painter) {
        painter.drawPolygon(QPolygonF({{12, 2}, {22, 12}, {12, 22}, {2, 12}}));
        usePaperPen(painter);
        QPainterPath wave(QPointF(7, 13));
        wave.cubicTo(11, 6, 13, 18, 17, 11);
        painter.drawPath(wave);
    });
}

} // namespace dl
