#include "core/model/fitting/piece_drive.h"

namespace dl {

PieceDrive::PieceDrive(const SampledModel& model, const RecordPiece& piece, double delay)
    : readings_(piece.output), wholeDelay_(std::isnan(delay) ? 0 : std::lround(std::ceil(delay))),
      newerShare_(static_cast<double>(wholeDelay_) - delay), curved_(piece.input) {
    passThrough(model.model().hysteresis, curved_);
    for (double& input : curved_) {
        input = model.inputCurve()(input);
    }
    const std::span<const SampledPath> paths = model.paths();
    for (std::size_t index = 0; index < std::min(paths.size(), piece.disturbances.size()); ++index) {
        std::vector<double>& sums = paths[index].entry == PathEntry::Input ? forces_ : outputs_;
        sums.resize(piece.output.size());
        paths[index].addResponse(piece.disturbances[index], sums);
    }
}

} // namespace dl
