#include "app/report/pdf_pages.h"

#include "widgets/look/symbol_text.h"
#include "widgets/plots/figure_export.h"

#include <QAbstractTextDocumentLayout>
#include <QTextDocument>

namespace dl {
namespace {

// In millimetres.
constexpr double kBlockGap = 1.2;
constexpr double kHeadingGap = 2.5;
constexpr double kFooterRoom = 7;

} // namespace

PdfPages::PdfPages(const QString& title, QString footer) : writer_(&buffer_), footer_(std::move(footer)) {
    buffer_.open(QIODevice::WriteOnly);
    writer_.setCreator("DirectLoop");
    writer_.setTitle(title);
    // Plots measure their text for the screen.
    writer_.setResolution(qRound(QGuiApplication::primaryScreen()->logicalDotsPerInchY()));
    writer_.setPageSize(QPageSize(QPageSize::A4));
    writer_.setPageMargins({18, 14, 16, 10}, QPageLayout::Millimeter);
    painter_.begin(&writer_);
    painter_.setModes(QCPPainter::PainterModes(QCPPainter::pmVectorized) | QCPPainter::pmNonCosmetic);
}

int PdfPages::pixels(double millimetres) const {
    constexpr double kMillimetresPerInch = 25.4;
    return qRound(millimetres * writer_.resolution() / kMillimetresPerInch);
}

std::unique_ptr<QTextDocument> PdfPages::typeset(const QString& html, double fontPoints) {
    QFont font = QApplication::font();
    font.setPointSizeF(fontPoints);
    font.setHintingPreference(QFont::PreferNoHinting);
    auto text = std::make_unique<QTextDocument>();
    text->documentLayout()->setPaintDevice(&writer_);
    text->setUseDesignMetrics(true);
    text->setDefaultFont(font);
    text->setDocumentMargin(0);
    text->setHtml(html);
    text->setTextWidth(writer_.width());
    return text;
}

void PdfPages::draw(QTextDocument& text, int top) {
    QAbstractTextDocumentLayout::PaintContext context;
    context.palette.setColor(QPalette::Text, Look().colour(Hue::Ink));
    painter_.save();
    painter_.translate(0, top);
    text.documentLayout()->draw(&painter_, context);
    painter_.restore();
}

void PdfPages::turnPageUnlessRoomFor(int height) {
    if (used_ > 0 && used_ + height > writer_.height() - pixels(kFooterRoom)) {
        writeFooter();
        writer_.newPage();
        ++pages_;
        used_ = 0;
    }
}

int PdfPages::makeRoom(int height) {
    constexpr double kHeadingPoints = 11;
    const QString heading = std::exchange(heading_, {});
    const auto title = typeset("<b>" + symbolHtml(heading) + "</b>", kHeadingPoints);
    const int above = heading.isEmpty() ? 0 : pixels(kHeadingGap) + qCeil(title->size().height());
    turnPageUnlessRoomFor(above + height);
    if (!heading.isEmpty()) {
        draw(*title, used_ + pixels(kHeadingGap));
    }
    const int top = used_ + above;
    used_ = top + height + pixels(kBlockGap);
    return top;
}

void PdfPages::addHtml(const QString& html, double fontPoints) {
    const auto text = typeset(html, fontPoints);
    draw(*text, makeRoom(qCeil(text->size().height())));
}

void PdfPages::addPlots(std::span<Plot* const> plots, double millimetresHigh) {
    constexpr double kPlotPoints = 7;
    const QSize size(writer_.width() / static_cast<int>(plots.size()), pixels(millimetresHigh));
    QRect area({0, makeRoom(size.height())}, size);
    for (Plot* plot : plots) {
        printPlot(*plot, {kPlotPoints}, painter_, area);
        area.translate(size.width(), 0);
    }
}

void PdfPages::writeFooter() {
    const auto text =
        typeset(QString("<p align='right' style='color:%1'>%2 · page %3</p>")
                    .arg(Look().colour(Hue::Grey).name(), symbolHtml(footer_), QString::number(pages_)),
                kSmallPoints);
    draw(*text, writer_.height() - qCeil(text->size().height()));
}

PdfFile PdfPages::finish() {
    writeFooter();
    painter_.end();
    return {buffer_.data(), pages_};
}

} // namespace dl
