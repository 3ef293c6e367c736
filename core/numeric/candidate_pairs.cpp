#include "core/numeric/candidate_pairs.h"

namespace dl {

CandidatePairs::CandidatePairs(const PointRing& window, const PairTree& tree, const PairSearch& search,
                               SamplePair steepest)
    : floor_{steepest.change, 1.02 * steepest.distance} {
    // More would also slow the steps to come, each of which brings its share of them.
    constexpr std::size_t kMostOffers = 2000;
    // By how much the floor has fallen at the limit.
    for (const double fall : {0.25, 0.06}) {
        if (complete_ || steepest.slope(search.noise) == 0) {
            return;
        }
        farNoise_ = std::lerp(search.noise, steepest.change / 2, fall);
        size_ = 0;
        complete_ = true;
        std::size_t offers = 0;
        const auto take = [&](std::size_t first, std::size_t second, SamplePair pair) {
            offer(pair, std::min(window.serialAt(first), window.serialAt(second)), window, search.noise);
            return complete_ && ++offers < kMostOffers;
        };
        complete_ = tree.forEachAbove(queryFor(search), std::cref(take));
    }
}

PairQuery CandidatePairs::queryFor(const PairSearch& search) const {
    return {search.inputs,
            search.norm,
            0,
            {floor_.slope(search.noise), 2 * search.noise},
            {floor_.slope(farNoise_), 2 * farNoise_}};
}

void CandidatePairs::offer(SamplePair pair, std::size_t older, const PointRing& window, double noise) {
    // Unlike SamplePair::slope, this goes on below 0, so that two values of ε tell for all between them.
    const auto isAsSteep = [&](SamplePair first, SamplePair second) {
        return std::ranges::all_of(std::array{noise, farNoise_}, [&](double at) {
            return (first.change - 2 * at) * second.distance >= (second.change - 2 * at) * first.distance;
        });
    };
    const std::span listed = std::span(listed_).first(size_);
    if (!complete_ || pair.distance == 0 || isAsSteep(floor_, pair) ||
        std::ranges::any_of(listed, [&](const Listed& other) {
            return other.older >= older && isAsSteep(other.pair, pair);
        })) {
        return;
    }
    size_ = std::remove_if(listed.begin(), listed.end(),
                           [&](const Listed& other) {
                               return !window.holds(other.older) ||
                                      (older >= other.older && isAsSteep(pair, other.pair));
                           }) -
            listed.begin();
    complete_ = size_ < listed_.size();
    if (complete_) {
        listed_[size_++] = {pair, older};
    }
}

SamplePair CandidatePairs::steepest(SamplePair best, const PointRing& window, double noise) const {
    for (const Listed& listed : std::span(listed_).first(size_)) {
        if (window.holds(listed.older) && listed.pair.slope(noise) > best.slope(noise)) {
            best = listed.pair;
        }
    }
    return best;
}

} // namespace dl
