// Draws columns of a trace straight from its storage. Where several steps share a pixel, the pixel's whole
// range of values is drawn, so the cost follows the width of the plot and no spike is lost.
#pragma once

#include "core/run/trace.h"
#include "widgets/plots/plot.h"

namespace dl {

/// The held steps first … last − 1 that the lane shows.
struct StepSpan {
    std::size_t first = 0;
    std::size_t last = 0;

    bool empty() const { return first >= last; }
};

/// `lead` shifts a column to the right: a reference is drawn at the step that it is meant for.
StepSpan visibleSteps(const Trace& trace, const Lane& lane, std::size_t lead = 0);

enum class Joining { Straight, Held };

struct TraceCurve {
    const Trace* trace;
    TraceColumn column;
    Stroke stroke;
    Joining joining = Joining::Straight;
    std::size_t lead = 0;
    bool setsRange = true;     ///< false for a curve that may leave its lane
    std::size_t rangeFrom = 0; ///< the steps before this one may leave it too
};

void paintCurve(QCPPainter& painter, const Lane& lane, const TraceCurve& curve, const QPen& pen,
                std::size_t endStep = SIZE_MAX);

/// So far on each side of the trace's first state.
void paintBand(QCPPainter& painter, const Lane& lane, const Trace& middle, double halfWidth,
               const QColor& colour);

/// The stability strip, and a bar along the top wherever it was empty or the state was outside the data.
void paintStrip(QCPPainter& painter, const Lane& lane, const Trace& trace, const Look& look);

} // namespace dl
