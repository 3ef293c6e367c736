#include "core/export/sketch_timing.h"

namespace dl {
namespace {

std::size_t sketchReadingsOf(const ModelStage& stage) {
    return stage.wiring.sensors.size() + stage.data->disturbances.size();
}

} // namespace

std::size_t reportedReadingsOf(const ModelStage& stage) {
    // The Rig tab takes no longer lines.
    return std::min(sketchReadingsOf(stage), kMaxStates - 2);
}

std::size_t periodsBetweenReports(double period) {
    constexpr double kSecondsBetweenReports = 0.02;
    return static_cast<std::size_t>(std::ceil(kSecondsBetweenReports / period));
}

double secondsBesideStep(const ModelStage& stage) {
    // What an AVR at 16 MHz takes under simavr, rounded up. The number has nine decimal places.
    constexpr double kReadingSeconds = 1.8e-3;
    constexpr double kPrintedNumberSeconds = 1e-3;
    constexpr double kLoopSeconds = 0.25e-3;
    const double report = kPrintedNumberSeconds * static_cast<double>(reportedReadingsOf(stage) + 2);
    return kLoopSeconds + kReadingSeconds * static_cast<double>(sketchReadingsOf(stage)) +
           report / static_cast<double>(periodsBetweenReports(stage.data->sampleTime));
}

} // namespace dl
