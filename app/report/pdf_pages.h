// Text and plots set down A4 pages, one block after the other. Both stay vectors, so the text can be
// searched.
#pragma once

#include "widgets/plots/plot.h"

#include <QBuffer>
#include <QPdfWriter>

namespace dl {

struct PdfFile {
    QByteArray bytes;
    int pages = 0;
};

class PdfPages {
public:
    /// `footer` stands beside each page's number. Both are plain text.
    PdfPages(const QString& title, QString footer);

    /// It stays on one page with the block that follows. Plain text.
    void addHeading(const QString& text) { heading_ = text; }
    /// Starts a new page unless this one has that much room left.
    void keepTogether(double millimetresHigh) { turnPageUnlessRoomFor(pixels(millimetresHigh)); }
    /// A block is never split, so it must be shorter than a page.
    void addHtml(const QString& html, double fontPoints = kBodyPoints);
    /// Side by side, across the page.
    void addPlots(std::span<Plot* const> plots, double millimetresHigh);

    PdfFile finish();

    static constexpr double kBodyPoints = 8.5;
    static constexpr double kSmallPoints = 7.5;

private:
    int pixels(double millimetres) const;
    std::unique_ptr<QTextDocument> typeset(const QString& html, double fontPoints);
    void turnPageUnlessRoomFor(int height);
    /// Starts a new page if need be, and writes any heading. Returns where the block goes.
    int makeRoom(int height);
    void draw(QTextDocument& text, int top);
    void writeFooter();

    QBuffer buffer_;
    QPdfWriter writer_;
    QCPPainter painter_;
    QString footer_;
    QString heading_;
    int used_ = 0; ///< of this page's height
    int pages_ = 1;
};

} // namespace dl
