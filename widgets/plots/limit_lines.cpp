#include "widgets/plots/limit_lines.h"

#include "widgets/look/symbol_text.h"

namespace dl {

std::vector<LimitLine> limitLinesOf(const Settings& settings) {
    std::vector<LimitLine> lines;
    for (const Key key : {Key::OutputMin, Key::OutputMax, Key::RigMin, Key::RigMax}) {
        if (const std::optional<double> value = settings.chosen<double>(key)) {
            const bool trips = key == Key::RigMin || key == Key::RigMax;
            lines.push_back({key,
                             *value,
                             {qText(setting(key).label).toLower() + " " + qNumber(*value, 6),
                              trips ? Hue::Red : Hue::Purple, trips ? Qt::DashDotLine : Qt::SolidLine, 0.9}});
        }
    }
    return lines;
}

Interval withNearLines(Interval range, std::span<const LimitLine> lines) {
    constexpr double kRoomForLabel = 0.12;
    const Interval near{range.at(-1), range.at(2)};
    const double room = kRoomForLabel * range.width();
    for (const LimitLine& line : lines) {
        if (near.contains(line.value)) {
            range = hull(range, {line.value - room, line.value + room});
        }
    }
    return range;
}

void paintLimitLine(QCPPainter& painter, const Lane& lane, const LimitLine& line, const QPen& pen,
                    const QFont& font) {
    if (!lane.y->range().contains(line.value)) {
        return;
    }
    const QRectF area = lane.area->rect();
    const double place = lane.y->coordToPixel(line.value);
    painter.setPen(pen);
    painter.drawLine(QLineF(area.left(), place, area.right(), place));
    // On the forbidden side, where no curve should be. A trip's label has the other end, since it often lies
    // close. The corner is left for a handle.
    const double height = QFontMetricsF(font).height();
    const bool upper = line.key == Key::OutputMax || line.key == Key::RigMax;
    const bool trips = line.key == Key::RigMin || line.key == Key::RigMax;
    const double top = Interval{area.top(), area.bottom() - height}.clamp(upper ? place - height : place);
    painter.setPen(pen.color());
    painter.setFont(font);
    painter.drawText(QRectF(area.left() + 4, top, area.width() - 4 - 1.3 * height, height),
                     trips ? Qt::AlignLeft : Qt::AlignRight, line.stroke.label);
}

} // namespace dl
