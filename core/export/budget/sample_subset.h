// An envelope over fewer samples. Each cone that is left out can only widen it, so it still holds.
#pragma once

#include "core/method/4_1_training.h"

namespace dl {

struct SampleCount {
    std::size_t most;
    std::size_t latest = 0; ///< those at the record's end that must be among them
};

/// The same calibration over fewer samples, the outermost of each state among them. The others
/// are chosen one by one, each where the envelope is most in excess of the whole one: at the points of
/// `visited`, and with less weight at the samples.
std::shared_ptr<const TrainingSet> withFewerSamples(const TrainingSet& trainingSet, SampleCount count,
                                                    std::span<const Point> visited, const Progress& progress);

/// All the samples, about a nominal inverse of at most `most` kernels. Its δ and γ* are estimated anew.
std::shared_ptr<const TrainingSet> withSimplerNominal(const TrainingSet& trainingSet, std::size_t most,
                                                      const MarginOptions& margins, const Progress& progress);

} // namespace dl
