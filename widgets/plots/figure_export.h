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

QImage figureImage(Plot& plot, const FigureOptions& options);
QByteArray figureBytes(Plot& plot, const FigureOptions& options, FigureFormat format);

} // namespace dl
