// A finished model run over every row of a record: for its fit, its other sensors and their noise.
#pragma once

#include "core/model/fitting/free_run.h"

namespace dl {

struct Replay {
    std::vector<ModelState> states; ///< for each row
    std::vector<double> output;     ///< the tracked signal, scaled
    std::vector<bool> judged;       ///< false for the rows that only fill the dead time
};

/// The run by which the model was fitted. `memoryRows` is FreeRunOptions::memory.
Replay replay(const Model& model, const TrainingData& data, const Scaling& scaling, std::size_t tracked,
              double memoryRows);

/// Each measured signal but the tracked one as a readout of the hidden state, fitted to the rows before
/// `endRow`.
std::vector<SideSensor> fitSideSensors(const Model& model, const Replay& run, const TrainingData& data,
                                       const Scaling& scaling, std::size_t tracked, std::size_t endRow);

/// Every measured signal as the model gives it, in physical units.
std::vector<std::vector<double>> modelledSignals(const Model& model, const Replay& run,
                                                 const TrainingData& data, const Scaling& scaling,
                                                 std::size_t tracked);

} // namespace dl
