// The few pairs of samples that may become the steepest when the noise estimate rises, so that a rise need
// not search the whole window.
//
// A pair's slope falls linearly with ε. The floor is such a line too, a little below the steepest pair's.
// Every pair that passes it before ε reaches a limit is listed, unless another is as steep and stays as long.
// So while some known pair is above the floor, the steepest is among the known ones.
#pragma once

#include "core/numeric/steepest_pair.h"

namespace dl {

class CandidatePairs {
public:
    /// Knows nothing.
    CandidatePairs() = default;
    /// Those of `window`, whose points `tree` has grouped. It knows nothing if they are too many.
    CandidatePairs(const PointRing& window, const PairTree& tree, const PairSearch& search,
                   SamplePair steepest);

    /// Whether a pair of this slope, if no listed one is steeper, is the steepest of the window.
    bool vouchesFor(double slope, double noise) const {
        return complete_ && noise <= farNoise_ && slope >= floor_.slope(noise);
    }
    /// Picks the pairs that must be offered, at that noise estimate and above.
    PairQuery queryFor(const PairSearch& search) const;

    /// `older` is the serial of the pair's older sample.
    void offer(SamplePair pair, std::size_t older, const PointRing& window, double noise);

    /// The steepest of `best` and the listed pairs that are still in the window.
    SamplePair steepest(SamplePair best, const PointRing& window, double noise) const;

private:
    struct Listed {
        SamplePair pair;
        std::size_t older = 0;
    };

    SamplePair floor_;
    double farNoise_ = 0;
    std::array<Listed, 64> listed_{};
    std::size_t size_ = 0;
    bool complete_ = false;
};

} // namespace dl
