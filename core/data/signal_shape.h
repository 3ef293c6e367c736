// What the course of one signal says about its role, whatever the others do.
#pragma once

#include <span>

namespace dl::importing {

enum class Shape {
    Smooth,   ///< Also a slow signal that a coarse or seldom read sensor turns into stairs.
    Stepwise, ///< It rests, and then leaps to another level.
    TwoValued
};

Shape shapeOf(std::span<const double> values);

/// Whether the source is a blow, such as a hammer's, after which the target rings on.
bool strikes(std::span<const double> source, std::span<const double> target);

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
