// What a real plant's readings need before a regulator may see them, in physical units. An angle is unwrapped
// as it was in the record, and a wild reading gives way to the one before it.
#pragma once

#include "core/control/step_record.h"

#include <optional>
#include <vector>

namespace dl {

/// What the record shows of one signal.
struct SignalBounds {
    Interval range;
    double largestStep = INFINITY; ///< a change beyond this in one step is none of the plant's
    double wrapPeriod = 0;         ///< 0 unless it wraps round

    /// A counter of 16 bits or more spans many turns, or a straight axis, and so has no short way round.
    bool isAngle() const { return wrapPeriod > 0 && wrapPeriod < 65'536; }
};

enum class Outliers { Hold, Pass };

enum class Continuity {
    Continuous,
    Held,       ///< a signal leapt out of its range, and keeps its last value
    Leapt,      ///< it leapt and is believed, but is not the outcome of the last input
    FalseStart, ///< the same within the first readings, of which the earlier ones are then in doubt
};

class SignalConditioner {
public:
    static constexpr std::size_t kMostHeld = 3;
    static constexpr std::size_t kFirstReadings = 4;
    /// Of a signal's range, on either side of it: a reading that leaps no farther is believed.
    static constexpr double kRangeMargin = 0.1;

    /// `tracked` is a place among the signals.
    SignalConditioner(std::vector<SignalBounds> bounds, std::size_t tracked);

    /// Takes the leading signals, or all of them, and mends them in place.
    Continuity take(State& values, Outliers outliers);
    /// The signal that the latest step was the first to hold, if any.
    std::optional<std::size_t> newlyHeld() const { return held_ == 1 ? heldSignal_ : std::nullopt; }

    /// After take(). The setpoint of an angle is moved by whole turns to the nearest one, until a reading or
    /// a target outside one turn shows that the caller counts the turns itself. The move then stays as it
    /// was.
    Setpoint shortWayTo(Setpoint setpoint);
    /// For targets that are known beforehand.
    void noteTargets(Interval targets);
    /// A later target, moved in the same way to lie near the present one.
    double nearTo(double later, double present) const;

private:
    void noteTurns(double value);

    std::vector<SignalBounds> bounds_;
    std::size_t tracked_;
    State last_;
    std::size_t taken_ = 0;
    std::size_t held_ = 0; ///< the latest leaps out of range in a row
    std::optional<std::size_t> heldSignal_;
    bool countsTurns_;
    double targetTurns_ = 0; ///< added to the target
};

} // namespace dl
