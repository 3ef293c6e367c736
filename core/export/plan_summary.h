// A plan in words, for the header, the dialog and the command line.
#pragma once

#include "core/export/firmware_plan.h"

namespace dl {

struct SummaryLine {
    std::string label;
    std::string text;
};

struct ComparedFigure {
    std::string label;
    std::string program;
    std::string exported;
};

/// Which controller it is, what it takes, and what it holds.
std::vector<SummaryLine> sizeInWords(const FirmwarePlan& plan);
/// The error, the margins and the band, before the cut and after.
std::vector<ComparedFigure> costInWords(const FirmwarePlan& plan);
/// Whole sentences on what the user should know before running it.
Texts warningsOn(const FirmwarePlan& plan);

} // namespace dl
