// Plain text with true subscripts for γ_Δ, γ_g and ‖h_x‖. Nothing else in it is ever taken for markup.
#pragma once

#include <QPointF>
#include <QStringList>

#include <span>

class QColor;
class QFont;
class QLabel;
class QPainter;

namespace dl {

inline QString qText(std::string_view text) {
    return QString::fromUtf8(text.data(), static_cast<qsizetype>(text.size()));
}

QString qNumber(double value, int digits = 3);

/// Without its sign. What is left of rounding errors, below a thousandth of a percent, reads 0.
QString qPercent(double percent, int digits = 3);

/// "12 s", or "40 steps" where there is no clock.
QString qDuration(double steps, double sampleTime);

/// "level (m)"
QString withUnit(std::string_view name, std::string_view unit);

/// A message with the forms' labels in place of scenario keys.
QString withLabels(std::string_view message);

QString symbolHtml(const QString& text);
/// A table whose first row holds the titles, and whose other columns are numbers. The cells are plain text.
QString tableHtml(std::span<const QStringList> rows, const QColor& shade);
/// For a tooltip, which then also wraps.
QString tooltipHtml(const QString& text);

/// A label that wraps, and whose text can be copied. Fill it with symbolHtml.
QLabel* wrappingLabel(const QString& text = {});

double symbolTextWidth(const QFont& font, const QString& text);
/// Returns the width drawn.
double drawSymbolText(QPainter& painter, QPointF baseline, const QString& text);

} // namespace dl
