// Notices a reading that does not answer the input, as when a sensor has come off or a heater has failed. All
// in physical units. It speaks only once the input has been at a limit for the time that the plant needs,
// without the reading's making headway, and only for one of three reasons that a load does not give:
//
//   weak    the reading stays where the plant would be with next to no input
//   fallen  it has fallen faster than the plant could, and has not come back
//   still   the reading has not moved, although the input has changed by much since it last did
#pragma once

#include "core/base/state.h"

#include <array>
#include <optional>

namespace dl {

/// The choices of rig.no_response.
enum class NoResponseChoice { Auto, Stop, Warn };

/// What the model does under the input at one of its limits. Levels are multiplied by `direction`, so that
/// they rise.
struct LimitResponse {
    double direction = 1;
    std::size_t patience = 0; ///< in steps
    double headway = 0;       ///< the move that starts the wait anew
    double weakLevel = -INFINITY;
    double fullLevel = -INFINITY;     ///< beyond this the model promises no further move
    double recordedLevel = -INFINITY; ///< that, or the end of the record if it comes first
};

struct ExpectedResponse {
    Interval limits;
    Interval effectiveInputs;             ///< beyond these a change of the input has no effect
    std::array<LimitResponse, 2> atLimit; ///< the lower, and the upper
    double smoothing = 1;                 ///< the share of a new reading in the filtered one
    double stillBand = 0;                 ///< within which that has not moved
    double lagRate = 1;                   ///< the share of a change of the input that shows in each step
    double changeToMove = 0;              ///< of the input, for a move far beyond that band
    double changeToShow = 0;              ///< and for one that the sensor must resolve
    double largeError = 0;
    bool settles = false;         ///< under a steady input; else the plant integrates or is unstable
    double steadyInputAtZero = 0; ///< with the next: about what holds the plant at a level
    double steadyInputSlope = 0;
};

class ResponseMonitor {
public:
    explicit ResponseMonitor(const ExpectedResponse& expected) : expected_(expected) {}

    /// Before the first step, where the input before it is known.
    void startFrom(double input) { lagged_ = expected_.effectiveInputs.clamp(input); }
    /// `demand` is the input after any rate limit, and before any relay.
    void step(double reading, double target, double demand);

    /// The limit to which the reading does not answer, while that lasts.
    std::optional<double> unansweredLimit() const { return unanswered_; }
    std::size_t stepsWaited() const { return waited_; }

private:
    void followReading(double reading, double target);
    void followFall(double level, const LimitResponse& response, bool sameSide);

    ExpectedResponse expected_;
    bool started_ = false;
    double lastReading_ = 0;
    double filtered_ = 0;
    double anchor_ = 0;            ///< the filtered reading when it last moved
    std::optional<double> lagged_; ///< the input as far as it should have shown
    double laggedAtChange_ = 0;    ///< that when the reading last changed at all
    double owed_ = 0;              ///< the change of that since the anchor, fading slowly
    std::optional<std::size_t> side_;
    double least_ = 0;          ///< level since the last headway
    double lowestPossible_ = 0; ///< the level of a plant that loses its input
    std::optional<double> fallenFrom_;
    std::size_t waited_ = 0;
    bool moved_ = false;    ///< since the input came near its limit
    bool fellBack_ = false; ///< from the target, in that time and by little
    std::optional<double> unanswered_;
};

} // namespace dl
