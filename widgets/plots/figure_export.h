// A plot on white paper at a chosen size, fit for a publication.
#pragma once

#include "widgets/plots/plot.h"

namespace dl {

enum class FigureFormat { Png, Pdf, Svg };

struct FigureOptions {
    QSizeF millimetres{160, 120};
    int dotsPerInch = 300; ///< for PNG and the clipboard
    PrintStyle style;
};

/// Draws the plot on white into that part of a painter's device, which must have the screen's resolution.
void printPlot(Plot& plot, const PrintStyle& style, QCPPainter& painter, const QRect& area);

QImage figureImage(Plot& plot, const FigureOptions& options);
QByteArray figureBytes(Plot& plot, const FigureOptions& options, FigureFormat format);

} // namespace dl
