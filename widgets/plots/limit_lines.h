// The limits of the tracked signal, as labelled lines across a lane.
#pragma once

#include "core/settings/settings.h"
#include "widgets/plots/plot.h"

namespace dl {

struct LimitLine {
    Key key;
    double value;
    Stroke stroke;
};

/// Those that the controller keeps, and those at which a rig trips.
std::vector<LimitLine> limitLinesOf(const Settings& settings);

/// Grows a range to hold the lines that lie near it. A far one would flatten the curves.
Interval withNearLines(Interval range, std::span<const LimitLine> lines);

void paintLimitLine(QCPPainter& painter, const Lane& lane, const LimitLine& line, const QPen& pen,
                    const QFont& font);

} // namespace dl
