#include "widgets/look/symbol_text.h"

#include "core/base/text.h"
#include "core/settings/catalog.h"

#include <QFontMetricsF>
#include <QLabel>
#include <QPainter>
#include <QRegularExpression>

namespace dl {
namespace {

/// Calls `part(text, isSubscript)` for each run.
template <class Part>
void forEachRun(const QString& text, const Part& part) {
    static const QRegularExpression subscript("(?:γ\\p{M}?|‖h)(_([Δgxy](?:,t)?))");
    qsizetype done = 0;
    for (const QRegularExpressionMatch& match : subscript.globalMatch(text)) {
        part(text.mid(done, match.capturedStart(1) - done), false);
        part(match.captured(2), true);
        done = match.capturedEnd();
    }
    part(text.mid(done), false);
}

QFont runFont(QFont font, bool subscript) {
    font.setPointSizeF(font.pointSizeF() * (subscript ? 0.75 : 1));
    return font;
}

} // namespace

QString qNumber(double value, int digits) {
    return std::isnan(value) ? "–" : qText(roundedText(value, digits));
}

QString qPercent(double percent, int digits) {
    return qNumber(std::abs(percent) < 1e-3 ? 0 : percent, digits);
}

QString qDuration(double steps, double sampleTime) {
    return std::isnan(steps) ? "–"
           : sampleTime > 0  ? qNumber(steps * sampleTime) + " s"
                             : qNumber(steps) + " steps";
}

QString withUnit(std::string_view name, std::string_view unit) {
    // A column's heading often holds its unit already.
    const QString text = qText(name);
    const QString mark = qText(unit);
    const bool held = text.endsWith('(' + mark + ')') || text.endsWith('[' + mark + ']');
    return unit.empty() || held ? text : text + " (" + mark + ")";
}

QString withLabels(std::string_view message) {
    static const QRegularExpression key(R"((?<![\w/“.])[a-z]+\.[a-z_12]+\b(?![=”]))");
    const QString text = qText(message);
    QString labelled;
    qsizetype done = 0;
    for (const QRegularExpressionMatch& match : key.globalMatch(text)) {
        if (const Setting* row = findSetting(match.captured().toStdString())) {
            labelled += text.mid(done, match.capturedStart() - done) + "“" + qText(row->label) + "”";
            done = match.capturedEnd();
        }
    }
    return labelled + text.mid(done);
}

QString symbolHtml(const QString& text) {
    QString html;
    forEachRun(text, [&](const QString& run, bool subscript) {
        html += subscript ? "<sub>" + run + "</sub>" : run.toHtmlEscaped();
    });
    return html.replace('\n', "<br>");
}

QString tableHtml(std::span<const QStringList> rows, const QColor& shade) {
    QString html = "<table width='100%' cellspacing='0' cellpadding='2'>";
    for (const QStringList& row : rows) {
        const bool titles = &row == &rows.front();
        html += titles ? "<tr bgcolor='" + shade.name() + "'>" : QString("<tr>");
        for (qsizetype column = 0; column < row.size(); ++column) {
            html += QString(column == 0 ? "<td valign='bottom'>" : "<td valign='bottom' align='right'>") +
                    symbolHtml(row[column]) + "</td>";
        }
        html += "</tr>";
    }
    return html + "</table>";
}

QString tooltipHtml(const QString& text) {
    return "<p>" + symbolHtml(text) + "</p>";
}

QLabel* wrappingLabel(const QString& text) {
    auto* label = new QLabel;
    label->setTextFormat(Qt::RichText);
    label->setWordWrap(true);
    label->setTextInteractionFlags(Qt::TextSelectableByMouse);
    label->setFocusPolicy(Qt::NoFocus);
    // A long path has no place to break, and must not widen the window.
    label->setMinimumWidth(1);
    label->setText(symbolHtml(text));
    return label;
}

double symbolTextWidth(const QFont& font, const QString& text) {
    double width = 0;
    forEachRun(text, [&](const QString& run, bool subscript) {
        width += QFontMetricsF(runFont(font, subscript)).horizontalAdvance(run);
    });
    return width;
}

double drawSymbolText(QPainter& painter, QPointF baseline, const QString& text) {
    const QFont font = painter.font();
    double width = 0;
    forEachRun(text, [&](const QString& run, bool subscript) {
        painter.setFont(runFont(font, subscript));
        const QFontMetricsF metrics(painter.font());
        painter.drawText(baseline + QPointF(width, subscript ? metrics.descent() : 0), run);
        width += metrics.horizontalAdvance(run);
    });
    return width;
}

} // namespace dl
