// A valve that does not follow its input u at once, after He, Wang, Pottmann and Qin. Its position x stays
// until |u − x| exceeds lag + jump, and then slips to within `lag` of u. The plant gets u + share · (x − u).
#pragma once

#include "core/base/archive.h"

#include <cmath>
#include <optional>
#include <span>

namespace dl {

enum class HysteresisKind {
    None,
    Backlash, ///< no jump
    Stiction,
    Partial, ///< backlash in a share of the input alone, as in a piezo or in iron
};

/// In the units of the input.
struct Hysteresis {
    double lag = 0;
    double jump = 0;
    double share = 1;

    bool isNone() const { return !(band() > 0); }
    /// How far the input must go back before the valve does.
    double band() const { return 2 * lag + jump; }
    /// In other units, and held to what a valve can be.
    Hysteresis times(double factor) const;

    bool operator==(const Hysteresis&) const = default;
};

/// How near a valve is brought to the position that is wanted. Nearer, it would chase the sensor's noise.
double toleranceOf(const Hysteresis& hysteresis);

/// A valve's position, as far as its inputs tell. It starts at the first.
class Valve {
public:
    /// Takes the input of a step, and returns what the plant gets.
    double move(const Hysteresis& hysteresis, double input) {
        const double gap = input - position_;
        if (!started_) {
            position_ = input;
        } else if (std::abs(gap) > hysteresis.lag + hysteresis.jump) {
            position_ = input - (gap > 0 ? hysteresis.lag : -hysteresis.lag);
        }
        started_ = true;
        lastInput_ = input;
        return input + hysteresis.share * (position_ - input);
    }

    /// The inverse, once a step: the input with which the plant gets about that. A move too small to free a
    /// sticking valve takes two steps, past the position and back.
    double inputFor(const Hysteresis& hysteresis, double wanted);

    void serialize(Archive& archive);

    /// Above this share, the input does too little inside the band to be steered by.
    static constexpr double kMostPartialShare = 0.8;
    /// In jumps: a move that is sure to free the valve, and the way past a position that is nearer.
    static constexpr double kSureMove = 1.2;
    static constexpr double kDetour = 1.3;
    /// A gap that lasts for about so many steps is no noise, and counts so many times against the tolerance.
    static constexpr double kGapMemory = 10;
    static constexpr double kLastingGapWeight = 4;

private:
    bool started_ = false;
    double position_ = 0;
    double lastInput_ = 0;
    double meanGap_ = 0; ///< since the last move
};

/// Replaces each input of an unbroken run by what the plant gets.
void passThrough(const Hysteresis& hysteresis, std::span<double> inputs);

} // namespace dl
