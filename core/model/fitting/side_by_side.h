// Runs of several models over one record. Each step of a run waits for the one before, so a processor does a
// few runs at once in little more than the time of one.
#pragma once

#include "core/model/fitting/free_run.h"
#include "core/model/fitting/piece_drive.h"

namespace dl {

/// One model's part in that. A `Run` is made of a model, the record and the options, and holds the state.
template <class Run>
struct RunLane {
    Run run;
    std::span<double> errors;
    std::optional<PieceDrive> drive;
    double force = 0; ///< of the input, in the present step
};

template <class Run>
void runLanes(std::vector<RunLane<Run>>& lanes, const Record& record, const FreeRunOptions& options,
              std::span<ModelState> states) {
    std::size_t written = 0;
    for (const RecordPiece& piece : record.pieces) {
        const std::size_t first = written;
        for (RunLane<Run>& lane : lanes) {
            lane.drive.emplace(lane.run.model(), piece, lane.run.delay());
            lane.run.start(lane.drive->reading(std::min(options.firstJudged(), piece.output.size() - 1)));
        }
        for (std::size_t step = options.firstJudged(); step < piece.output.size(); ++step, ++written) {
            if (!states.empty()) {
                states[written] = lanes.front().run.state();
            }
            // A whole step is longer than the processor looks ahead.
            for (RunLane<Run>& lane : lanes) {
                lane.errors[written] = lane.run.read(lane.drive->reading(step));
            }
            for (RunLane<Run>& lane : lanes) {
                lane.run.correct();
            }
            for (RunLane<Run>& lane : lanes) {
                lane.force = lane.run.model().drive(lane.run.state()).force(lane.drive->curvedInput(step));
            }
            for (RunLane<Run>& lane : lanes) {
                lane.run.advance(lane.force, lane.drive->force(step));
            }
        }
        for (RunLane<Run>& lane : lanes) {
            lane.run.finish(piece, lane.errors.subspan(first, written - first));
        }
    }
}

/// See runFreely.
template <class Run>
void runSideBySide(std::span<const Model> models, const Record& record, const FreeRunOptions& options,
                   std::span<double> errors, std::span<ModelState> states) {
    constexpr std::size_t kLanes = 4;
    const std::size_t steps = errors.size() / models.size();
    std::vector<RunLane<Run>> lanes;
    lanes.reserve(std::min(kLanes, models.size()));
    for (std::size_t index = 0; index < models.size(); ++index) {
        lanes.push_back({Run(models[index], record, options), errors.subspan(index * steps, steps)});
        if (lanes.back().run.isLost()) {
            std::ranges::fill(lanes.back().errors, kLostError);
            lanes.pop_back();
        }
        if (lanes.size() == kLanes || (index + 1 == models.size() && !lanes.empty())) {
            runLanes(lanes, record, options, states);
            lanes.clear();
        }
    }
    std::ranges::replace_if(
        errors, [](double error) { return !(std::abs(error) < kLostError); }, kLostError);
}

} // namespace dl
