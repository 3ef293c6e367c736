// What the course of one signal says about its role, whatever the others do.
#pragma once

#include <optional>
#include <span>

namespace dl::importing {

enum class Shape {
    Smooth,   ///< Also a slow signal that a coarse or seldom read sensor turns into stairs.
    Stairs,   ///< Equal steps that last about equally long: a staircase test, or a coarse sensor on a ramp.
    Stepwise, ///< It rests, and then leaps to another level.
    TwoValued
};

Shape shapeOf(std::span<const double> values);

/// A pulse, such as a hammer's, that holds nearly all of a signal's energy.
struct Impulse {
    std::size_t row = 0;
    double width = 0; ///< In rows.
};

std::optional<Impulse> impulseIn(std::span<const double> values);

bool ringsAfter(const Impulse& impulse, std::span<const double> values);

/// Whether the two-valued flag only tells if the values lie above some level.
bool marksALevelOf(std::span<const double> flag, std::span<const double> values);

/// A signal as the answer to a step at its first row.
struct StepResponse {
    bool isTransient = false; ///< It moves from one level to another, with some overshoot at most.
    double clarity = 0;       ///< The distance between the two, over the noise.
    std::size_t halfwayRow = 0;
    double lastLevel = 0;
    double rise = 0;
};

StepResponse stepResponseOf(std::span<const double> values);

} // namespace dl::importing
