// The report of a session, laid out for a lab report or a project's file.
#pragma once

#include "app/report/pdf_pages.h"
#include "core/exploration/lab_report.h"

namespace dl {

/// `name` is the title where the settings give none. It draws with widgets, so it needs a QApplication and
/// its thread, but no display.
PdfFile reportAsPdf(const LabReport& report, const QString& name);

} // namespace dl
