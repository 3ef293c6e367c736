// A whole Arduino sketch round the exported controller. docs/firmware.md describes it.
#pragma once

#include "core/export/c_export.h"
#include "core/export/output_scale.h"

namespace dl {

struct SketchExport {
    CExport controller;
    std::string sketch;
    std::string wiring;
    OutputScale scale;
};

/// Why there can be no sketch for that board and that period in seconds, or an empty text.
std::string obstacleToSketch(const Board& board, double period);
/// The same, and also where the plan's step leaves too little of the period for the rest of the sketch.
std::string obstacleToSketch(const FirmwarePlan& plan);

/// The settings' trip limits. Where they give none, half the range beyond the record and the targets.
Interval tripLimitsOf(const FirmwarePlan& plan);

/// Throws InputError.
SketchExport exportAsSketch(const FirmwarePlan& plan, const std::string& name);

struct SketchFiles {
    std::filesystem::path sketch;
    std::filesystem::path wiring;
    bool keptWiring; ///< from before, since it holds the user's changes
    WiringAdvice advice;
};

/// Writes into the folder NAME within `parent`, as Arduino wants it. Throws InputError.
SketchFiles writeSketch(const SketchExport& exported, const std::filesystem::path& parent);

} // namespace dl
