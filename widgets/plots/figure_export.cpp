#include "widgets/plots/figure_export.h"

#include <QBuffer>
#include <QPdfWriter>
#include <QSvgGenerator>

namespace dl {
namespace {

constexpr double kMillimetresPerInch = 25.4;

/// Plots measure text for the screen, so every device is given the screen's resolution.
int layoutDpi(const Plot& plot) {
    return plot.logicalDpiY();
}

QSize layoutSize(const Plot& plot, const FigureOptions& options) {
    return (options.millimetres * layoutDpi(plot) / kMillimetresPerInch).toSize();
}

void paintFigure(Plot& plot, const FigureOptions& options, QPaintDevice& device, double scale,
                 QCPPainter::PainterMode mode) {
    QCPPainter painter(&device);
    painter.setModes(QCPPainter::PainterModes(mode) | QCPPainter::pmNonCosmetic);
    painter.scale(scale, scale);
    printPlot(plot, options.style, painter, QRect({}, layoutSize(plot, options)));
}

} // namespace

void printPlot(Plot& plot, const PrintStyle& style, QCPPainter& painter, const QRect& area) {
    const QRect viewport = plot.viewport();
    plot.setViewport(QRect({}, area.size()));
    plot.setPrintStyle(style);
    painter.save();
    painter.translate(area.topLeft());
    plot.toPainter(&painter, area.width(), area.height());
    painter.restore();
    plot.setViewport(viewport);
    plot.setPrintStyle(std::nullopt);
}

QImage figureImage(Plot& plot, const FigureOptions& options) {
    const double scale = static_cast<double>(options.dotsPerInch) / layoutDpi(plot);
    QImage image((options.millimetres * options.dotsPerInch / kMillimetresPerInch).toSize(),
                 QImage::Format_RGB32);
    const auto setResolution = [&](int dotsPerInch) {
        image.setDotsPerMeterX(qRound(1000 * dotsPerInch / kMillimetresPerInch));
        image.setDotsPerMeterY(image.dotsPerMeterX());
    };
    image.fill(Qt::white);
    setResolution(layoutDpi(plot));
    paintFigure(plot, options, image, scale, QCPPainter::pmDefault);
    setResolution(options.dotsPerInch);
    return image;
}

QByteArray figureBytes(Plot& plot, const FigureOptions& options, FigureFormat format) {
    QBuffer buffer;
    buffer.open(QIODevice::WriteOnly);
    if (format == FigureFormat::Png) {
        figureImage(plot, options).save(&buffer, "PNG");
    } else if (format == FigureFormat::Pdf) {
        QPdfWriter pdf(&buffer);
        pdf.setCreator("DirectLoop");
        pdf.setResolution(layoutDpi(plot));
        pdf.setPageSize(QPageSize(options.millimetres, QPageSize::Millimeter, {}, QPageSize::ExactMatch));
        pdf.setPageMargins({});
        paintFigure(plot, options, pdf, 1, QCPPainter::pmVectorized);
    } else {
        QSvgGenerator svg;
        svg.setOutputDevice(&buffer);
        svg.setTitle(plot.objectName());
        svg.setDescription("Made with DirectLoop");
        svg.setResolution(layoutDpi(plot));
        svg.setSize(layoutSize(plot, options));
        svg.setViewBox(QRect({}, svg.size()));
        paintFigure(plot, options, svg, 1, QCPPainter::pmVectorized);
    }
    return buffer.data();
}

} // namespace dl
