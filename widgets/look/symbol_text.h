// Plain text with true subscripts for γ_Δ, γ_g and ‖h_x‖. Nothing else in it is ever taken for markup.
#pragma once

#include <QPointF>
#include <QString>

class QFont;
class QLabel;
class QPainter;

namespace dl {

inline QString qText(std::string_view text) {
    return QString::fromUtf8(text.data(), static_cast<qsizetype>(text.size()));
}

QString qNumber(double value, int digits = 3);

/// "level (m)"
QString withUnit(std::string_view name, std::string_view unit);

/// A message with the forms' labels in place of scenario keys.
QString withLabels(std::string_view message);

QString symbolHtml(const QString& text);
/// For a tooltip, which then also wraps.
QString tooltipHtml(const QString& text);

/// A label that wraps, and whose text can be copied. Fill it with symbolHtml.
QLabel* wrappingLabel(const QString& text = {});

double symbolTextWidth(const QFont& font, const QString& text);
/// Returns the width drawn.
double drawSymbolText(QPainter& painter, QPointF baseline, const QString& text);

} // namespace dl
