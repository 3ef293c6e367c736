// Cuts a run into passes whose mean errors can be compared, knowing only the targets as they come. A pass
// ends where the target leaves its highest value, so a target that repeats gives whole cycles. One that moves
// without repeating gives passes of a fixed length.
#pragma once

#include "core/base/archive.h"

#include <optional>

namespace dl {

class PassMeter {
public:
    explicit PassMeter(std::size_t shortest)
        : shortest_(shortest), longest_(kFirstLongest * shortest),
          stepsToRepeat_(kShortestToRepeat * shortest) {}

    enum class Kind {
        Comparable,
        Remainder, ///< of a pass that began before a cut or a timeout
        Novel      ///< the targets are new, so earlier passes are no measure for later ones
    };
    struct Pass {
        double meanError;
        Kind kind;
        bool targetMoved;
    };

    /// Takes the target and the tracked reading of a step, both scaled. Returns the pass that ends with it.
    /// One whose errors sum to twice those of the last is cut short: at once if `urgent`, and else as soon
    /// as it has the shortest length.
    std::optional<Pass> add(double target, double reading, bool urgent);

    /// In the present pass.
    bool targetMoved() const { return targetMoved_; }
    std::size_t shortest() const { return shortest_; }
    void serialize(Archive& archive);

private:
    static constexpr std::size_t kFirstLongest = 4;
    static constexpr std::size_t kShortestToRepeat = 24;

    void watchForCycle(bool leavesHighest);

    std::size_t shortest_;
    std::size_t longest_;       ///< doubles until a cycle of the target fits
    std::size_t stepsToRepeat_; ///< of a moving target; at 0 it is taken not to repeat
    std::size_t sinceHighest_ = 0;
    std::size_t lastCycle_ = 0;
    std::size_t steps_ = 0;
    std::size_t lastLength_ = 0;
    double errors_ = 0;
    double mostErrors_ = 0; ///< 0 before the first pass
    double lastTarget_ = 0;
    double highestTarget_ = 0;
    bool targetMoved_ = false;
    Kind kind_ = Kind::Novel;
};

} // namespace dl
