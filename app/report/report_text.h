// The words and tables of the report, as HTML. Whatever the user wrote enters it as text.
#pragma once

#include "core/exploration/lab_report.h"

#include <QStringList>

namespace dl {

/// Each text is a block, and the first one's page gets the section's heading.
QStringList recordBlocks(const LabReport& report);
QStringList modelBlocks(const LabReport& report);
QStringList tuningBlocks(const LabReport& report);
QStringList verdictBlocks(const LabReport& report);
QStringList marginsBlocks(const LabReport& report);
QStringList runBlocks(const LabReport& report);
QStringList comparisonBlocks(const LabReport& report);

/// On one line, and cut short with an ellipsis beyond that many characters.
QString shortened(const QString& text, qsizetype most);
QString printedTable(std::span<const QStringList> rows);

} // namespace dl
